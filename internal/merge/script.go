package merge

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"tted/buffer"
)

// edit is the least of a side's changes that stands by itself: a line added,
// removed or changed, or some lines that were only broken in other places.
type edit struct {
	from     int // in the base
	at       int // in the side's text
	old, new []string
	within   *stretch // the gap in which it was paired, if it was

	movedTo *edit // for a removal, where the side added that very line
	held    bool  // an addition that is kept out of the result
	landed  int   // an addition's line in the result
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
	from = max(from-step, 0) // a step of each end stays, as context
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

// scribe works out the edits that turn the lines a into b.
type scribe struct {
	a, b         []string
	bareA, bareB []string
	first        int
	moves        map[int]int // from a line of a to one of b
	arrived      map[int]bool
	rival        rival
	edits        []*edit
}

// rival is what the other side did. Reading this side's changes in the same way
// keeps a line that both wrote from counting twice.
type rival struct {
	changed map[int]string // by line of the base
	added   map[string]bool
	pinned  map[int]stretch // by line of this side; see pins
}

func rivalOf(edits []*edit) rival {
	r := rival{changed: map[int]string{}, added: map[string]bool{}}
	for _, e := range edits {
		if e.adds() {
			r.added[e.new[0]] = true
		} else if e.changes() {
			r.changed[e.from] = e.new[0]
		}
	}
	return r
}

// script returns the edits that turn base into side, in order.
func script(base, side *buffer.Buffer, r rival) []*edit {
	s := scribe{rival: r}
	s.first, s.a, s.b = window(base, side)
	s.bareA, s.bareB = allBare(s.a), allBare(s.b)
	found := s.differences()
	s.findMoves(found)
	var i, j int
	for _, g := range append(found, gap{Start: len(s.a), End: len(s.a), ReplStart: len(s.b), ReplEnd: len(s.b)}) {
		for ; i < g.Start; i, j = i+1, j+1 {
			if s.a[i] != s.b[j] {
				s.emit(i, 1, j, 1)
			}
		}
		s.reflow(g)
		i, j = g.End, g.ReplEnd
	}
	s.linkMoves()
	return s.edits
}

// differences returns where the lines differ in more than white space. After a
// formatter, lines such as "}" can match the wrong ones exactly, so the
// comparison that ignores white space is taken where it explains more.
func (s *scribe) differences() []gap {
	var found []gap
	exact := gaps(s.a, s.b)
	for _, outer := range exact {
		if outer.Start == outer.End || outer.ReplStart == outer.ReplEnd {
			found = append(found, outer)
			continue
		}
		for _, g := range gaps(s.bareA[outer.Start:outer.End], s.bareB[outer.ReplStart:outer.ReplEnd]) {
			found = append(found, g.within(outer))
		}
	}
	if size(found) == size(exact) || len(found) == 0 {
		return found
	}
	if loose := gaps(s.bareA, s.bareB); size(loose) < size(found) {
		return loose
	}
	return found
}

// findMoves notes each line with a word in it that was removed once and added once.
func (s *scribe) findMoves(found []gap) {
	const several = -1
	removed, added := map[string]int{}, map[string]int{}
	note := func(places map[string]int, line string, at int) {
		if _, again := places[line]; again {
			at = several
		}
		places[line] = at
	}
	for _, g := range found {
		for i := g.Start; i < g.End; i++ {
			note(removed, s.bareA[i], i)
		}
		for j := g.ReplStart; j < g.ReplEnd; j++ {
			note(added, s.bareB[j], j)
		}
	}
	s.moves, s.arrived = map[int]int{}, map[int]bool{}
	for line, i := range removed {
		if j, ok := added[line]; ok && i != several && j != several && strings.ContainsFunc(line, inWord) {
			s.moves[i], s.arrived[j] = j, true
		}
	}
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (s *scribe) linkMoves() {
	additions := map[int]*edit{}
	for _, e := range s.edits {
		if e.adds() && s.arrived[e.at-s.first] {
			additions[e.at-s.first] = e
		}
	}
	for _, e := range s.edits {
		if j, moved := s.moves[e.from-s.first]; moved && len(e.new) == 0 {
			e.movedTo = additions[j]
		}
	}
}

func (s *scribe) emit(i, removed, j, added int) {
	s.edits = append(s.edits, &edit{from: s.first + i, at: s.first + j, old: s.a[i : i+removed], new: s.b[j : j+added]})
}

// reflow takes from both ends of a gap the lines that were only split or joined,
// and pairs the rest.
func (s *scribe) reflow(g gap) {
	for {
		n, m := sameLetters(s.bareA[g.Start:g.End], s.bareB[g.ReplStart:g.ReplEnd])
		if n == 0 {
			break
		}
		s.emit(g.Start, n, g.ReplStart, m)
		g.Start, g.ReplStart = g.Start+n, g.ReplStart+m
	}
	s.pairAroundPins(g)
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

// maxPaired bounds the table in which pair weighs every choice.
const maxPaired = 1 << 16

// maxSketch is the most bytes, at each end of a line, that it is weighed by.
const maxSketch = 256

// sketch is what pair needs to know of a line, which it weighs many times.
type sketch struct {
	ends  string // bare, in lower case; empty if the line cannot be one that changed
	rival int    // the same for an old and a new line if the other side made that very change
}

// sketches returns one for each of a gap's old lines, and of its new ones.
func (s *scribe) sketches(g gap) (old, now []sketch) {
	ends := func(line string) string {
		if len(line) > 2*maxSketch {
			line = line[:maxSketch] + line[len(line)-maxSketch:]
		}
		return strings.ToLower(line)
	}
	old, now = make([]sketch, g.End-g.Start), make([]sketch, g.ReplEnd-g.ReplStart)
	numbers := map[string]int{}
	for i := g.Start; i < g.End; i++ {
		if line, changed := s.rival.changed[s.first+i]; changed {
			numbers[line] = cmp.Or(numbers[line], len(numbers)+1)
			old[i-g.Start].rival = numbers[line]
		}
		if _, moved := s.moves[i]; !moved {
			old[i-g.Start].ends = ends(s.bareA[i])
		}
	}
	for j := g.ReplStart; j < g.ReplEnd; j++ {
		now[j-g.ReplStart].rival = numbers[s.b[j]]
		if !s.arrived[j] && !s.rival.added[s.b[j]] {
			now[j-g.ReplStart].ends = ends(s.bareB[j])
		}
	}
	return old, now
}

// pair decides which of a gap's new lines are its old ones, changed. In a gap
// that is too large to weigh, the lines pair off in order.
func (s *scribe) pair(g gap) {
	n, m := g.End-g.Start, g.ReplEnd-g.ReplStart
	old, now := s.sketches(g)
	weight := func(i, j int) int { return likeness(old[i], now[j]) }
	var best []int // for the lines from i and j on, at i*(m+1)+j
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
		i, j = i+removed, j+added
	}
}

// likeness weighs the reading that a line became another. It is 0 if it cannot have.
func likeness(old, now sketch) int {
	const full = 1000
	x, y := old.ends, now.ends
	switch {
	case old.rival != 0 && old.rival == now.rival:
		return 2 * full
	case x == "" || y == "":
		return 0
	}
	head, tail := commonEnds(x, y)
	share := full * (head + tail) / min(len(x), len(y))
	return 1 + share*share/full/2 + full*(head+tail)/max(len(x), len(y))/2
}
