package crosscheck

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"tted/net/soct4"
	"tted/ttf"
)

// shippedSite adapts net/soct4's Site.
type shippedSite struct {
	*replica
	end     *soct4.Site
	backlog []soct4.Entry
}

func newShippedSite(r *replica) site {
	return &shippedSite{replica: r, end: soct4.NewSite(soct4.State{ID: r.id})}
}

func (s *shippedSite) generated(op ttf.Op) {
	s.end.Edit(op)
	s.flush()
}

func (s *shippedSite) flush() {
	batch, ok := s.end.Next()
	if !ok && s.setup.mishaps && s.net.rng.IntN(4) == 0 {
		s.end = soct4.NewSite(s.end.State())
		batch, ok = s.end.InFlight()
	}
	if ok {
		s.send(hub, batch)
	}
}

// receive gathers the entries of one instant, as after a stall, for one call.
func (s *shippedSite) receive(_ ttf.Site, message any) {
	if s.backlog = append(s.backlog, message.(soct4.Entry)); len(s.backlog) == 1 {
		s.net.after(0, s.catchUp)
	}
}

func (s *shippedSite) catchUp() {
	arrivals, err := s.end.Receive(s.backlog...)
	s.net.fail(err)
	s.backlog = nil
	for _, a := range arrivals {
		s.execute(a.Local)
	}
	s.flush()
}

// shippedHost adapts net/soct4's Sequencer. Like a real host, it applies each
// entry to a copy of its own, which refuses one that does not fit.
type shippedHost struct {
	*replica
	sequencer *soct4.Sequencer
}

func newShippedHost(r *replica) node { return shippedHost{r, soct4.NewSequencer(0)} }

func (h shippedHost) receive(_ ttf.Site, message any) {
	entry, err := h.sequencer.Prepare(message.(soct4.Batch))
	switch {
	case err == nil:
		h.execute(entry.Op)
		h.sequencer.Append(entry)
		h.broadcast(entry)
	case !errors.Is(err, soct4.ErrDuplicate):
		h.net.fail(err)
	}
}

// An edit above MaxBatch goes in parts, and other sites' batches get between them.
func TestHugeEditEndsAsIfWhole(t *testing.T) {
	t.Parallel()
	var huge ttf.Builder
	run := ttf.Run{Len: 1, Depth: 1}
	for size, each := 0, ttf.Delete(2, 0, 1).Size(); size < soct4.MaxBatch+10*each; size += each {
		huge.Add(run)
		run.At += 2
	}
	w := setup{algorithm: shipped, sites: 2, text: strings.Repeat("ab", int(run.At/2)), steady: true}.start()
	var order []ttf.Site
	w.executed = func(on ttf.Site, op ttf.Op) {
		if on == hub {
			order = append(order, op.Site())
		}
	}
	w.at(2).edit(huge.Op(2))
	w.net.run(w.net.roundTrip / 4)
	w.at(1).edit(ttf.Update(1, run.At-30, "THE PARTS MEET UNDER THIS TEXT"))
	w.at(1).edit(ttf.Insert(1, 1, "X"))
	want := merge([]model{w.at(1).snapshot().model, w.at(2).snapshot().model}).String()
	if w.settle() != nil || w.at(1).buf.String() != want {
		t.Error("the copies differ from each other, or from the two sites' edits merged")
	}
	if !slices.Equal(order, []ttf.Site{2, 1, 2, 1}) {
		t.Errorf("the host took batches from sites %v, want each twice, in turn", order)
	}
}
