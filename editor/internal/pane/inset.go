package pane

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
)

// Inset is rows that a pane shows between two lines of its text. They push the later lines
// down. The mouse knows nothing of them, so whoever sets an Inset must take its events.
type Inset interface {
	// Line returns the line that the rows lie above, or below.
	Line() (line int, below bool)
	// Rows returns at most room rows, and at least one. The text starts at column gutter.
	Rows(p ui.Painter, gutter, room int) []string
}

// SetInset shows an inset, or with nil none.
func (p *Pane) SetInset(inset Inset) { p.inset = inset }

// MakeRoom scrolls, if need be, so that so many rows fit from a position down.
func (v *Viewport) MakeRoom(at buffer.Offset, rows int) {
	top := v.topRow()
	spare := max(v.rows-rows, min(2, v.rows/4))
	if at < top.Start || at > v.layout.Step(top, spare).End {
		v.ScrollTo(at, min(spare, v.rows/3))
		v.detached = true // The caret may be far down in what the inset is about.
	}
}

// withInset puts the inset among a pane's rows, if its line is in view.
func (p *Pane) withInset(paint ui.Painter, rows []string, cursor *tea.Cursor) ([]string, *tea.Cursor) {
	if p.inset == nil {
		return rows, cursor
	}
	v := p.view
	line, below := p.inset.Line()
	y := slices.IndexFunc(v.shown, func(row layout.Row) bool { return row.Line == line && (below && row.Last || !below && row.First) })
	if y < 0 {
		return rows, cursor
	}
	if below {
		y++
	}
	room := v.rows - y
	inset := p.inset.Rows(paint.Narrowed(v.width), v.gutter, max(room-min(3, room/4), 1))
	if cursor != nil && cursor.Y >= y {
		cursor.Y += len(inset)
	}
	if cursor != nil && cursor.Y >= v.rows {
		cursor = nil
	}
	return slices.Insert(rows, y, inset...)[:v.rows], cursor
}
