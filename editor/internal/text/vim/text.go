package vim

import (
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/text/vim/locate"
	"tted/ttf"
)

// maxGrowth is the most bytes that a count may make one command add.
const maxGrowth = 16 << 20

func (x *executor) text() *buffer.Buffer { return x.ed.Text() }
func (x *executor) marks() *Marks        { return x.ed.Marks() }
func (x *executor) line() int            { return x.lineOf(x.at) }
func (x *executor) lastLine() int        { return locate.LastLine(x.text()) }

func (x *executor) lineOf(at buffer.Offset) int      { return x.text().LineOf(at) }
func (x *executor) lineStart(line int) buffer.Offset { return x.text().LineStart(line) }
func (x *executor) lineEnd(line int) buffer.Offset   { return x.text().LineEnd(line) }
func (x *executor) indentEnd(line int) buffer.Offset { return motion.IndentEnd(x.text(), line) }
func (x *executor) atLineEnd(at buffer.Offset) bool  { return at == x.lineEnd(x.lineOf(at)) }
func (x *executor) emptyLine(line int) bool          { return x.lineStart(line) == x.lineEnd(line) }

// inIndent reports whether only blanks come before a position in its line.
func (x *executor) inIndent(at buffer.Offset) bool { return at <= x.indentEnd(x.lineOf(at)) }

func (x *executor) next(at buffer.Offset) buffer.Offset     { return locate.Next(x.text(), at) }
func (x *executor) previous(at buffer.Offset) buffer.Offset { return locate.Previous(x.text(), at) }
func (x *executor) slice(from, to buffer.Offset) string     { return x.text().Slice(from, to) }

func (x *executor) firstNonBlank(line int) buffer.Offset { return locate.FirstNonBlank(x.text(), line) }

func (x *executor) blankAt(at buffer.Offset) bool {
	char := x.slice(at, at+1)
	return char == " " || char == "\t"
}

// blanksEnd returns the end of the blanks that start at a position.
func (x *executor) blanksEnd(at buffer.Offset) buffer.Offset {
	for x.blankAt(at) {
		at++
	}
	return at
}

// blanksStart returns the start of the blanks that end at a position.
func (x *executor) blanksStart(at buffer.Offset) buffer.Offset {
	for at > 0 && x.blankAt(at-1) {
		at--
	}
	return at
}

// terminated reports whether the text ends with a line break.
func (x *executor) terminated() bool { return x.lastLine() < x.text().Lines()-1 }

func (x *executor) metrics() layout.Metrics {
	return layout.Metrics{TabWidth: x.ed.Indentation().TabWidth}
}

// columns returns the first and the last screen column of the character at a position.
func (x *executor) columns(at buffer.Offset) (first, last int) {
	return locate.Columns(x.text(), x.metrics(), at)
}

func (x *executor) column(at buffer.Offset) int {
	first, _ := x.columns(at)
	return first
}

func (x *executor) atColumn(line, column int) buffer.Offset {
	return locate.AtColumn(x.text(), x.metrics(), line, column)
}

// goalColumn returns the column that j and k aim for. In normal mode the cursor is on a tab's last cell.
func (x *executor) goalColumn() int {
	if x.goal.Set {
		return x.goal.Column
	}
	first, last := x.columns(x.at)
	if x.slice(x.at, x.at+1) == "\t" && x.tabCell() == lastCell {
		return last
	}
	return first
}

// tabCell is the end of a tab on which the cursor is. As in Vim, it stays while the cursor and the text do.
type tabCell int

const (
	unknownCell tabCell = iota
	firstCell
	lastCell
)

func (x *executor) tabCell() tabCell {
	switch {
	case x.cell != unknownCell && !x.edited && x.at == x.marks().caret.offset(x.text()):
		return x.cell
	case x.mode == Normal || x.mode.IsVisual() && x.at > x.anchor():
		return lastCell
	}
	return firstCell
}

// noteCell follows a key that found the caret at a position.
func (x *executor) noteCell(from buffer.Offset) {
	if x.at != from || x.edited || x.mode.IsTyping() {
		x.cell = unknownCell
	}
	if !x.mode.IsTyping() && !x.goal.Set {
		x.cell = x.tabCell()
	}
}

// width returns the columns that a text of one line takes.
func (x *executor) width(text string) (columns int) {
	for _, glyph := range x.metrics().Each(text) {
		columns += glyph.Width
	}
	return columns
}

// fits reports whether count times some bytes may be added, and says so if not.
func (x *executor) fits(count, bytes int) bool {
	if count > 1 && bytes > maxGrowth/count {
		x.refuse("That count would add over %d MiB: use a smaller one", maxGrowth>>20)
	}
	return !x.failed
}

func length(text string) buffer.Offset { return buffer.Offset(ttf.Count(text)) }
func spaces(count int) string          { return strings.Repeat(" ", max(count, 0)) }

func insertAt(at buffer.Offset, text string) buffer.Change {
	return buffer.Change{From: at, To: at, Text: text}
}

// rewrite returns the change that turns old, which starts at a position, into text. It leaves alone
// the start that the two share.
func rewrite(at buffer.Offset, old, text string) buffer.Change {
	for old != "" && text != "" {
		size := ttf.Skip(old, 1)
		if old[:size] != text[:ttf.Skip(text, 1)] {
			break
		}
		at, old, text = at+1, old[size:], text[size:]
	}
	return buffer.Change{From: at, To: at + length(old), Text: text}
}
