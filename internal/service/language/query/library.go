package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/service/language/border"
	"tted/internal/service/language/server"
)

var (
	errNotNamed = errors.New("the language server has not named that file; go to the definition again")
	errLibrary  = errors.New("that cannot be done in a library's file")
)

func serverOf(view *server.View) border.Server {
	return border.Server{Name: view.Name, Root: view.Root}
}

// running returns the servers that can answer now, and does not wait for any that is starting.
func (q *Queries) running(ctx context.Context) ([]*server.View, error) {
	ctx, cancel := context.WithCancel(ctx)
	cancel()
	views, err := q.servers.All(ctx)
	if len(views) == 0 && (err == nil || errors.Is(err, context.Canceled)) {
		err = errors.New("no language server is running yet; open a source file, or try again soon")
	}
	return views, err
}

// enterLibrary points the request at an external file, and at the server that named it.
// The caller must call leave once it has its answer.
func (r *request) enterLibrary(ctx context.Context) (leave func(), err error) {
	if !r.Kind.WorksInExternal() {
		return nil, errLibrary
	}
	file, namedBy, err := r.border.Named(r.Path)
	if err != nil {
		return nil, errNotNamed
	}
	select {
	case r.libraryTurn <- struct{}{}:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	closeFile, err := r.openLibrary(ctx, file, namedBy)
	if err != nil {
		<-r.libraryTurn
		return nil, err
	}
	return func() {
		closeFile()
		<-r.libraryTurn
	}, nil
}

func (r *request) openLibrary(ctx context.Context, file border.File, namedBy border.Server) (closeFile func(), err error) {
	views, err := r.running(ctx)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(views, func(v *server.View) bool { return serverOf(v) == namedBy })
	if i < 0 {
		return nil, fmt.Errorf("%s is not running; go to the definition again", namedBy.Name)
	}
	r.view = views[i]
	closeFile, err = r.view.OpenLibrary(file.Abs)
	if err != nil {
		return nil, err
	}
	r.file = r.view.File
	text := r.file.Text
	line := min(max(r.Line, 1), text.Lines()) - 1
	r.from = text.LineStart(line) + min(buffer.Offset(max(r.Column, 1)-1), text.LineEnd(line)-text.LineStart(line))
	r.to = r.from
	return closeFile, nil
}
