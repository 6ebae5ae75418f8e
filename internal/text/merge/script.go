package merge

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"tted/buffer"
)

// edit is the smallest change of one side that stands by itself: a line added, removed or changed, or
// some lines that were only split or joined.
type edit struct {
	from     int // This is the first line in the base.
	at       int // This is the first line in the side's text.
	old, new []string
	within   *stretch // This is the gap in which the edit was paired, if it was.

	guessed    bool    // The edit removes or adds a line that has no sure match, so any pairing is a guess.
	block      int     // This is the number of a guessed edit's block.
	lookalikes stretch // A guessed edit's old line may be among these lines of the side.
	unsure     bool    // The old line may have become a different new line.
	group      int

	movedTo *edit // This is the edit that added a removed line elsewhere, perhaps changed.
	arrived bool  // This addition is the destination of a move.
	held    bool  // This addition is kept out of the result.
	landed  int   // This is an addition's line in the result.
}

func (e *edit) to() int       { return e.from + len(e.old) }
func (e *edit) adds() bool    { return len(e.old) == 0 }
func (e *edit) changes() bool { return len(e.old) == 1 && len(e.new) == 1 }

// window returns the lines of two texts, less most of what both start and end
// with, and the number of the first.
func window(a, b *buffer.Buffer) (first int, x, y []string) {
	const step = 1 << 14
	alike := func(inA, inB buffer.Offset) bool { return a.Slice(inA, inA+step) == b.Slice(inB, inB+step) }
	var from, tail buffer.Offset
	shorter := min(a.Len(), b.Len())
	for from+step <= shorter && alike(from, from) {
		from += step
	}
	from = max(from-step, 0) // One step at each end stays, as context.
	for from+tail+step <= shorter && alike(a.Len()-tail-step, b.Len()-tail-step) {
		tail += step
	}
	tail = max(tail-step, 0)
	aEnd, bEnd := a.Len()-tail, b.Len()-tail
	first = a.LineOf(from)
	from = a.LineStart(first)
	rest := a.LineStart(a.LineOf(aEnd)+1) - aEnd
	return first, lines(a.Slice(from, aEnd+rest)), lines(b.Slice(from, bEnd+rest))
}

// scriptBuilder works out the edits that turn the lines a into b.
type scriptBuilder struct {
	*comparison
	other otherSide
	edits []*edit
}

// otherSide is what the other side did. Reading this side's changes in the same way
// keeps a line that both wrote from counting twice.
type otherSide struct {
	changed map[int]string // This maps a line of the base to the other side's version of it.
	added   map[string]bool
	pinned  map[int]stretch // The keys are lines of this side. See pins.
}

func otherSideOf(edits []*edit) otherSide {
	r := otherSide{changed: map[int]string{}, added: map[string]bool{}}
	for _, e := range edits {
		if e.adds() {
			r.added[e.new[0]] = true
		} else if e.changes() {
			r.changed[e.from] = e.new[0]
		}
	}
	return r
}

