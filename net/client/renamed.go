package client

import (
	"context"
	"errors"
	"math"
	"slices"

	"tted/net/internal/wire"
)

// stateRequest has the host reply with a document's state, and changes nothing. A
// plain request's reply has no state, and one sent on its own may come late. So
// this asks to settle a clash that does not exist, which every host refuses.
var stateRequest = wire.Request{Clash: math.MaxUint32}

// openCurrent opens a path and waits. A session knows only the path that it last
// heard of, so an answer that rests on such a path is checked with the host.
func (f *files) openCurrent(ctx context.Context, name string) (*Session, error) {
	for {
		known, wasOpen := f.docs(), slices.Clone(f.open)
		a := f.ask(name, true)
		f.await(ctx, a)

		var doubtful []*document
		if bye, told := errors.AsType[*wire.Bye](a.Err); told && bye.Open != "" {
			doubtful = known // the host knows one of them by a path that none has here
		} else if a.Session != nil && slices.Contains(known, a.Session.doc) {
			doubtful = []*document{a.Session.doc}
		}
		renamed, err := f.refreshPaths(ctx, doubtful)
		if err == nil && !renamed {
			return a.Session, a.Err
		}
		if a.Session != nil && !slices.Contains(wasOpen, a.Session) {
			f.release(a.Session, Drop{})
		}
		if err != nil {
			return nil, err
		}
	}
}

// refreshPaths waits for the host's present state of some documents, unless the link
// is down, and reports whether any has another path now. Held edits stay held.
func (f *files) refreshPaths(ctx context.Context, docs []*document) (renamed bool, err error) {
	if len(docs) == 0 {
		return false, nil
	}
	paths, waiting := map[*document]string{}, map[*document]*ask{}
	for _, d := range docs {
		paths[d] = d.state.Path
		waiting[d] = d.ask(stateRequest, func(wire.Reply) { delete(waiting, d) })
	}
	err = f.link.waitFor(ctx, func() bool {
		answered := true
		for d := range waiting {
			d.take()
			answered = answered && (waiting[d] == nil || d.line.ended)
		}
		return answered || !f.link.online()
	})
	for d, a := range waiting {
		d.asks.remove(func(other *ask) bool { return other == a })
	}
	return slices.ContainsFunc(docs, func(d *document) bool { return d.state.Path != paths[d] }), err
}
