package crosscheck

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"tted/buffer"
	"tted/ttf"
)

// setup describes one run of one algorithm.
type setup struct {
	algorithm
	algebra // ours, if not given
	seed    uint64
	sites   int
	text    string

	roundTrip time.Duration // 20 ms, if not given
	steady    bool          // a hop varies by a tenth, not from nothing to double, and timers keep in step
	mishaps   bool          // net/soct4's sites restart and resend at random
	history   bool          // every edit goes through a buffer.History
}

// world is a run in progress.
type world struct {
	setup    setup
	net      network
	sites    []*replica // site 1 is first
	made     []ttf.Op   // every edit, as its author made it
	executed func(on ttf.Site, op ttf.Op)
}

func (s setup) start() *world {
	if s.transform == nil {
		s.algebra = ours
	}
	w := &world{setup: s}
	w.net.rng = rand.New(rand.NewPCG(s.seed, 0))
	w.net.roundTrip = cmp.Or(s.roundTrip, 20*time.Millisecond)
	if w.net.jitter = w.net.roundTrip / 2; s.steady {
		w.net.jitter /= 10
	}
	w.net.nodes = make([]node, s.sites+1)
	if s.hub != nil {
		w.net.nodes[hub] = s.hub(w.newReplica(hub))
	}
	for i := range s.sites {
		r := w.newReplica(ttf.Site(i + 1))
		r.site = s.site(r)
		w.sites, w.net.nodes[r.id] = append(w.sites, r), r.site
	}
	return w
}

func (w *world) at(id ttf.Site) *replica { return w.sites[id-1] }

// settle delivers everything and checks the copies: each buffer shows what its
// plain model shows, all are alike, and no edit was lost or taken twice.
func (w *world) settle() error {
	if w.net.drain(); w.net.err != nil {
		return w.net.err
	}
	length, depth := ttf.Count(w.setup.text), 0
	for _, op := range w.made {
		for run := range op.Runs() {
			if depth += run.Len * int(run.Depth); run.New {
				length += run.Len
			}
		}
	}
	first := w.at(1)
	for _, r := range w.sites {
		switch text := r.buf.String(); {
		case text != r.model.String():
			return fmt.Errorf("site %d shows %q, but its model %q", r.id, text, r.model)
		case text != first.buf.String():
			return fmt.Errorf("site %d shows %q, but site 1 %q", r.id, text, first.buf)
		case r.buf.Checksum() != first.buf.Checksum():
			return fmt.Errorf("site %d and site 1 differ in their tombstones", r.id)
		case !w.setup.forgets && (len(r.model) != length || r.model.depth() != depth):
			return fmt.Errorf("site %d has %d characters and %d deletions, want %d and %d",
				r.id, len(r.model), r.model.depth(), length, depth)
		}
	}
	return nil
}

// replica is what an algorithm is given: a copy of the document, the algebra,
// and a place on the network.
type replica struct {
	*world
	algebra
	document
	id      ttf.Site
	site    site
	history *buffer.History
	hand    *rand.Rand // picks edits, so that they do not depend on the network's draws
}

// document is the real buffer and, beside it, the plain model.
type document struct {
	buf   *buffer.Buffer
	model model
}

func (d document) snapshot() document { return document{d.buf.Snapshot(), slices.Clone(d.model)} }

func (w *world) newReplica(id ttf.Site) *replica {
	r := &replica{world: w, algebra: w.setup.algebra, id: id}
	r.document = document{buffer.New(w.setup.text), newModel(w.setup.text)}
	r.hand = rand.New(rand.NewPCG(w.setup.seed, uint64(id)+1))
	if w.setup.history {
		r.history = buffer.NewHistory(r.buf)
	}
	return r
}

// edit makes a local edit.
func (r *replica) edit(op ttf.Op) {
	if r.history != nil {
		r.record(op, r.history.Do(op, buffer.Selection{}, false))
	} else {
		r.execute(op)
	}
	r.publish(op)
}

func (r *replica) publish(op ttf.Op) {
	if !op.Empty() {
		r.made = append(r.made, op)
		r.site.generated(op)
	}
}

func (r *replica) execute(op ttf.Op) {
	if r.history != nil {
		r.record(op, r.history.Apply(op))
	} else {
		r.record(op, r.buf.Apply(op))
	}
}

// record follows up the buffer's attempt at op.
func (r *replica) record(op ttf.Op, err error) {
	if err != nil {
		r.net.fail(fmt.Errorf("site %d cannot apply %v: %w", r.id, op, err))
	}
	if r.net.err != nil {
		return
	}
	r.model = r.model.apply(op, op.Site() == r.id)
	if r.forgets {
		r.document = document{r.buf.WithoutTombstones(), newModel(r.model.String())}
	}
	if r.executed != nil {
		r.executed(r.id, op)
	}
}

func (r *replica) send(to ttf.Site, message any) {
	r.net.carry(r.id, to, func() { r.net.nodes[to].receive(r.id, message) })
}

// broadcast sends a message to every site but r.
func (r *replica) broadcast(message any) {
	spread := func(via ttf.Site) {
		for _, peer := range r.sites {
			if peer != r {
				r.net.carry(via, peer.id, func() { peer.site.receive(r.id, message) })
			}
		}
	}
	if r.setup.relayed {
		r.net.carry(r.id, hub, func() { spread(hub) })
	} else {
		spread(r.id)
	}
}
