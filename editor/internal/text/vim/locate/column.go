package locate

import (
	"cmp"

	"tted/buffer"
	"tted/editor/internal/text/layout"
)

const defaultTabWidth = 8

// ruler measures the characters of a text in screen cells.
type ruler struct {
	*text
	metrics layout.Metrics
	widths  map[rune]int // widths remembers characters of one code point.
}

func newRuler(doc *buffer.Buffer, metrics layout.Metrics) *ruler {
	metrics.TabWidth = cmp.Or(metrics.TabWidth, defaultTabWidth)
	return &ruler{text: read(doc), metrics: metrics, widths: map[rune]int{}}
}

// width returns the cells of the character between two offsets, which starts in a column.
func (r *ruler) width(from, to buffer.Offset, column int) int {
	switch char := r.runeAt(from); {
	case char == '\t':
		return r.metrics.TabWidth - column%r.metrics.TabWidth
	case char >= ' ' && char <= '~' || char == '\n':
		return 1
	case to > from+1:
		return r.measure(from, to)
	default:
		if r.widths[char] == 0 {
			r.widths[char] = r.measure(from, to)
		}
		return r.widths[char]
	}
}

func (r *ruler) measure(from, to buffer.Offset) int {
	width := 0
	for _, glyph := range r.metrics.Each(r.doc.Slice(from, to)) {
		width += glyph.Width
	}
	return width
}

// Columns returns the first and last screen cells, from 0, of the character at
// a caret. A line's end has one cell.
func Columns(doc *buffer.Buffer, metrics layout.Metrics, at buffer.Offset) (first, last int) {
	r := newRuler(doc, metrics)
	for from := r.lineStart(at); ; {
		to := r.next(from)
		width := r.width(from, to, first)
		if to > at || to == from {
			return first, first + width - 1
		}
		first += width
		from = to
	}
}

// AtColumn returns the character of a line that covers a screen column, or the
// line's end if it is too short.
func AtColumn(doc *buffer.Buffer, metrics layout.Metrics, line, column int) buffer.Offset {
	if column >= EndColumn {
		return doc.LineEnd(line)
	}
	r := newRuler(doc, metrics)
	at := doc.LineStart(line)
	for covered := 0; !r.isLineEnd(at); {
		next := r.next(at)
		covered += r.width(at, next, covered)
		if covered > column {
			break
		}
		at = next
	}
	return at
}

// goal returns the request's goal, measuring the caret's column if none is set.
func (r Request) goal() Goal {
	if r.Goal.Set {
		return r.Goal
	}
	first, last := Columns(r.Doc, r.Metrics, r.At)
	// Vim's cursor is on a tab's last cell, unless it has moved back from a selection's anchor.
	if r.cursor().char() == '\t' && (r.Mode != Visual || r.At >= r.Anchor) {
		return Goal{Column: last, Set: true}
	}
	return Goal{Column: first, Set: true}
}

func screenColumn(r Request) Target {
	r.Goal = Goal{Column: r.count() - 1, Set: true}
	target := ToLine(r, r.line())
	target.Kind = Exclusive
	return target
}
