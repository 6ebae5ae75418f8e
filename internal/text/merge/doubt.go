package merge

import (
	"slices"

	"tted/buffer"
)

// group is edits of both sides that overlap, or that add lines at one place.
type group struct {
	stretch            // These are lines of the base.
	sides   [2][]*edit // These are the live side's edits, and the other side's.
	reach   stretch    // These groups join this one's clash if it is widened.
}

func (s stretch) covering(t stretch) stretch { return stretch{min(s.from, t.from), max(s.to, t.to)} }

// grouped sorts the edits into groups, and notes in each edit which is its own.
func grouped(live, other []*edit) (groups []group) {
	sides := [2][]*edit{live, other}
	for len(sides[0])+len(sides[1]) > 0 {
		side := 0
		if len(sides[0]) == 0 || len(sides[1]) > 0 && rank(sides[1][0]) < rank(sides[0][0]) {
			side = 1
		}
		e, last := sides[side][0], len(groups)-1
		sides[side] = sides[side][1:]
		if last < 0 || e.from >= groups[last].to && e.to() > groups[last].from {
			last++
			groups = append(groups, group{stretch: stretch{e.from, e.to()}, reach: stretch{last, last + 1}})
		}
		g := &groups[last]
		g.to, g.sides[side], e.group = max(g.to, e.to()), append(g.sides[side], e), last
	}
	return groups
}

// tie makes each of two groups reach the other.
func tie(groups []group, a, b int) {
	both := stretch{min(a, b), max(a, b) + 1}
	groups[a].reach, groups[b].reach = groups[a].reach.covering(both), groups[b].reach.covering(both)
}

// markDoubts finds the lines of one side that have no sure match, but may have
// become one of its new lines. It ties their groups together, and the ends of each move.
func markDoubts(groups []group, edits, otherEdits []*edit) {
	shared := counted(bareLines(written(otherEdits)))
	unexplained := func(e *edit) bool {
		return e.guessed && len(e.new) == 1 && bare(e.new[0]) != "" && shared[bare(e.new[0])] == 0
	}
	open := map[int]bool{} // These blocks have a new line that could be any old one.
	for _, e := range edits {
		if unexplained(e) {
			open[e.block] = true
		}
	}
	var previous *edit
	for _, e := range edits {
		if e.movedTo != nil {
			tie(groups, e.group, e.movedTo.group)
		}
		lost := e.guessed && !e.adds() && bare(e.old[0]) != ""
		if open[e.block] && (lost || unexplained(e)) {
			if previous != nil && previous.block == e.block {
				tie(groups, previous.group, e.group)
			}
			previous, e.unsure = e, lost
		}
		if lost && e.lookalikes != (stretch{}) {
			e.unsure = true
			tie(groups, e.group, writerOf(edits, e.lookalikes.from).group)
			tie(groups, e.group, writerOf(edits, e.lookalikes.to-1).group)
		}
	}
}

// writerOf returns the edit that wrote a line of its side or, if none did, one beside it.
func writerOf(edits []*edit, line int) *edit {
	n, _ := slices.BinarySearchFunc(edits, line+1, func(e *edit, end int) int { return e.at + len(e.new) - end })
	return edits[min(n, len(edits)-1)]
}

// doubtful reports whether deciding on the group alone could lose a line, or have one twice.
func (g group) doubtful(base *buffer.Buffer) bool {
	if g.from == g.to || len(g.sides[0]) == 0 || len(g.sides[1]) == 0 {
		return false
	}
	var unsure, moved [2]bool
	for side, edits := range g.sides {
		unsure[side] = slices.ContainsFunc(edits, func(e *edit) bool { return e.unsure })
		moved[side] = slices.ContainsFunc(edits, func(e *edit) bool { return e.movedTo != nil })
	}
	if !unsure[0] && !unsure[1] && (g.to-g.from == 1 || !moved[0] && !moved[1]) {
		return false
	}
	old := linesOf(base, g.stretch)
	live, other := applied(old, g.from, g.sides[0]), applied(old, g.from, g.sides[1])
	if len(live)+len(other) == 0 {
		return (unsure[0] || moved[0]) && (unsure[1] || moved[1])
	}
	_, ok := mergeLines(old, live, other)
	return !ok
}

func linesOf(text *buffer.Buffer, s stretch) []string {
	return lines(text.Slice(text.LineStart(s.from), text.LineStart(s.to)))
}

// widened returns the runs of groups that the doubtful ones reach, directly or not. It visits each group once.
func widened(base *buffer.Buffer, groups []group) (runs []stretch) {
	for n := 0; n < len(groups); n++ {
		if !groups[n].doubtful(base) {
			continue
		}
		run, want := stretch{n, n + 1}, groups[n].reach
		for run != want {
			last := len(runs) - 1
			switch {
			case run.to < want.to:
				want = want.covering(groups[run.to].reach)
				run.to++
			case last >= 0 && runs[last].to == run.from:
				want = want.covering(runs[last])
				run.from, runs = runs[last].from, runs[:last]
			default:
				run.from--
				want = want.covering(groups[run.from].reach)
			}
		}
		runs, n = append(runs, run), run.to-1
	}
	return runs
}

// withoutDoubts returns both sides' edits, with one edit a side for each block in
// which both changed a line that has no sure match. That block is then one clash.
func withoutDoubts(base *buffer.Buffer, live, other []*edit) (ours, theirs []*edit) {
	groups := grouped(live, other)
	markDoubts(groups, live, other)
	markDoubts(groups, other, live)
	runs := widened(base, groups)
	editsIn := func(side int, some []group) (edits []*edit) {
		for _, g := range some {
			edits = append(edits, g.sides[side]...)
		}
		return edits
	}
	var sides [2][]*edit
	for side := range sides {
		next := 0
		for _, run := range runs {
			from, edits := groups[run.from].from, editsIn(side, groups[run.from:run.to])
			old := linesOf(base, stretch{from, groups[run.to-1].to})
			whole := &edit{from: from, at: edits[0].at - (edits[0].from - from), old: old, new: applied(old, from, edits)}
			sides[side] = append(append(sides[side], editsIn(side, groups[next:run.from])...), whole)
			next = run.to
		}
		sides[side] = append(sides[side], editsIn(side, groups[next:])...)
	}
	return sides[0], sides[1]
}
