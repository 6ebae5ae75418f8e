// Package merge joins two texts that have grown from a common one and share no
// history of operations: the live text with a file that another program
// changed, or a guest's with a host that has lost track of it.
package merge

import (
	"tted/buffer"
	"tted/ttf"
)

// OnConflict says what to do where both sides replaced the same text.
type OnConflict int

// The choices.
const (
	KeepBoth OnConflict = iota
	KeepLive
)

// ThreeWay returns the site's operation that brings into live what other has
// changed since base, and the number of conflicts. A change that both have
// made counts once.
func ThreeWay(site ttf.Site, base, live, other *buffer.Buffer, rule OnConflict) (op ttf.Op, conflicts int) {
	if live.SameText(other) {
		return ttf.Op{}, 0
	}
	ours := diff(base, live)
	var theirs []buffer.Change
	rest := ours
	for _, c := range diff(base, other) {
		for len(rest) > 0 && rest[0].To < c.From {
			rest = rest[1:]
		}
		var twin, clash bool
		for i := 0; i < len(rest) && rest[i].From <= c.To; i++ {
			o := rest[i]
			twin = twin || o == c
			clash = clash || max(o.From, c.From) < min(o.To, c.To) && o.Text != "" && c.Text != ""
		}
		if clash && !twin {
			conflicts++
		}
		if !twin && (!clash || rule == KeepBoth) {
			theirs = append(theirs, c)
		}
	}
	// As two concurrent operations on base, they merge by transformation.
	scratch := base.Snapshot()
	first := scratch.Plan(1, ours...)
	second, _ := ttf.Transform(scratch.Plan(2, theirs...), first)
	if err := scratch.Apply(first); err != nil {
		panic(err) // it was planned on this buffer
	}
	changes := make([]buffer.Change, 0, second.NumRuns())
	for r := range second.Runs() {
		changes = append(changes, buffer.Change{From: scratch.ToView(r.At), To: scratch.ToView(r.End()), Text: r.Text})
	}
	return live.Plan(site, changes...), conflicts
}
