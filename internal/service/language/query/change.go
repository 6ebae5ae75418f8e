package query

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/service/edits"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/ttf"
)

var (
	errNotShared    = errors.New("the edit would touch a file that is not shared, so nothing was changed")
	errNotNamedFile = errors.New("the edit would touch other files, so nothing was changed; start tted on their folder to reach them")
	errHostOnly     = errors.New("the edit would touch a file that only the host may change, so nothing was changed")
	errFiles        = errors.New("the edit would create, rename or delete a file, so nothing was changed; do that by hand")
	errTooWide      = errors.New("the edit touches too many files, so nothing was changed")
	errRawBytes     = errors.New("the edit would replace bytes that are not valid text, so nothing was changed")
	errNoSymbol     = errors.New("there is nothing here that can be renamed")
)

func (r *request) prepareRename(ctx context.Context) (api.Answer, error) {
	options, _ := r.view.Capabilities.RenameProvider.(*protocol.RenameOptions)
	if !valueOf(valueOf(options).PrepareProvider) {
		return r.wordAtCaret()
	}
	result, err := r.view.Server.PrepareRename(ctx, &protocol.PrepareRenameParams{TextDocumentPositionParams: r.position()})
	if err != nil {
		return api.Answer{}, err
	}
	switch result := result.(type) {
	case *protocol.Range:
		from := r.file.Offset(result.Start)
		return api.Answer{Text: ttf.Plain(r.file.Text.Slice(from, min(max(from, r.file.Offset(result.End)), from+maxLabel)))}, nil
	case *protocol.PrepareRenamePlaceholder:
		return api.Answer{Text: r.label(result.Placeholder)}, nil
	case *protocol.PrepareRenameDefaultBehavior:
		return r.wordAtCaret()
	}
	return api.Answer{}, errNoSymbol
}

func (r *request) wordAtCaret() (api.Answer, error) {
	from := choices{file: r.file, caret: r.from}.wordStart()
	text := ttf.Plain(r.file.Text.Slice(from, from+maxLabel))
	word := strings.TrimSuffix(text, strings.TrimLeftFunc(text, inWord))
	if word == "" {
		return api.Answer{}, errNoSymbol
	}
	return api.Answer{Text: word}, nil
}

func (r *request) rename(ctx context.Context) (api.Answer, error) {
	if strings.TrimSpace(r.Text) == "" || strings.ContainsAny(r.Text, "\r\n") {
		return api.Answer{}, errors.New("the new name must be one line, and not empty")
	}
	r.view.CheckDisk()
	edit, err := r.view.Server.Rename(ctx, &protocol.RenameParams{TextDocumentPositionParams: r.position(), NewName: r.Text})
	if err != nil {
		return api.Answer{}, err
	}
	if edit == nil || len(edit.Changes)+len(edit.DocumentChanges) == 0 {
		return api.Answer{}, errNoSymbol
	}
	return r.apply(ctx, edit)
}

// apply makes all of a server's edit, or none of it.
func (r *request) apply(ctx context.Context, edit *protocol.WorkspaceEdit) (api.Answer, error) {
	byFile, err := editsByFile(edit)
	if err != nil {
		return api.Answer{}, err
	}
	if len(byFile) > maxEditedFiles {
		return api.Answer{}, errTooWide
	}
	var files []edits.File
	for _, u := range slices.Sorted(maps.Keys(byFile)) {
		s, err := r.source(u)
		switch {
		case (err != nil || s.private) && r.ownsNamedFiles():
			return api.Answer{}, errNotNamedFile
		case err != nil || s.External:
			return api.Answer{}, errNotShared
		case s.HostOnly && r.by.Role != session.Owner:
			return api.Answer{}, errHostOnly
		case slices.ContainsFunc(files, func(f edits.File) bool { return f.Path == s.Path }): // It has two names.
			return api.Answer{}, errBadEdit
		}
		changes, err := reduce(s.file.Mapper, byFile[u])
		if err != nil {
			return api.Answer{}, err
		}
		if len(changes) > 0 {
			files = append(files, edits.File{Path: s.Path, Base: s.file.Text, Changes: changes, SpareCarets: r.Kind == api.OrganizeImports})
		}
	}
	return r.commit(ctx, files)
}

// commit changes nothing once the caller has stopped waiting.
func (r *request) commit(ctx context.Context, files []edits.File) (api.Answer, error) {
	if len(files) == 0 || ctx.Err() != nil {
		return api.Answer{}, context.Cause(ctx)
	}
	if slices.ContainsFunc(files, losesBytes) {
		return api.Answer{}, errRawBytes
	}
	receipt, err := r.applier.Apply(ctx, r.by, files)
	return api.Answer{Receipt: receipt}, err
}

// losesBytes reports whether an edit may move a raw byte, which a server knows only as U+FFFD.
func losesBytes(file edits.File) bool {
	const standIn = "\uFFFD"
	if !slices.ContainsFunc(file.Changes, func(c buffer.Change) bool { return strings.Contains(c.Text, standIn) }) {
		return false
	}
	text := file.Base.String()
	return strings.Count(ttf.Plain(text), standIn) > strings.Count(text, standIn)
}

func editsByFile(edit *protocol.WorkspaceEdit) (map[uri.URI][]protocol.TextEdit, error) {
	if len(edit.DocumentChanges) == 0 {
		return edit.Changes, nil
	}
	byFile := map[uri.URI][]protocol.TextEdit{}
	for _, change := range edit.DocumentChanges {
		document, isText := change.(*protocol.TextDocumentEdit)
		if !isText {
			return nil, errFiles
		}
		u := document.TextDocument.URI
		for _, element := range document.Edits {
			switch element := element.(type) {
			case *protocol.TextEdit:
				byFile[u] = append(byFile[u], *element)
			case *protocol.AnnotatedTextEdit:
				byFile[u] = append(byFile[u], element.TextEdit)
			default:
				return nil, errBadEdit
			}
		}
	}
	return byFile, nil
}
