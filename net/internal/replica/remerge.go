package replica

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/internal/text/merge"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// rejoining is how a site's own work comes into a host's text, when the exchange
// cannot bring it.
type rejoining struct {
	op      ttf.Op
	clashes []merge.Clash // where the host's lines stay in place of this site's
	differs bool          // something that showed here may be in neither
}

func (r *syncState) mergeInto(theirs *buffer.Buffer, w wire.Welcome) (j rejoining) {
	base, local := r.hostText(), r.local()
	batch, inFlight := r.site.InFlight()
	var lostAfter *uint64 // the host has lost the entries after this one
	switch {
	case r.fresh: // its rescue file has been written
	case w.Common == nil:
		if inFlight && landed(batch.Op, base, theirs) {
			_ = base.Apply(batch.Op)
		}
		// A host that did not fail has this site's edits still, or its owner has discarded them.
		if r.storage.behind() && r.storage.failing {
			without := r.withoutOwnAfter(r.storage.upTo)
			if nearer(theirs, without, base) == without {
				base, lostAfter = without, &r.storage.upTo
			}
		}
		j.differs = !theirs.SameText(base)
	case *w.Common < r.site.Seq():
		base, lostAfter, j.differs = r.withoutOwnAfter(*w.Common), w.Common, true
	case inFlight && w.Counter >= batch.Counter:
		_ = base.Apply(batch.Op) // the host has it already
	}
	var result *buffer.Buffer
	result, j.clashes = merge.ThreeWay(base, theirs, local)
	if len(j.clashes) > 0 && lostAfter != nil {
		if alone, ok := r.mergeAlone(theirs, *lostAfter); ok {
			result, j.clashes = alone, nil
		}
	}
	j.op = theirs.Plan(w.Site, merge.Changes(theirs, result)...)
	j.differs = j.differs && !theirs.SameText(local) && !result.SameText(local)
	return j
}

// landed judges from the texts whether a host that has forgotten a site took its
// batch: it did if its text is nearer to base with the batch than without.
func landed(batch ttf.Op, base, theirs *buffer.Buffer) bool {
	with := base.Snapshot()
	return with.Apply(batch) == nil && nearer(theirs, base, with) == with
}

// nearer returns the text that takes less change to become target, or a in a tie.
func nearer(target, a, b *buffer.Buffer) *buffer.Buffer {
	distance := func(from *buffer.Buffer) (n int) {
		for _, c := range merge.Changes(from, target) {
			n += int(c.To-c.From) + ttf.Count(c.Text)
		}
		return n
	}
	if distance(b) < distance(a) {
		return b
	}
	return a
}

// withoutOwnAfter returns the confirmed text less this site's entries after seq.
// Other sites' stay: each brings back its own, so that none comes back twice.
func (r *syncState) withoutOwnAfter(seq uint64) *buffer.Buffer {
	mine := func(e soct4.Entry) bool { return e.Seq > seq && e.Op.Site() == r.site.ID() }
	if text, ok := r.undone(mine, nil); ok {
		return text
	}
	type step struct{ before, after *buffer.Buffer }
	var own []step
	text, joins := cmp.Or(r.durable, r.confirmed.text).Snapshot(), false
	for _, e := range r.since.after(0) {
		if mine(e) && !joins {
			own = append(own, step{before: text.Snapshot()})
		}
		_ = text.Apply(e.Op) // as it did before
		joins = mine(e)
		if joins {
			own[len(own)-1].after = text.Snapshot()
		}
	}
	for _, s := range slices.Backward(own) {
		text, _ = merge.ThreeWay(s.after, text, s.before)
	}
	return text
}

// mergeAlone merges this site's edits after seq as if nobody else had made any. The
// first to come back to a host that has lost them all needs that, as others' edits to
// the same lines look like changes that the host has taken out. It fails in a clash.
func (r *syncState) mergeAlone(theirs *buffer.Buffer, seq uint64) (result *buffer.Buffer, ok bool) {
	alone, ok := r.undone(func(e soct4.Entry) bool { return e.Seq > seq && e.Op.Site() != r.site.ID() }, r.site.Unconfirmed())
	if !ok {
		return nil, false
	}
	base := cmp.Or(r.durable, r.confirmed.text).Snapshot()
	for _, e := range r.since.after(0) {
		if e.Seq <= seq {
			_ = base.Apply(e.Op) // as it did before
		}
	}
	result, clashes := merge.ThreeWay(base, theirs, alone)
	return result, len(clashes) == 0
}

// maxUndone is how many entries undone takes back. A history forgets some past that.
const maxUndone = 1 << 15

// undone returns the confirmed text with some later operations, and with the chosen
// entries taken back as an undo would. It fails if one of those touches deleted text.
func (r *syncState) undone(chosen func(soct4.Entry) bool, later []ttf.Op) (text *buffer.Buffer, ok bool) {
	text = cmp.Or(r.durable, r.confirmed.text).Snapshot()
	history, steps := buffer.NewHistory(text), 0
	for _, e := range r.since.after(0) {
		if !chosen(e) {
			_ = history.Apply(e.Op) // as it did before
			continue
		}
		steps++
		if steps > maxUndone || history.Do(e.Op, buffer.Selection{}, false) != nil {
			return nil, false
		}
	}
	for _, op := range later {
		_ = history.Apply(op) // it was transformed to fit
	}
	for range steps {
		history.Undo()
	}
	return text, true
}
