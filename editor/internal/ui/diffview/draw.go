package diffview

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"tted/editor/internal/text/layout"
	"tted/editor/internal/text/syntax"
	"tted/editor/internal/ui"
)

// cell is a glyph of a wrapped line.
type cell struct {
	layout.Glyph
	part       int
	byte, char int // These say where in the line it starts.
}

// cells wraps a line at a width.
func (v *View) cells(text string, width int) iter.Seq[cell] {
	return func(yield func(cell) bool) {
		part, x, char := 0, 0, 0
		for at, g := range v.metrics.Each(text) {
			if g.Width > width {
				g.Text, g.Width = "…", 1
			}
			if x+g.Width > width {
				part, x = part+1, 0
			}
			if !yield(cell{g, part, at, char}) {
				return
			}
			x, char = x+g.Width, char+g.Chars
		}
	}
}

// sideWidth returns the width of a line with its gutter. The view's first column is the cursor's.
func (v *View) sideWidth() int {
	if v.split {
		return (v.width - 2) / 2
	}
	return v.width - 1
}

// textWidth returns what the label, the numbers and the sign leave of a side.
func (v *View) textWidth() int {
	gutter := v.diff.numberWidth + 3
	if !v.split {
		gutter += v.diff.numberWidth + 1
	}
	if v.diff.labelWidth > 0 {
		gutter += v.diff.labelWidth + 1
	}
	return max(v.sideWidth()-gutter, 1)
}

// parts returns how many rows of the screen a row takes.
func (v *View) parts(row int) int {
	last := 0
	r := v.rows()[row]
	for _, i := range [2]int{r.left, r.right} {
		if i == none || v.width == 0 {
			continue
		}
		for c := range v.cells(v.diff.lines[i].Text, v.textWidth()) {
			last = max(last, c.part)
		}
	}
	return last + 1
}

// Draw returns so many rows of the painter's width. The cursor is stronger in a view that has the focus.
func (v *View) Draw(p ui.Painter, height int, focused bool) []string {
	v.resize(p.Metrics, p.Width, height)
	drawn := make([]string, max(height, 0))
	if v.Empty() {
		return drawn
	}
	at, _ := v.step(v.cursor, -v.y)
	for y, moved := 0, 1; y < height && moved == 1; y++ {
		drawn[y] = p.Pad(v.drawRow(p, at, focused))
		at, moved = v.step(at, 1)
	}
	return drawn
}

func (v *View) drawRow(p ui.Painter, at position, focused bool) string {
	t, r := p.Theme, v.rows()[at.row]
	cursor, numbers := ui.Piece{Text: " "}, t.Dim
	if at == v.cursor {
		cursor = ui.Piece{Text: "›", Pen: t.Dim}
		if focused {
			cursor.Pen, numbers = t.Selection, t.Selection
		}
	}
	if r.heading() {
		return v.drawHeading(p, cursor, r.hunk)
	}
	c := p.Canvas()
	c.Put(cursor.Pen, cursor.Text, 1)
	if v.split {
		v.drawLine(&c, t, r.left, at.part, Removed, numbers)
		c.Put(t.Border, "│", 1)
	}
	v.drawLine(&c, t, r.right, at.part, Added, numbers)
	return c.String()
}

func (v *View) drawHeading(p ui.Painter, cursor ui.Piece, hunk int) string {
	t, h := p.Theme, v.diff.hunks[hunk]
	first := v.diff.lines[v.diff.firstChange(hunk)]
	pieces := []ui.Piece{cursor, {Text: "── ", Pen: t.Border}, {Text: fmt.Sprint("line ", first.new+1), Pen: t.Strong}}
	separator := " · "
	for _, author := range h.Authors {
		pieces = append(pieces, ui.Piece{Text: separator, Pen: t.Dim}, author.Piece(t))
		separator = ", "
	}
	pieces = append(pieces, ui.Piece{Text: ui.When(h.Note != "", " · "+h.Note) + " ", Pen: t.Dim})
	rule := strings.Repeat("─", max(p.Width-p.Measure(pieces...), 0))
	return p.Row(append(pieces, ui.Piece{Text: rule, Pen: t.Border})...)
}

// numbers returns a line's numbers. Side by side, it has only that of the side which shows lines of a kind.
func (v *View) numbers(l line, part int, side Kind) string {
	column := func(number int, has bool) string {
		return fmt.Sprintf("%*s ", v.diff.numberWidth, ui.When(has && part == 0, strconv.Itoa(number+1)))
	}
	before, after := column(l.old, l.Kind != Added), column(l.new, l.Kind != Removed)
	switch {
	case !v.split:
		return before + after
	case side == Removed:
		return before
	}
	return after
}

// drawLine draws one part of a line with its gutter, or blanks if there is no such part.
func (v *View) drawLine(c *ui.Canvas, t *ui.Theme, index, part int, side Kind, numberPen ui.Pen) {
	end := c.X() + v.sideWidth()
	if index == none {
		c.PadTo(end, ui.Pen{})
		return
	}
	l := v.diff.lines[index]
	pens, sign := ui.DiffPens{}, "  "
	switch l.Kind {
	case Added:
		pens, sign = t.Added, "+ "
	case Removed:
		pens, sign = t.Removed, "- "
	case Context:
	}
	if l.Faded {
		pens = ui.DiffPens{Sign: t.Dim}
	}
	if width := v.diff.labelWidth; width > 0 {
		start := c.X()
		label := v.metrics.Head(ui.When(part == 0, l.Label), width, "")
		c.Put(pens.Sign, label, v.metrics.Method.StringWidth(label))
		c.PadTo(start+width+1, ui.Pen{})
	}
	numbers := v.numbers(l, part, side)
	c.Put(numberPen, numbers, len(numbers))

	style, started := v.colors.of(index, l), part == 0
	if started {
		c.Put(pens.Line.Under(pens.Sign), sign, 2)
	}
	for cell := range v.cells(l.Text, v.textWidth()) {
		if cell.part > part {
			break
		}
		if cell.part < part {
			continue
		}
		if !started {
			c.Put(pens.Line.Under(t.Dim), "↪ ", 2)
			started = true
		}
		c.Put(style.penOf(t, pens, cell), cell.Text, cell.Width)
	}
	c.PadTo(end, pens.Line)
}

func (s lineStyle) penOf(t *ui.Theme, pens ui.DiffPens, c cell) ui.Pen {
	class := syntax.Text
	if c.char < len(s.classes) {
		class = s.classes[c.char]
	}
	pen := pens.Line.Under(t.Classes[class])
	if c.StandIn {
		pen = t.StandIn
	}
	if c.byte < len(s.changed) && s.changed[c.byte] {
		pen = pen.Under(pens.Word)
	}
	return pen
}
