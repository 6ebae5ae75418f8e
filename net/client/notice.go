package client

import (
	"slices"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
	"tted/ttf"
)

// Notice is news for the user. Its Text is safe to print.
type Notice struct {
	Text   string
	Alert  bool     // it must not pass unseen
	Caller ttf.Site // if not 0, who calls everyone to their caret
	Topic  string   // if not empty, it outdates earlier alerts on this
}

const maxNotices = 256

// notices waits for the next Poll. When it is full the oldest goes, alerts last.
type notices []Notice

func (ns *notices) add(n Notice) {
	*ns = append(*ns, n)
	if len(*ns) > maxNotices {
		oldest := max(slices.IndexFunc(*ns, func(n Notice) bool { return !n.Alert }), 0)
		*ns = slices.Delete(*ns, oldest, oldest+1)
	}
}

func (ns *notices) hear(n wire.Notice) {
	ns.add(Notice{safe.Line(n.Text, wire.MaxText), n.Alert, n.Caller, n.Topic})
}

func (ns *notices) drain() (all []Notice) {
	all, *ns = *ns, nil
	return all
}
