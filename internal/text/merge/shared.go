package merge

import (
	"slices"
	"strings"

	"tted/buffer"
)

// stretch is some lines of the base, from one up to another.
type stretch struct{ from, to int }

// scripts returns each side's edits. A line that both wrote at one place is read
// in the same way for both: taken for a change by one and for an addition by the
// other, it would count twice.
func scripts(base, live, other *buffer.Buffer) (ours, theirs []*edit) {
	toLive, toOther := compare(base, live), compare(base, other)
	ours = toLive.script(otherSide{})
	theirs = toOther.script(otherSideOf(ours))
	ourPins, theirPins, agreed := pins(written(ours), written(theirs))
	if agreed {
		return ours, theirs
	}
	ours = toLive.script(otherSide{pinned: ourPins})
	r := otherSideOf(ours)
	r.pinned = theirPins
	return ours, toOther.script(r)
}

// written returns the edits that write one line, with a word in it, in a gap.
func written(edits []*edit) []*edit {
	return slices.DeleteFunc(slices.Clone(edits), func(e *edit) bool {
		return e.within == nil || len(e.new) == 0 || !strings.ContainsFunc(e.new[0], inWord)
	})
}

// pins finds the lines that both sides wrote. It maps each, by its line on each side, to the lines of
// the base that it replaces, and reports whether the edits agree with that already.
func pins(ours, theirs []*edit) (ourPins, theirPins map[int]stretch, agreed bool) {
	ourPins, theirPins, agreed = map[int]stretch{}, map[int]stretch{}, true
	var i, j, reached int
	for _, g := range append(gaps(bareLines(ours), bareLines(theirs)), gap{Start: len(ours)}) {
		for ; i < g.Start; i, j = i+1, j+1 {
			a, b := ours[i], theirs[j]
			from, to := max(a.within.from, b.within.from, reached), min(a.within.to, b.within.to)
			if from > to {
				continue // A line that one side kept is between them.
			}
			pin := stretch{a.from, a.to()}
			if pin != (stretch{b.from, b.to()}) || pin.from < from {
				at := min(max(a.from, from), to)
				pin, agreed = stretch{at, at}, false
			}
			ourPins[a.at], theirPins[b.at], reached = pin, pin, pin.to
		}
		i, j = g.End, g.ReplEnd
	}
	return ourPins, theirPins, agreed
}

// pairAroundPins is pair, for a gap in which some lines may be pinned.
func (s *scriptBuilder) pairAroundPins(g gap) {
	within, done := &stretch{s.first + g.Start, s.first + g.End}, len(s.edits)
	for j := g.ReplStart; j < g.ReplEnd; j++ {
		if pin, ok := s.other.pinned[s.first+j]; ok {
			s.pair(gap{g.Start, pin.from - s.first, g.ReplStart, j})
			s.emit(pin.from-s.first, pin.to-pin.from, j, 1)
			g.Start, g.ReplStart = pin.to-s.first, j+1
		}
	}
	s.pair(g)
	for _, e := range s.edits[done:] {
		e.within = within
	}
}
