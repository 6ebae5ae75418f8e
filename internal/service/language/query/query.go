// Package query owns the answers to what people ask of a language server, and the edits that they
// ask it for. Everything that a server says passes the project's border here, and is held to limits.
package query

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/service/language/api"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
	"tted/internal/session"
)

// The limits on lists count items, and those on texts characters.
const (
	maxPlaces      = 5000 // This holds for symbols too.
	maxCompletions = 500
	maxActions     = 100
	maxExtraEdits  = 100
	maxEditedFiles = 1000
	maxLabel       = 200
	maxSummary     = 1000 // This much documentation comes with each completion of a list.
	maxProse       = 16_000
)

// Queries answers for one project.
type Queries struct {
	project service.Project
	files   server.Files
	servers *server.Servers
	applier edits.Applier
	border  *border.Border
	choices offers[choices]
	menus   offers[menu]

	hiddenSources hiddenCache
	libraryTurn   chan struct{} // It is full while a server has an external file open for a request.
}

// New does no work until it is asked something.
func New(project service.Project, files server.Files, servers *server.Servers, applier edits.Applier) *Queries {
	shared := func(abs string) (border.File, bool) {
		path, within := folder.Base(files.Dir()).Within(abs)
		if !within {
			return border.File{}, false
		}
		file, err := files.Resolve(path)
		return border.File{Path: file.Path, Abs: file.Abs, HostOnly: file.Rules}, err == nil
	}
	roots := func() []border.Root { return border.Roots(files.Dir()) }
	return &Queries{
		project: project, files: files, servers: servers, applier: applier,
		border: border.New(shared, roots), libraryTurn: make(chan struct{}, 1),
	}
}

// request is one call, on its own goroutine.
type request struct {
	*Queries
	api.Request
	by       service.Person
	view     *server.View
	file     *server.File  // This is the one that Path names.
	from, to buffer.Offset // These are At and To in file.
	sources  map[uri.URI]loaded
	hidden   border.HiddenSources // It is zero for the owner, and for the kinds that are not in mayTellOfHidden.
	redactor *server.Redactor
}

type loaded struct {
	source
	err error
}

// handler answers one kind of request.
type handler struct {
	answer   func(*request, context.Context) (api.Answer, error)
	anchored bool // The request has a position.
}

var queryHandlers = map[api.Kind]handler{
	api.Definition:     {(*request).jump, true},
	api.TypeDefinition: {(*request).jump, true},
	api.Implementation: {(*request).jump, true},
	api.References:     {(*request).references, true},
	api.Outline:        {(*request).outline, false},
	api.Hover:          {(*request).hover, true},
	api.Signature:      {(*request).signature, true},
	api.Complete:       {(*request).complete, true},
	api.Resolve:        {(*request).resolve, false},
	api.Actions:        {(*request).listActions, true},
	api.PrepareRename:  {(*request).prepareRename, true},
}

var changeHandlers = map[api.Kind]handler{
	api.Rename:          {(*request).rename, true},
	api.Format:          {(*request).formatByServer, false},
	api.OrganizeImports: {(*request).organizeImports, false},
	api.ApplyAction:     {(*request).applyAction, false},
}

// mayTellOfHidden is the kinds whose answers have text from files that the server does not name.
var mayTellOfHidden = []api.Kind{api.Hover, api.Signature, api.Complete, api.Resolve, api.Actions}

var errLongText = fmt.Errorf("the text is over the limit of %d bytes", maxProse)

func (q *Queries) begin(by service.Person, args api.Request) *request {
	return &request{Queries: q, Request: args, by: by, sources: map[uri.URI]loaded{}}
}

func (r *request) askServer(ctx context.Context, handlers map[api.Kind]handler) (api.Answer, error) {
	h, known := handlers[r.Kind]
	switch {
	case !known:
		return api.Answer{}, errors.New("the host does not know that request; it may need a newer tted")
	case len(r.Text) > maxProse:
		return api.Answer{}, errLongText
	}
	if r.External {
		leave, err := r.enterLibrary(ctx)
		if err != nil {
			return api.Answer{}, err
		}
		defer leave()
	} else if err := r.enterShared(ctx, h.anchored); err != nil {
		return api.Answer{}, err
	}
	if r.by.Role != session.Owner && slices.Contains(mayTellOfHidden, r.Kind) {
		r.hidden = r.hiddenSources.get(ctx, r.files, r.view)
	}
	answer, err := h.answer(r, ctx)
	if failure, ok := errors.AsType[*jsonrpc2.Error](err); ok && failure.Code == jsonrpc2.MethodNotFound {
		err = fmt.Errorf("%s cannot do that", r.view.Name)
	}
	return answer, err
}

// enterShared points the request at a shared file, and at that file's server.
func (r *request) enterShared(ctx context.Context, anchored bool) (err error) {
	r.view, err = r.servers.For(ctx, r.Path)
	if err != nil {
		return err
	}
	r.file = r.view.File
	if !anchored {
		return nil
	}
	return r.locate(r.At, r.To)
}

// locate carries the caller's positions over the edits that the server's text has had since.
func (r *request) locate(at, to api.Anchor) (err error) {
	if r.Kind == api.Complete || r.Kind == api.Signature { // A caret stays before what others insert at it.
		r.from, err = r.view.Offset(at)
		return err
	}
	r.from, err = r.follow(at)
	r.to = r.from
	if err == nil && to != (api.Anchor{}) {
		r.to, err = r.view.Offset(to)
		r.to = max(r.from, r.to)
	}
	return err
}

// follow keeps a position on the character after it, and so on its symbol.
func (r *request) follow(at api.Anchor) (buffer.Offset, error) {
	if r.file.Document == nil {
		return 0, errNotOpen
	}
	ops, err := r.servers.Edits(r.file.Document, at.Seq, r.file.Seq)
	for _, op := range ops {
		at.Pos = op.Follow(at.Pos)
	}
	return r.file.Text.ToView(at.Pos), err
}

// redact takes the host's paths, and the names of hidden files, out of a server's text.
// It skips the lines that can have neither, which are most of those in a list of completions.
func (r *request) redact(text string) string {
	if r.redactor == nil {
		r.redactor = r.servers.Redactor(r.near())
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		dotsInWords := strings.Count(strings.TrimRight(line, ".\n"), ".") - strings.Count(line, ". ")
		if dotsInWords > 0 || strings.ContainsAny(line, `/\`) {
			line = r.redactor.Redact(line)
		}
		out.WriteString(line)
	}
	return out.String()
}

// near returns the folder that a server's relative paths may start from, besides the project's.
func (r *request) near() string {
	if r.file == nil || r.External {
		return r.view.Root
	}
	return filepath.Dir(r.file.Abs)
}

func (r *request) document() protocol.TextDocumentIdentifier {
	return protocol.TextDocumentIdentifier{URI: r.file.URI}
}

func (r *request) position() protocol.TextDocumentPositionParams {
	return protocol.TextDocumentPositionParams{TextDocument: r.document(), Position: r.file.Position(r.from)}
}
