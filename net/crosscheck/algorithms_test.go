// Package crosscheck runs ttf and buffer under published integration
// algorithms, with net/soct4 beside them, on one simulated network. It is all
// tests; docs/exchange.md gives the results.
//
// The algorithms, and the step numbers in their comments, follow Xu, Sun and
// Li, "Achieving Convergence in Operational Transformation: Conditions,
// Mechanisms and Systems" (2014).
package crosscheck

import (
	"slices"
	"testing"

	"tted/ttf"
)

// node is anything that takes messages: a site, a server or a sequencer.
type node interface {
	receive(from ttf.Site, message any)
}

// site is one person's end of an algorithm.
type site interface {
	node
	// generated takes an operation that has just run on the site's own copy.
	generated(op ttf.Op)
}

type algorithm struct {
	name string
	site func(*replica) site
	hub  func(*replica) node // nil if there is neither server nor sequencer

	relayed bool // sites reach each other only through the hub
}

var (
	shipped      = algorithm{name: "net/soct4", site: newShippedSite, hub: newShippedHost}
	soct4Paper   = algorithm{name: "SOCT4", site: newSOCT4Site, hub: newTicketer}
	soct4Relayed = algorithm{name: "SOCT4, relayed", site: newSOCT4Site, hub: newTicketer, relayed: true}
	soct3        = algorithm{name: "SOCT3", site: newSOCT3Site, hub: newTicketer}
	jupiter      = algorithm{name: "Jupiter", site: newJupiterClient, hub: newJupiterServer}
	nice         = algorithm{name: "NICE", site: newNICEClient, hub: newNICEServer}
	google       = algorithm{name: "Google OT", site: newGoogleClient, hub: newGoogleServer}
	cot          = algorithm{name: "COT", site: newCOTSite, hub: newCOTServer}
	tibot        = algorithm{name: "TIBOT", site: newTIBOTSite}
	tibot2       = algorithm{name: "TIBOT 2.0", site: newTIBOT2Site}
	unordered    = algorithm{name: "no total order", site: newUnorderedSite}

	nine = []algorithm{shipped, soct4Paper, soct3, jupiter, nice, google, cot, tibot, tibot2}
	all  = append(slices.Clone(nine), unordered)
)

func forEach(t *testing.T, algorithms []algorithm, test func(*testing.T, algorithm)) {
	t.Parallel()
	for _, a := range algorithms {
		t.Run(a.name, func(t *testing.T) {
			t.Parallel()
			test(t, a)
		})
	}
}

// algebra is what the algorithms transform with. Tests swap in faulty ones.
type algebra struct {
	transform func(a, b ttf.Op) (aAfterB, bAfterA ttf.Op)
	forgets   bool // deleted characters leave the model
}

var ours = algebra{transform: ttf.Transform}

// lt is the paper's LT: op as it applies after the list.
func (g algebra) lt(op ttf.Op, list []ttf.Op) ttf.Op {
	for _, other := range list {
		op, _ = g.transform(op, other)
	}
	return op
}

// slt is the paper's SLT: as lt, and the list is rewritten to apply after op.
func (g algebra) slt(op ttf.Op, list []ttf.Op) ttf.Op {
	for i := range list {
		op, list[i] = g.transform(op, list[i])
	}
	return op
}
