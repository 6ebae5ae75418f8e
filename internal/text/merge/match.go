package merge

import (
	"slices"
	"strconv"
	"strings"

	"tted/buffer"
)

// none is the line number that means no line.
const none = -1

// comparison is how one side differs from the base, whatever the other side did.
// Its lines are numbered from the start of the window.
type comparison struct {
	a, b         []string // These are the lines of the base, and of the side.
	bareA, bareB []string
	first        int // This is the number of the window's first line, in both texts.
	gaps         []gap
	blocks       []gap // A block is a run of gaps with only lines such as "}" between them, which may match by chance.

	became, was []int           // These are the sure matches within the gaps. They map each line of a to its line of b, and the reverse, or to none.
	lookalikes  map[int]stretch // This maps a line of a with no sure match to the lines of b, in other blocks, that it may be among.
}

func compare(base, side *buffer.Buffer) *comparison {
	c := &comparison{}
	c.first, c.a, c.b = window(base, side)
	c.bareA, c.bareB = allBare(c.a), allBare(c.b)
	c.gaps = c.differences()
	c.findBlocks()
	c.match()
	c.realign()
	c.matchEnds()
	return c
}

// matchEnds moves a deletion of the last lines up by one, if a blank line comes before it. The empty
// line that closes the side had matched that blank line, and not the one that closes the base.
func (c *comparison) matchEnds() {
	last := len(c.gaps) - 1
	if last < 0 {
		return
	}
	g := c.gaps[last]
	endDeleted := g.End == len(c.a) && g.ReplStart == len(c.b)
	if !endDeleted || g.Start == 0 || c.a[g.Start-1] != "\n" || c.a[g.End-1] != "\n" {
		return
	}
	if last > 0 && c.gaps[last-1].End >= g.Start-1 {
		return // No two gaps may touch.
	}
	c.gaps[last] = gap{g.Start - 1, g.End - 1, g.ReplStart - 1, g.ReplEnd - 1}
}

// differences returns where the lines differ in more than white space. After a
// formatter, lines such as "}" can match the wrong ones exactly, so the
// comparison that ignores white space is taken where it explains more.
func (c *comparison) differences() []gap {
	var found []gap
	exact := gaps(c.a, c.b)
	for _, outer := range exact {
		if outer.Start == outer.End || outer.ReplStart == outer.ReplEnd {
			found = append(found, outer)
			continue
		}
		for _, g := range gaps(c.bareA[outer.Start:outer.End], c.bareB[outer.ReplStart:outer.ReplEnd]) {
			found = append(found, g.within(outer))
		}
	}
	if size(found) == size(exact) || len(found) == 0 {
		return found
	}
	if loose := gaps(c.bareA, c.bareB); size(loose) < size(found) {
		return loose
	}
	return found
}

// findBlocks joins the gaps that no distinctive line parts: one with a word, that each text has once.
// Two gaps that each keep their length stay apart, since lines could have shifted between
// them only if the new text had little to do with the old. Along more gaps, one added
// line and one removed line are enough to shift all that lie between.
func (c *comparison) findBlocks() {
	if len(c.gaps) < 2 {
		c.blocks = slices.Clone(c.gaps)
		return
	}
	inA, inB := counted(c.bareA), counted(c.bareB)
	distinctive := func(line string) bool { return inA[line] == 1 && inB[line] == 1 && strings.ContainsFunc(line, inWord) }
	for _, g := range c.gaps {
		last := len(c.blocks) - 1
		if last < 0 || slices.ContainsFunc(c.bareA[c.blocks[last].End:g.Start], distinctive) {
			c.blocks = append(c.blocks, g)
			continue
		}
		c.blocks[last].End, c.blocks[last].ReplEnd = g.End, g.ReplEnd
	}
	var blocks []gap
	rest := c.gaps
	for _, block := range c.blocks {
		n, _ := slices.BinarySearchFunc(rest, block.End+1, func(g gap, end int) int { return g.End - end })
		if n > 2 || slices.ContainsFunc(rest[:n], func(g gap) bool { return g.End-g.Start != g.ReplEnd-g.ReplStart }) {
			blocks = append(blocks, block)
		} else {
			blocks = append(blocks, rest[:n]...)
		}
		rest = rest[n:]
	}
	c.blocks = blocks
}

