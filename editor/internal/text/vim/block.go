package vim

import (
	"strings"

	"tted/buffer"
)

// maxBlockCarets bounds the rows of a block that are shown on each side of the caret.
const maxBlockCarets = 500

// blockRow is the part of one line that is in a block. A tab or a wide character may lie across an edge.
type blockRow struct {
	from, to           buffer.Offset // These hold every character that touches the block.
	innerFrom, innerTo buffer.Offset // These hold the characters that are wholly in it.
	before, after      int           // These count the columns of from to to that are outside it.
	lead, trail        int           // These count the columns in it that belong to cut characters.
	missing            int           // This counts the columns from the end of a short line to the block.
}

// blockRegion returns the block that has two characters at its corners.
func (x *executor) blockRegion(one, other buffer.Offset, toLineEnds bool) region {
	oneLeft, oneRight := x.columns(one)
	otherLeft, otherRight := x.columns(other)
	r := region{
		kind: Blockwise, visual: true,
		first: x.lineOf(min(one, other)), last: x.lineOf(max(one, other)),
		left: min(oneLeft, otherLeft), right: max(oneRight, otherRight),
	}
	r.start = x.atColumn(r.first, r.left)
	if toLineEnds {
		return x.widenToLineEnds(r)
	}
	return r
}

func (x *executor) widenToLineEnds(r region) region {
	r.toLineEnds, r.right = true, 0
	for line := r.first; line <= r.last; line++ {
		r.right = max(r.right, x.column(x.lineEnd(line)))
	}
	return r
}

func (x *executor) blockRow(r region, line int) blockRow {
	from, last := x.atColumn(line, r.left), x.atColumn(line, r.right)
	row := blockRow{from: from, to: x.next(last), innerFrom: from, innerTo: x.next(last)}
	firstLeft, firstRight := x.columns(from)
	if x.atLineEnd(from) {
		row.missing = r.left - firstLeft
		return row
	}
	if firstLeft < r.left {
		row.before = r.left - firstLeft
		row.lead = min(firstRight, r.right) - r.left + 1
		row.innerFrom = x.next(from)
	}
	if lastLeft, lastRight := x.columns(last); lastRight > r.right && !x.atLineEnd(last) {
		row.after = lastRight - r.right
		if last >= row.innerFrom {
			row.trail = r.right - lastLeft + 1
			row.innerTo = last
		}
	}
	return row
}

func (x *executor) blockSelections() (main Selection, others []Selection) {
	r := x.visualRegion()
	caretLine := x.line()
	onLeft := x.column(x.at) == r.left
	for line := max(r.first, caretLine-maxBlockCarets); line <= min(r.last, caretLine+maxBlockCarets); line++ {
		from, last := x.atColumn(line, r.left), x.atColumn(line, r.right)
		to := x.next(last)
		switch {
		case line == caretLine:
			main = Selection{x.at, min(from, x.at), max(to, x.at)}
		case from == to:
		case onLeft:
			others = append(others, Selection{from, from, to})
		default:
			others = append(others, Selection{last, from, to})
		}
	}
	return main, others
}

func (x *executor) blockContents(r region) Register {
	width := r.right - r.left + 1
	var rows []string
	for line := r.first; line <= r.last; line++ {
		row := x.blockRow(r, line)
		if row.missing > 0 {
			row.trail = width
		}
		rows = append(rows, spaces(row.lead)+x.slice(row.innerFrom, row.innerTo)+spaces(row.trail))
	}
	if r.toLineEnds && width > 1 {
		width--
	}
	return Register{Text: strings.Join(rows, "\n"), Kind: Blockwise, Width: width}
}

func (x *executor) blockDeletions(r region) (changes []buffer.Change) {
	for line := r.first; line <= r.last; line++ {
		row := x.blockRow(r, line)
		changes = append(changes, buffer.Change{From: row.from, To: row.to, Text: spaces(row.before + row.after)})
	}
	return changes
}

// gap is where text goes in to show at some column.
type gap struct {
	at            buffer.Offset
	before, after int  // These count the spaces that must go before and after the text.
	splitsTab     bool // The spaces replace a tab that lies across the column.
	short         bool // The line ends before the column.
}

func (x *executor) gapAt(line, column int) gap {
	g := gap{at: x.atColumn(line, column)}
	first, last := x.columns(g.at)
	g.before = column - first
	g.short = g.before > 0 && x.atLineEnd(g.at)
	if g.before > 0 && x.slice(g.at, g.at+1) == "\t" {
		g.splitsTab, g.after = true, last-column+1
	}
	return g
}

func (g gap) fill(text string) buffer.Change {
	c := insertAt(g.at, spaces(g.before)+text+spaces(g.after))
	if g.splitsTab {
		c.To++
	}
	return c
}

