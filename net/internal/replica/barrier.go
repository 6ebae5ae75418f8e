package replica

import (
	"cmp"
	"errors"
	"fmt"

	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Barrier waits until the host has the edits that were made before it.
type Barrier struct {
	waiting map[*Document]*request
	Missed  error // Missed says which edits the host will not get.
}

// NewBarrier returns a barrier for the edits so far that are not held.
func (f *Set) NewBarrier() *Barrier {
	s := &Barrier{waiting: map[*Document]*request{}}
	for _, d := range f.Documents() {
		if d.syncState == nil || !d.pending() {
			continue
		}
		s.waiting[d] = d.request(wire.Request{}, func(wire.Reply) {
			delete(s.waiting, d)
			f.link.Inbox.Wake()
		})
		d.push()
	}
	return s
}

// Done reports whether the host has confirmed the edits, or no longer can.
func (s *Barrier) Done(l *link.Link) bool {
	for d, a := range s.waiting {
		if _, told := errors.AsType[*wire.Bye](d.endpoint.Err); told || d.endpoint.Ended || !l.Online() {
			d.requests.remove(func(other *request) bool { return other == a })
			delete(s.waiting, d)
			s.Missed = fmt.Errorf("your last edits to %s are not saved: %w", link.ShowPath(cmp.Or(d.state.Path, d.state.Name)), cmp.Or(d.endpoint.Err, link.ErrLost))
		}
	}
	return len(s.waiting) == 0
}