// blockOf returns the block of a line of a that is in a gap.
func (c *comparison) blockOf(i int) int {
	n, _ := slices.BinarySearchFunc(c.blocks, i+1, func(g gap, end int) int { return g.End - end })
	return n
}

// pool is some lines of a, and some of b, that have no match yet. Both are in order.
type pool struct{ old, now []int }

func (p pool) empty() bool { return len(p.old) == 0 || len(p.now) == 0 }

func (p pool) within(g gap) pool {
	part := func(lines []int, from, to int) []int {
		start, _ := slices.BinarySearch(lines, from)
		end, _ := slices.BinarySearch(lines, to)
		return slices.Clone(lines[start:end])
	}
	return pool{part(p.old, g.Start, g.End), part(p.now, g.ReplStart, g.ReplEnd)}
}

// changedLines returns the lines in the gaps that have a word, less those that were only split or joined.
func (c *comparison) changedLines() (p pool) {
	worded := func(list []int, lines []string, from, to int) []int {
		for i := from; i < to; i++ {
			if strings.ContainsFunc(lines[i], inWord) {
				list = append(list, i)
			}
		}
		return list
	}
	for _, g := range c.gaps {
		g = c.pastReflows(g, func(gap) {})
		p.old = worded(p.old, c.bareA, g.Start, g.End)
		p.now = worded(p.now, c.bareB, g.ReplStart, g.ReplEnd)
	}
	return p
}

func (c *comparison) unmatched(p pool) pool {
	return pool{
		slices.DeleteFunc(p.old, func(i int) bool { return c.became[i] != none }),
		slices.DeleteFunc(p.now, func(j int) bool { return c.was[j] != none }),
	}
}

// match finds what became of the changed lines, from the strongest evidence to
// the weakest. It looks in the whole text first, since a line may have moved, and
// then in each block, where a line that the text repeats may be the only one.
func (c *comparison) match() {
	c.became, c.was = slices.Repeat([]int{none}, len(c.a)), slices.Repeat([]int{none}, len(c.b))
	p := matchEqual(c, c.changedLines(), func(line string) string { return line })
	p = matchEqual(c, p, spelling)
	if p.empty() {
		return
	}
	m := matcher{c, profiles(c.a, p.old), profiles(c.b, p.now)}
	p = m.matchAlike(p, m.alike)
	if p.empty() {
		return
	}
	old, now := indexOf(m.old, p.old), indexOf(m.now, p.now)
	closest := func(i, j int) bool {
		return m.resembles(i, j) && !now.hasCloser(m.old[i], j) && !old.hasCloser(m.now[j], i)
	}
	for _, block := range c.blocks {
		m.matchAlike(matchEqual(c, p.within(block), spelling), closest)
	}
	m.findLookalikes(c.unmatched(p))
}

// matchEqual matches the lines whose key each side of the pool has once, and returns the rest.
func matchEqual[K comparable](c *comparison, p pool, key func(bare string) K) pool {
	if p.empty() {
		return p
	}
	places := func(lines []int, text []string) map[K]int {
		found := make(map[K]int, len(lines))
		for _, line := range lines {
			k := key(text[line])
			if _, again := found[k]; again {
				line = none
			}
			found[k] = line
		}
		return found
	}
	added := places(p.now, c.bareB)
	for k, i := range places(p.old, c.bareA) {
		if j, ok := added[k]; ok && i != none && j != none {
			c.became[i], c.was[j] = j, i
		}
	}
	return c.unmatched(p)
}

// matcher matches lines by their words.
type matcher struct {
	*comparison
	old, now []profile // There is one for each line.
}

func profiles(text []string, lines []int) []profile {
	all := make([]profile, len(text))
	for _, line := range lines {
		all[line] = profileOf(text[line])
	}
	return all
}

// matchAlike matches the lines that are each surely the other's best, and returns the rest.
func (m matcher) matchAlike(p pool, alike func(i, j int) bool) pool {
	if p.empty() {
		return p
	}
	old, now := indexOf(m.old, p.old), indexOf(m.now, p.now)
	for _, i := range p.old {
		j, sure := now.best(m.old[i])
		if !sure || !alike(i, j) {
			continue
		}
		if back, sure := old.best(m.now[j]); sure && back == i {
			m.became[i], m.was[j] = j, i
		}
	}
	return m.unmatched(p)
}

