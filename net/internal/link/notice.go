package link

import (
	"slices"

	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

const maxNotices = 256

// Notices waits for the next Poll. When it is full the oldest goes, alerts last.
type Notices []session.Notice

func (ns *Notices) Add(n session.Notice) {
	*ns = append(*ns, n)
	if len(*ns) > maxNotices {
		oldest := max(slices.IndexFunc(*ns, func(n session.Notice) bool { return !n.Alert }), 0)
		*ns = slices.Delete(*ns, oldest, oldest+1)
	}
}

func (ns *Notices) Hear(n wire.Notice) {
	n.Text = safe.Line(n.Text, wire.MaxText)
	ns.Add(n)
}

func (ns *Notices) Drain() (all []session.Notice) {
	all, *ns = *ns, nil
	return all
}