// blockCopy is a row of a block that gets a copy of what is typed in the first.
type blockCopy struct {
	end     mark
	gap     gap // This holds the padding that the row needs before its first text.
	padding int // This counts the spaces that the row has been given, which go if its text does.
	tab     gap // This is the row's first gap if that split a tab, which returns if the text goes.
}

// insertAtSelection is I or A in a visual mode.
func (x *executor) insertAtSelection(r region, c command) {
	switch {
	case r.kind != Blockwise && c.name == "I":
		x.startInsert(Insert, r.start, c.times())
	case r.kind != Blockwise:
		at := max(r.end, x.lineStart(r.last))
		if _, column := x.columns(at); column > 0 { // Vim appends, except in the first column.
			at = x.next(at)
		}
		x.startInsert(Insert, at, c.times())
	case c.name == "I":
		x.startInsert(Insert, r.start, c.times())
		x.copyInsertTo(r, r.left, false)
		x.insertion.returnColumn = r.left + 1
	default:
		x.appendToBlock(r, c.times())
	}
}

func (x *executor) appendToBlock(r region, count int) {
	g := x.gapAt(r.first, r.right+1)
	at := g.at
	switch {
	case r.toLineEnds:
	case g.short:
		if !x.apply(g.fill("")) {
			return
		}
		at = x.lineEnd(r.first)
	case g.before > 0:
		at = x.next(at)
	}
	x.startInsert(Insert, at, count)
	x.copyInsertTo(r, r.right+1, true)
	x.insertion.returnColumn = r.left + 1
}

// copyInsertTo has the insert that has just begun copied to a column of a block's other rows. Rows
// that end before that column are left out, unless it appends.
func (x *executor) copyInsertTo(r region, column int, appends bool) {
	for line := r.first + 1; line <= r.last; line++ {
		g := x.gapAt(line, column)
		if g.short && !appends {
			continue
		}
		if appends && r.toLineEnds {
			g = gap{at: x.lineEnd(line)}
		}
		x.marks().copies = append(x.marks().copies, blockCopy{end: markAfter(x.text(), g.at), gap: g})
	}
}

// updateCopies makes a block's other rows show what has been typed in its first. As in Vim, an insert
// that leaves the line is not copied.
func (x *executor) updateCopies() {
	copies := x.marks().copies
	if len(copies) == 0 {
		return
	}
	start := x.marks().insertStart.offset(x.text())
	typed := ""
	if start < x.at && x.lineOf(start) == x.line() {
		typed = x.slice(start, x.at)
	}
	old := x.insertion.copied
	if typed == old {
		return
	}
	step := rewrite(0, old, typed)
	erased := string([]rune(old)[min(int(step.From), len([]rune(old))):])
	changes := make([]buffer.Change, len(copies))
	for i, c := range copies {
		c.gap.at = c.end.offset(x.text())
		c.gap.splitsTab = c.gap.splitsTab && x.slice(c.gap.at, c.gap.at+1) == "\t"
		changes[i] = c.gap.fill(step.Text)
		gone := erased
		if typed == "" {
			gone = spaces(c.padding) + erased
		}
		if from := c.gap.at - length(gone); x.slice(from, c.gap.at) == gone {
			changes[i].From = from
		}
		if typed == "" && c.tab.splitsTab {
			changes[i] = x.rejoinTab(c, erased, changes[i])
		}
	}
	ends := make([]buffer.Offset, len(copies))
	var growth buffer.Offset
	for i, c := range changes {
		growth += length(c.Text) - (c.To - c.From)
		ends[i] = c.To + growth - buffer.Offset(copies[i].gap.after)
	}
	if !x.apply(changes...) {
		return
	}
	x.insertion.copied = typed
	for i, end := range ends {
		if changes[i].Text == "\t" && typed == "" {
			copies[i] = blockCopy{end: markAfter(x.text(), end-1), gap: copies[i].tab}
			continue
		}
		c := blockCopy{end: markAfter(x.text(), end), padding: copies[i].padding, tab: copies[i].tab}
		if copies[i].gap.splitsTab {
			c.tab = copies[i].gap
		}
		if copies[i].gap.short {
			c.padding = copies[i].gap.before
		}
		if typed == "" {
			c.gap, c.padding = gap{before: c.padding, short: true}, 0
		}
		copies[i] = c
	}
}

// rejoinTab returns the change that puts a row's tab back in place of its copied text and the spaces
// around that. If someone has edited those, it returns another change.
func (x *executor) rejoinTab(c blockCopy, copied string, otherwise buffer.Change) buffer.Change {
	before, after := spaces(c.tab.before)+copied, spaces(c.tab.after)
	from, to := c.gap.at-length(before), c.gap.at+length(after)
	if from < 0 || x.slice(from, to) != before+after {
		return otherwise
	}
	return buffer.Change{From: from, To: to, Text: "\t"}
}