func (m matcher) sameBlock(i, j int) bool {
	block := m.blocks[m.blockOf(i)]
	return block.ReplStart <= j && j < block.ReplEnd
}

// alike asks more of lines in different blocks, where a short line may be part of a long one by chance.
func (m matcher) alike(i, j int) bool {
	if m.sameBlock(i, j) {
		return m.old[i].overlaps(m.now[j])
	}
	return m.resembles(i, j)
}

func (m matcher) resembles(i, j int) bool { return m.old[i].resembles(m.now[j]) }

// findLookalikes notes where each line may have gone, unless its own block has a better candidate or the same one.
func (m matcher) findLookalikes(p pool) {
	if p.empty() || len(m.blocks) == 1 {
		return
	}
	m.lookalikes = map[int]stretch{}
	now := indexOf(m.now, p.now)
	for _, i := range p.old {
		found := slices.DeleteFunc(now.candidates(m.old[i]), func(c candidate) bool { return !m.old[i].overlaps(m.now[c.line]) })
		near := slices.DeleteFunc(slices.Clone(found), func(c candidate) bool { return !m.sameBlock(i, c.line) })
		found = slices.DeleteFunc(found, func(far candidate) bool {
			return slices.ContainsFunc(near, func(c candidate) bool { return c.score > far.score || m.bareB[c.line] == m.bareB[far.line] })
		})
		if len(found) > 0 {
			m.lookalikes[i] = stretch{found[0].line, found[len(found)-1].line + 1}
		}
	}
}

// tokens returns the lines of g for comparing, with the two lines of each match
// spelled the same. Any other line is as plain gives it.
func (c *comparison) tokens(g gap, plain func(bare string, ofBase bool) string) (a, b []string) {
	token := func(i int) string { return "\n" + strconv.Itoa(i) } // It cannot equal a bare line, which has no break.
	for i := g.Start; i < g.End; i++ {
		if c.became[i] == none {
			a = append(a, plain(c.bareA[i], true))
		} else {
			a = append(a, token(i))
		}
	}
	for j := g.ReplStart; j < g.ReplEnd; j++ {
		if c.was[j] == none {
			b = append(b, plain(c.bareB[j], false))
		} else {
			b = append(b, token(c.was[j]))
		}
	}
	return a, b
}

// realign compares a block again if a match leads from one of its gaps to another.
// The blank lines between restyled paragraphs, say, had then matched the wrong ones.
func (c *comparison) realign() {
	var found []gap
	rest := c.gaps
	for _, block := range c.blocks {
		n := 1 + slices.IndexFunc(rest, func(g gap) bool { return g.End == block.End && g.ReplEnd == block.ReplEnd })
		if n > 2 || slices.ContainsFunc(rest[:n], func(g gap) bool { return c.strays(g, block) }) {
			found = append(found, c.regapped(block)...)
		} else {
			found = append(found, rest[:n]...)
		}
		rest = rest[n:]
	}
	c.gaps = found
}

// strays reports whether a line of g was changed into one elsewhere in its block.
func (c *comparison) strays(g, block gap) bool {
	for i := g.Start; i < g.End; i++ {
		j := c.became[i]
		if block.ReplStart <= j && j < block.ReplEnd && (j < g.ReplStart || g.ReplEnd <= j) && c.bareA[i] != c.bareB[j] {
			return true
		}
	}
	return false
}

// regapped returns the gaps of a block when its matches are lined up. Lines that match but differ stay in gaps.
func (c *comparison) regapped(block gap) (found []gap) {
	add := func(g gap) {
		last := len(found) - 1
		switch {
		case last >= 0 && found[last].End == g.Start && found[last].ReplEnd == g.ReplStart:
			found[last].End, found[last].ReplEnd = g.End, g.ReplEnd
		case g.Start < g.End || g.ReplStart < g.ReplEnd:
			found = append(found, g)
		}
	}
	a, b := c.tokens(block, func(bare string, _ bool) string { return bare })
	i, j := block.Start, block.ReplStart
	for _, g := range append(gaps(a, b), gap{len(a), len(a), len(b), len(b)}) {
		g = g.within(block)
		for ; i < g.Start; i, j = i+1, j+1 {
			if c.bareA[i] != c.bareB[j] {
				add(gap{i, i + 1, j, j + 1})
			}
		}
		add(g)
		i, j = g.End, g.ReplEnd
	}
	return found
}
