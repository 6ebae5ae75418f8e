package vim

import (
	"iter"
	"slices"
	"strings"

	"tted/buffer"
)

// blanksBetween returns the tabs and spaces that fill the columns from one up to another.
func (x *executor) blanksBetween(from, to int) string {
	style := x.ed.Indentation()
	tabs := to/style.TabWidth - from/style.TabWidth
	if !style.Tabs || tabs <= 0 {
		return spaces(to - from)
	}
	return strings.Repeat("\t", tabs) + spaces(to%style.TabWidth)
}

func (x *executor) indentOf(width int) string { return x.blanksBetween(0, width) }

func (x *executor) reindent(line, width int) buffer.Change {
	start := x.lineStart(line)
	return rewrite(start, x.slice(start, x.indentEnd(line)), x.indentOf(width))
}

// shift is > or <. Only with a selection does the count give the levels.
func (x *executor) shift(r region, c command) {
	levels, size := 1, x.ed.Indentation().Size
	if r.visual {
		levels = c.times()
	}
	if c.name == "<" {
		levels = -levels
	}
	if !x.fits(levels, size*(r.last-r.first+1)) {
		return
	}
	if r.lines() > quickLines {
		x.editInBackground(r, func(x *executor) iter.Seq[buffer.Change] { return x.shifts(r, levels*size) })
		return
	}
	changes := slices.Collect(x.shifts(r, levels*size))
	intoLine := r.start - x.lineStart(r.first)
	switch {
	case !x.apply(changes...):
	case r.kind == Blockwise:
		x.moveTo(min(x.lineStart(r.first)+intoLine, x.lineEnd(r.first)))
	default:
		x.moveTo(x.lineStart(r.first))
	}
}

// shifts yields the change to each line of a region that moves it right by some columns, or left.
func (x *executor) shifts(r region, columns int) iter.Seq[buffer.Change] {
	return func(yield func(buffer.Change) bool) {
		for line := r.first; line <= r.last; line++ {
			var change buffer.Change
			switch {
			case x.emptyLine(line):
			case r.kind == Blockwise:
				change = x.shiftRow(r, line, columns)
			default:
				change = x.reindent(line, x.column(x.indentEnd(line))+columns)
			}
			if !yield(change) {
				return
			}
		}
	}
}

// shiftRow widens or narrows the blanks at a block's left edge.
func (x *executor) shiftRow(r region, line, columns int) buffer.Change {
	row := x.blockRow(r, line)
	if row.missing > 0 {
		return buffer.Change{}
	}
	from := row.from
	if !x.blankAt(from) {
		from = row.innerFrom
	}
	to := x.blanksEnd(from)
	target := max(x.column(to)+columns, r.left)
	if columns > 0 {
		from = x.blanksStart(from)
		return rewrite(from, x.slice(from, to), x.blanksBetween(x.column(from), target))
	}
	from = min(max(from, x.atColumn(line, target)), to)
	return buffer.Change{From: from, To: to, Text: spaces(target - x.column(from))}
}