// script returns the edits that turn the base into the side, in order.
func (c *comparison) script(r otherSide) []*edit {
	s := scriptBuilder{comparison: c, other: r}
	var i, j int
	for _, g := range append(slices.Clip(c.gaps), gap{Start: len(s.a), End: len(s.a), ReplStart: len(s.b), ReplEnd: len(s.b)}) {
		for ; i < g.Start; i, j = i+1, j+1 {
			if s.a[i] != s.b[j] {
				s.emit(i, 1, j, 1)
			}
		}
		s.pairAroundPins(s.pastReflows(g, s.emitGap))
		i, j = g.End, g.ReplEnd
	}
	s.linkMoves()
	return s.edits
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// linkMoves links the two lines of each match that were not paired, as they are out of order.
func (s *scriptBuilder) linkMoves() {
	additions := map[int]*edit{} // The key is the line of a that each addition came from.
	for _, e := range s.edits {
		if j := e.at - s.first; e.adds() && s.isMatched(j) {
			additions[s.was[j]] = e
		}
	}
	for _, e := range s.edits {
		if to := additions[e.from-s.first]; to != nil && len(e.new) == 0 {
			e.movedTo, to.arrived = to, true
		}
	}
}

// isMatched reports whether a line of b has a sure match. A line that both sides
// wrote is read as its pin says, unless it is an old line unchanged.
func (s *scriptBuilder) isMatched(j int) bool {
	if j == none || s.was[j] == none {
		return false
	}
	_, pinned := s.other.pinned[s.first+j]
	return !pinned || s.bareA[s.was[j]] == s.bareB[j]
}

func (s *scriptBuilder) emitGap(g gap) {
	s.emit(g.Start, g.End-g.Start, g.ReplStart, g.ReplEnd-g.ReplStart)
}

func (s *scriptBuilder) emit(i, removed, j, added int) {
	s.edits = append(s.edits, &edit{from: s.first + i, at: s.first + j, old: s.a[i : i+removed], new: s.b[j : j+added]})
}

// pastReflows returns a gap without the lines at its start that were only split or joined, which it gives to each.
func (c *comparison) pastReflows(g gap, each func(gap)) gap {
	for {
		n, m := sameLetters(c.bareA[g.Start:g.End], c.bareB[g.ReplStart:g.ReplEnd])
		if n == 0 {
			return g
		}
		each(gap{g.Start, g.Start + n, g.ReplStart, g.ReplStart + m})
		g.Start, g.ReplStart = g.Start+n, g.ReplStart+m
	}
}

// sameLetters returns how many lines at the start of a, and of b, spell the same.
func sameLetters(a, b []string) (n, m int) {
	if len(a) == 0 || len(b) == 0 || a[0] == "" || b[0] == "" {
		return 0, 0
	}
	x, y := a[0], b[0]
	for n, m = 1, 1; ; {
		common := min(len(x), len(y))
		if x[:common] != y[:common] {
			return 0, 0
		}
		x, y = x[common:], y[common:]
		switch {
		case x == y:
			return n, m
		case x == "" && n < len(a):
			x, n = a[n], n+1
		case y == "" && m < len(b):
			y, m = b[m], m+1
		default:
			return 0, 0
		}
	}
}

// maxPaired bounds the table in which guess weighs every choice.
const maxPaired = 1 << 16

// maxSummary is the most bytes, at each end of a line, that it is weighed by.
const maxSummary = 256

// summary is what guess needs to know of a line, which it weighs many times.
type summary struct {
	ends       string // These are the bare line's ends in lower case, or empty if it cannot be a changed line.
	sameChange int    // An old and a new line share this number if the other side made that very change.
}

// summaries returns a summary of each of a gap's old lines, and of each of its new ones.
func (s *scriptBuilder) summaries(g gap) (old, now []summary) {
	ends := func(line string) string { return strings.ToLower(bothEnds(line)) }
	old, now = make([]summary, g.End-g.Start), make([]summary, g.ReplEnd-g.ReplStart)
	numbers := map[string]int{}
	for i := g.Start; i < g.End; i++ {
		if line, changed := s.other.changed[s.first+i]; changed {
			numbers[line] = cmp.Or(numbers[line], len(numbers)+1)
			old[i-g.Start].sameChange = numbers[line]
		}
		if !s.isMatched(s.became[i]) {
			old[i-g.Start].ends = ends(s.bareA[i])
		}
	}
	for j := g.ReplStart; j < g.ReplEnd; j++ {
		now[j-g.ReplStart].sameChange = numbers[s.b[j]]
		if !s.isMatched(j) && !s.other.added[s.b[j]] {
			now[j-g.ReplStart].ends = ends(s.bareB[j])
		}
	}
	return old, now
}

// pair decides which of a gap's new lines are its old ones, changed. It takes the
// most sure matches that are in order, and guesses at the lines between them.
func (s *scriptBuilder) pair(g gap) {
	if g.Start == g.End || g.ReplStart == g.ReplEnd {
		s.guess(g)
		return
	}
	a, b := s.tokens(g, func(_ string, ofBase bool) string { return strconv.FormatBool(ofBase) })
	i, j := g.Start, g.ReplStart
	for _, between := range append(gaps(a, b), gap{len(a), len(a), len(b), len(b)}) {
		between = between.within(g)
		for ; i < between.Start; i, j = i+1, j+1 {
			s.emit(i, 1, j, 1)
		}
		s.guess(between)
		i, j = between.End, between.ReplEnd
	}
}

// guess pairs lines that have no sure match by how they start and end or, if they
// are too many to weigh, in order. That keeps carets near their places. No clash
// rests on a guess: see withoutDoubts.
func (s *scriptBuilder) guess(g gap) {
	n, m := g.End-g.Start, g.ReplEnd-g.ReplStart
	old, now := s.summaries(g)
	weight := func(i, j int) int { return likeness(old[i], now[j]) }
	var best []int // Element i*(m+1)+j is the best weight for the lines from i and j on.
	if n > 0 && m > 0 && n*m <= maxPaired {
		best = make([]int, (n+1)*(m+1))
		for i := range slices.Backward(s.a[g.Start:g.End]) {
			for j := range slices.Backward(s.b[g.ReplStart:g.ReplEnd]) {
				at := i*(m+1) + j
				best[at] = max(best[at+1], best[at+m+1], best[at+m+2]+weight(i, j))
			}
		}
	}
	for i, j := 0, 0; i < n || j < m; {
		removed, added := 1, 1
		switch at := i*(m+1) + j; {
		case j == m:
			added = 0
		case i == n:
			removed = 0
		case weight(i, j) > 0 && (best == nil || best[at] == best[at+m+2]+weight(i, j)):
		case best == nil && n-i > m-j || best != nil && best[at] == best[at+m+1]:
			added = 0
		default:
			removed = 0
		}
		s.emit(g.Start+i, removed, g.ReplStart+j, added)
		s.markGuess(s.edits[len(s.edits)-1])
		i, j = i+removed, j+added
	}
}

// markGuess notes what the line of an edit may really have been or become, unless it moved.
func (s *scriptBuilder) markGuess(e *edit) {
	i, j := e.from-s.first, e.at-s.first
	if e.adds() {
		e.guessed = !s.isMatched(j)
		e.block, _ = slices.BinarySearchFunc(s.blocks, j+1, func(g gap, end int) int { return g.ReplEnd - end })
		return
	}
	e.guessed, e.block = e.changes() || !s.isMatched(s.became[i]), s.blockOf(i)
	if among, ok := s.lookalikes[i]; ok {
		e.lookalikes = stretch{s.first + among.from, s.first + among.to}
	}
}

// likeness scores how likely it is that an old line became a new one. It is 0 if that is impossible.
func likeness(old, now summary) int {
	const full = 1000
	x, y := old.ends, now.ends
	switch {
	case old.sameChange != 0 && old.sameChange == now.sameChange:
		return 2 * full
	case x == "" || y == "":
		return 0
	}
	head, tail := commonEnds(x, y)
	share := full * (head + tail) / min(len(x), len(y))
	return 1 + share*share/full/2 + full*(head+tail)/max(len(x), len(y))/2
}
