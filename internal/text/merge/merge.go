// Package merge joins two texts that have grown from a common one and share no
// history of operations: the live text with a file that another program
// changed, or a host's with that of a guest whom it has lost track of.
//
// Neither side saw the other, so it works by whole lines, and never makes a line
// that nobody wrote, apart from its white space. A line that neither side deleted
// is in the result once: lines are matched by likeness, and a block in which that
// fails is one clash. It is pure.
package merge

import (
	"slices"
	"strings"

	"tted/buffer"
)

// Patch replaces whole lines. Its Text ends each of its own with a break, even
// the last line of a text.
type Patch struct {
	Line  int    `cbor:"1,keyasint"` // Line counts from 0.
	Lines int    `cbor:"2,keyasint"`
	Text  string `cbor:"3,keyasint"`
}

// Clash is some lines that both sides changed, or that one changed and the other
// deleted or moved. The result has the live side's.
type Clash struct {
	Line, Lines int     // Line and Lines are the range in the result. It is empty if the live side deleted the lines.
	Other       string  // Other is the other side's version.
	Place       int     // Place is the line of the result before which Other belongs.
	Back        []Patch // Back takes the other side's text back to the base here.
}

// ThreeWay returns live with what other has changed since base, and the clashes.
func ThreeWay(base, live, other *buffer.Buffer) (*buffer.Buffer, []Clash) {
	switch {
	case base.SameText(live):
		return other, nil
	case base.SameText(other) || live.SameText(other):
		return live, nil
	}
	result, shared := clean(base, live, other)
	if result != nil && shared == nil {
		return result, nil
	}
	base = closed(base)
	ours, theirs := scripts(base, closed(live), closed(other))
	m := merger{base: base}
	m.live, m.other = withoutDoubts(base, ours, theirs)
	if result != nil && !doubles(base, shared, ours, theirs) {
		return result, nil
	}
	m.holdMoves()
	for len(m.live)+len(m.other) > 0 {
		m.step()
	}
	m.finish()
	for i, moved := range m.moved {
		moved(&m.clashes[i])
	}
	return patched(base, m.patches), m.clashes
}

// closed returns a text with one more break, so that its last line is like any other.
func closed(text *buffer.Buffer) *buffer.Buffer {
	text = text.Snapshot()
	text.Insert(0, text.Len(), "\n")
	return text
}

// Patched returns a text with some patches, which may come in any order.
func Patched(text *buffer.Buffer, patches ...Patch) *buffer.Buffer {
	patches = slices.Clone(patches)
	slices.SortStableFunc(patches, func(a, b Patch) int { return 2*(a.Line-b.Line) + min(a.Lines, 1) - min(b.Lines, 1) })
	return patched(closed(text), patches)
}

// patched changes a closed text, and opens it again.
func patched(text *buffer.Buffer, patches []Patch) *buffer.Buffer {
	patch(text, patches)
	text.Delete(0, text.Len()-1, text.Len())
	return text
}

// patch applies patches that are in order.
func patch(text *buffer.Buffer, patches []Patch) {
	changes := make([]buffer.Change, len(patches))
	var done buffer.Offset
	for i, p := range patches {
		from := max(text.LineStart(p.Line), done)
		done = max(text.LineStart(p.Line+p.Lines), from)
		changes[i] = buffer.Change{From: from, To: done, Text: p.Text}
	}
	err := text.Apply(text.Plan(0, changes...))
	if err != nil {
		panic(err) // This cannot happen, as the edit was planned on this text.
	}
}

// merger walks down the base, with each side's edits that are still to come.
type merger struct {
	base        *buffer.Buffer
	live, other []*edit

	line    int // This is the next line of the base.
	grown   int // The result has this many more lines than the base, so far.
	added   added
	opened  [2]bool // These report whether the live side, and the other, removed the final break.
	patches []Patch
	clashes []Clash
	moved   map[int]func(*Clash) // Each function finishes a clash once every line has its place in the result.
}

// holdMoves keeps out the other side's copy of a line that it moved, if the live
// side has changed or moved that line too, or has deleted a line that the other changed.
func (m *merger) holdMoves() {
	m.moved = map[int]func(*Clash){}
	live := byOldLine(m.live)
	for _, e := range m.other {
		ours := live[e.from]
		switch {
		case ours == nil || e.movedTo == nil:
		case ours.movedTo != nil:
			e.movedTo.held = true
		case len(ours.new) == 0:
			e.movedTo.held = e.version() != bare(e.old[0])
		default:
			e.movedTo.held = ours.version() != bare(e.old[0])
		}
	}
}

// byOldLine returns the edits of one line each, by that line.
func byOldLine(edits []*edit) map[int]*edit {
	found := map[int]*edit{}
	for _, e := range edits {
		if len(e.old) == 1 {
			found[e.from] = e
		}
	}
	return found
}

// version returns what an edit makes of its old lines, wherever it puts them, without white space.
func (e *edit) version() string {
	if e.movedTo != nil {
		e = e.movedTo
	}
	return strings.Join(allBare(e.new), "")
}

// step merges the next addition, or the next edits that overlap.
func (m *merger) step() {
	otherNext := len(m.live) == 0 || len(m.other) > 0 && rank(m.other[0]) < rank(m.live[0])
	side, waiting := &m.live, &m.added.live
	if otherNext {
		side, waiting = &m.other, &m.added.other
	}
	next := (*side)[0]
	if next.from > m.line {
		m.flush()
		m.line = next.from
	}
	if next.adds() {
		if len(m.added.live)+len(m.added.other) == 0 {
			m.added.otherFirst = otherNext
		}
		*side, *waiting = (*side)[1:], append(*waiting, next)
		return
	}
	end, ours, theirs := next.to(), 0, 0
	for growing := true; growing; {
		switch {
		case ours < len(m.live) && m.live[ours].from < end:
			end, ours = max(end, m.live[ours].to()), ours+1
		case theirs < len(m.other) && m.other[theirs].from < end:
			end, theirs = max(end, m.other[theirs].to()), theirs+1
		default:
			growing = false
		}
	}
	m.settle(end, m.live[:ours], m.other[:theirs])
	m.live, m.other = m.live[ours:], m.other[theirs:]
}

