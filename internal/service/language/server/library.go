package server

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// Language returns the name of the server's language, and the extensions of its files.
func (v *View) Language() (name string, extensions []string) {
	l := v.process.instance.language
	return l.name, l.extensions
}

// OpenLibrary makes a file of a toolchain or a dependency the view's File, until the returned function is
// called. The caller must have judged the file, and must not have it open twice at once.
func (v *View) OpenLibrary(abs string) (closeFile func(), err error) {
	v.File, err = v.FileAt(uri.File(abs))
	if err != nil {
		return nil, err
	}
	// Most servers answer only about open files. gopls needs none, and would load the file's module as a workspace.
	if v.open[abs] != nil || v.Name == "gopls" {
		return func() {}, nil
	}
	p, u := v.process, v.File.URI
	document := object{"uri": u, "version": 0, "languageId": p.instance.language.idOf(abs), "text": v.File.Plain()}
	p.notify(protocol.MethodTextDocumentDidOpen, object{"textDocument": document})
	return func() { p.notify(protocol.MethodTextDocumentDidClose, object{"textDocument": object{"uri": u}}) }, nil
}
