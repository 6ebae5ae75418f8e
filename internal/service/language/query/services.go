package query

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/ttf"
)

const (
	requestTime = 25 * time.Second
	// One answer has this many items of a list, or characters of an external file.
	itemsEach      = 100
	charactersEach = 1 << 15
	maxExternal    = 16 << 20
)

var (
	errNotOpen  = errors.New("the file is not open; open it first")
	errNoAnswer = errors.New("the language server did not answer in time; try again")
)

type languageCall = service.Call[api.Request, api.Answer]

// Services returns api.Query and api.Change.
func (q *Queries) Services() []service.Service {
	return []service.Service{
		service.New(api.Query, service.Policy{PerLink: 16, PerHost: 128, Calls: "language requests"}, q.serve(q.query)),
		service.New(api.Change, service.Policy{Role: session.Writer, PerHost: 16, Calls: "language edits"}, q.serve(q.change)),
	}
}

// serve sends what a function returns, which is nil if that has sent its own answers.
func (q *Queries) serve(answer func(context.Context, languageCall) (*api.Answer, error)) func(context.Context, languageCall) error {
	return func(ctx context.Context, c languageCall) error {
		ctx, cancel := context.WithTimeoutCause(ctx, requestTime, errNoAnswer)
		defer cancel()
		whole, err := answer(ctx, c)
		switch {
		case err == nil:
			if whole != nil {
				send(c, *whole)
			}
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		}
		return errors.New(cut(q.servers.Redactor(q.files.Dir()).Redact(cut(err.Error(), maxProse)), maxSummary))
	}
}

func (q *Queries) query(ctx context.Context, c languageCall) (*api.Answer, error) {
	switch c.Args.Kind {
	case api.ReadExternal:
		return nil, q.readExternal(c)
	case api.Diagnostics:
		return nil, q.servers.AnswerDiagnostics(ctx, c)
	case api.ProjectSymbols:
		answer, err := q.begin(c.Caller(), c.Args).searchProject(ctx)
		return &answer, err
	}
	answer, err := q.begin(c.Caller(), c.Args).askServer(ctx, queryHandlers)
	return &answer, err
}

func (q *Queries) change(ctx context.Context, c languageCall) (*api.Answer, error) {
	r := q.begin(c.Caller(), c.Args)
	if r.External {
		return nil, errLibrary
	}
	if r.Kind == api.Format {
		answer, err := r.format(ctx)
		return &answer, err
	}
	answer, err := r.askServer(ctx, changeHandlers)
	return &answer, err
}

// send splits an answer's list over several answers, each of which has the other fields.
func send(c languageCall, whole api.Answer) {
	switch {
	case len(whole.Places) > 0:
		sendParts(c, &whole, &whole.Places)
	case len(whole.Symbols) > 0:
		sendParts(c, &whole, &whole.Symbols)
	case len(whole.Completions) > 0:
		sendParts(c, &whole, &whole.Completions)
	default:
		c.Answer(whole)
	}
}

func sendParts[Item any](c languageCall, answer *api.Answer, list *[]Item) {
	for part := range slices.Chunk(*list, itemsEach) {
		*list = part
		if !c.Answer(*answer) {
			return
		}
	}
}

func (q *Queries) readExternal(c languageCall) error {
	file, _, err := q.border.Named(c.Args.Path)
	if err != nil {
		return errNotNamed
	}
	if info, err := os.Stat(file.Abs); err == nil && info.Size() > maxExternal {
		return fmt.Errorf("the file is over the limit of %d MiB", maxExternal>>20)
	}
	read, err := textfile.Read(file.Abs, "")
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", file.Path, textfile.Cause(err))
	}
	for at := buffer.Offset(0); at < read.Text.Len(); at += charactersEach {
		if !c.Answer(api.Answer{Text: ttf.Plain(read.Text.Slice(at, at+charactersEach))}) {
			break
		}
	}
	return nil
}
