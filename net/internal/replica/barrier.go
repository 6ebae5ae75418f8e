package replica

import (
	"cmp"
	"errors"
	"fmt"

	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// AfterEdits starts a wait for the host to have the edits so far that are not held.
func (f *Set) AfterEdits() link.EditsWait {
	waiting := map[*Document]*request{}
	for _, d := range f.Documents() {
		if d.syncState == nil || !d.pending() {
			continue
		}
		waiting[d] = d.request(wire.Request{}, func(wire.Reply) {
			delete(waiting, d)
			f.link.Inbox.Wake()
		})
		d.push()
	}
	var missed error
	return func() (bool, error) {
		for d, asked := range waiting {
			if _, told := errors.AsType[*wire.Bye](d.endpoint.Err); told || d.endpoint.Ended || !f.link.Online() {
				d.requests.remove(func(other *request) bool { return other == asked })
				delete(waiting, d)
				missed = fmt.Errorf("your last edits to %s are not saved: %w", link.ShowPath(cmp.Or(d.state.Path, d.state.Name)), cmp.Or(d.endpoint.Err, link.ErrLost))
			}
		}
		return len(waiting) == 0, missed
	}
}
