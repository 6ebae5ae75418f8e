package replica

import (
	"context"
	"errors"
	"math"
	"slices"

	"tted/internal/session"
	"tted/net/internal/wire"
)

// stateRequest has the host reply with a document's state, and changes nothing. A
// plain request's reply has no state, and one sent on its own may come late. So
// this asks to settle a clash that does not exist, which every host refuses.
var stateRequest = wire.Request{Clash: math.MaxUint32}

// openCurrent opens a path and waits. A session knows only the path that it last
// heard of, so an answer that rests on such a path is checked with the host.
func (f *Set) openCurrent(ctx context.Context, name string) (*Document, error) {
	for {
		known, wasOpen := f.Documents(), slices.Clone(f.open)
		a := f.startOpening(name, true)
		f.await(ctx, a)

		var doubtful []*Document
		if bye, told := errors.AsType[*wire.Bye](a.Err); told && bye.Open != "" {
			doubtful = known // the host knows one of them by a path that none has here
		} else if a.Session != nil && slices.Contains(known, a.Session) {
			doubtful = []*Document{a.Session}
		}
		renamed, err := f.refreshPaths(ctx, doubtful)
		if err == nil && !renamed {
			return a.Session, a.Err
		}
		if a.Session != nil && !slices.Contains(wasOpen, a.Session) {
			f.Release(a.Session, session.Drop{})
		}
		if err != nil {
			return nil, err
		}
	}
}

// refreshPaths waits for the host's present state of some documents, unless the link
// is down, and reports whether any has another path now. Held edits stay held.
func (f *Set) refreshPaths(ctx context.Context, docs []*Document) (renamed bool, err error) {
	if len(docs) == 0 {
		return false, nil
	}
	paths, waiting := map[*Document]string{}, map[*Document]*request{}
	for _, d := range docs {
		paths[d] = d.state.Path
		waiting[d] = d.request(stateRequest, func(wire.Reply) { delete(waiting, d) })
	}
	err = f.link.WaitFor(ctx, func() bool {
		answered := true
		for d := range waiting {
			d.take()
			answered = answered && (waiting[d] == nil || d.endpoint.Ended)
		}
		return answered || !f.link.Online()
	})
	for d, a := range waiting {
		d.requests.remove(func(other *request) bool { return other == a })
	}
	return slices.ContainsFunc(docs, func(d *Document) bool { return d.state.Path != paths[d] }), err
}