// rank orders edits: by line, and an addition before an edit of the line below it.
func rank(e *edit) int { return 2*e.from + min(len(e.old), 1) }

// put replaces the next lines of the base.
func (m *merger) put(removed int, lines ...string) {
	m.patches = append(m.patches, Patch{m.line, removed, strings.Join(lines, "")})
	m.line, m.grown = m.line+removed, m.grown+len(lines)-removed
}

// flush puts in the added lines. They wait for a line that stays, as those on
// either side of a deleted one were added at the same place.
func (m *merger) flush() {
	for _, e := range m.added.live {
		e.landed = m.line + m.grown
	}
	for _, e := range m.added.other {
		e.landed = m.line + m.grown
	}
	below := m.line + m.grown
	for _, e := range m.added.order() {
		e.landed = m.line + m.grown
		m.put(0, e.new...)
	}
	for _, e := range m.added.other {
		if e.held {
			e.landed = below
		} else {
			below = min(max(below, e.landed+1), m.line+m.grown)
		}
	}
	m.added = added{}
}

// finish keeps the final break if the last line comes from a side that kept it.
func (m *merger) finish() {
	order, live := m.added.order(), m.added.live
	m.flush()
	if len(order) > 0 && m.opened[0] != m.opened[1] && m.opened[1] == slices.Contains(live, order[len(order)-1]) {
		m.put(0, "\n")
	}
}

// settle decides on the lines of the base up to end.
func (m *merger) settle(end int, ours, theirs []*edit) {
	old := linesOf(m.base, stretch{m.line, end})
	live, other := applied(old, m.line, ours), applied(old, m.line, theirs)
	if end == m.base.Lines()-1 && slices.Equal(old, []string{"\n"}) {
		m.opened = [2]bool{len(live) == 0, len(other) == 0}
	}
	result, ok := mergeLines(old, live, other)
	if len(theirs) == 1 && theirs[0].movedTo != nil && theirs[0].movedTo.held {
		// The copy that is held must be offered, unless it says nothing new.
		version := theirs[0].version()
		result, ok = live, version == ours[0].version() || len(live) == 0 && version == bare(old[0])
	}
	if len(result) > 0 || !ok {
		m.flush()
	}
	if !ok {
		result = live
		m.clash(old, live, other, ours[0], theirs[0])
	}
	m.put(len(old), result...)
}

// applied returns old, whose first line is the given one, after some edits.
func applied(old []string, first int, edits []*edit) (now []string) {
	next := 0
	for _, e := range edits {
		now = append(append(now, old[next:e.from-first]...), e.new...)
		next = e.to() - first
	}
	return append(now, old[next:]...)
}

func mergeLines(old, live, other []string) (result []string, ok bool) {
	spells := func(a, b []string) bool { return slices.Equal(allBare(a), allBare(b)) }
	reflows := func(a []string) bool { return strings.Join(allBare(a), "") == strings.Join(allBare(old), "") }
	switch {
	case slices.Equal(old, live):
		return other, true
	case slices.Equal(old, other) || slices.Equal(live, other):
		return live, true
	case len(old) == 1 && len(live) == 1 && len(other) == 1:
		line, ok := mergeLine(old[0], live[0], other[0])
		return []string{line}, ok
	case len(live) == 0 && reflows(other) || spells(old, other) || reflows(live) && reflows(other):
		return live, true
	case len(other) == 0 && reflows(live) || spells(old, live):
		return other, true
	}
	return nil, false
}

// clash records a clash at the current line, given each side's first edit in it.
func (m *merger) clash(old, live, other []string, ours, theirs *edit) {
	at := m.line + m.grown
	back := Patch{theirs.at - (theirs.from - m.line), len(other), strings.Join(old, "")}
	c := Clash{Line: at, Lines: len(live), Other: strings.Join(other, ""), Place: at + len(live), Back: []Patch{back}}
	last := len(m.clashes) - 1
	switch {
	case theirs.movedTo != nil && theirs.movedTo.held:
		to := theirs.movedTo
		c.Other, c.Back = to.new[0], append(c.Back, Patch{Line: to.at, Lines: 1})
		m.moved[last+1] = func(c *Clash) {
			c.Place = to.landed
			if ours.movedTo != nil {
				c.Line, c.Lines = ours.movedTo.landed, 1
			}
		}
	case ours.movedTo != nil && len(live) == 0:
		m.moved[last+1] = func(c *Clash) { c.Line, c.Lines = ours.movedTo.landed, 1 }
	case last >= 0 && m.moved[last] == nil && m.clashes[last].joins(c):
		m.clashes[last].join(c)
		return
	}
	m.clashes = append(m.clashes, c)
}

// maxJoined limits the bytes of a clash that is joined with its neighbour.
const maxJoined = 1 << 12

func (c *Clash) joins(next Clash) bool {
	back := c.Back[0]
	return c.Place == next.Line && back.Line+back.Lines == next.Back[0].Line && len(c.Other)+len(back.Text) < maxJoined
}

func (c *Clash) join(next Clash) {
	c.Lines, c.Other, c.Place = c.Lines+next.Lines, c.Other+next.Other, next.Place
	c.Back[0].Lines += next.Back[0].Lines
	c.Back[0].Text += next.Back[0].Text
}
