package link

import (
	"slices"

	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

const maxNotices = 256

// Notices is a queue of news for the next Poll. When it is full, the oldest notice is
// dropped, and alerts are dropped last.
type Notices []session.Notice

// Add queues a notice whose text is safe to print.
func (ns *Notices) Add(n session.Notice) {
	*ns = append(*ns, n)
	if len(*ns) > maxNotices {
		oldest := max(slices.IndexFunc(*ns, func(n session.Notice) bool { return !n.Alert }), 0)
		*ns = slices.Delete(*ns, oldest, oldest+1)
	}
}

// Hear queues a notice from the host, and makes its text safe to print.
func (ns *Notices) Hear(n wire.Notice) {
	n.Text = safe.Line(n.Text, wire.MaxText)
	ns.Add(n)
}

// Drain empties the queue, and returns what it held.
func (ns *Notices) Drain() (all []session.Notice) {
	all, *ns = *ns, nil
	return all
}
