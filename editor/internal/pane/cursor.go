package pane

import (
	"tted/buffer"
	"tted/editor/internal/text/edit"
)

// Cursor returns where the terminal's cursor shows. That is the main caret, unless PinCursor says otherwise.
func (p *Pane) Cursor() buffer.Offset {
	if p.cursorPin == nil {
		return p.Caret()
	}
	at, _ := p.cursorPin.Range()
	return at
}

// PinCursor keeps the cursor on the character at a position until the selections are next placed.
// With vim's keys the cursor is on a character, which may be anywhere in the selection.
func (p *Pane) PinCursor(at buffer.Offset) {
	character := edit.Select(p.Text(), at, min(at+1, p.Text().Len()))
	if p.cursorPin == nil {
		p.cursorPin = p.doc.Mark(character)
	}
	p.cursorPin.Set(character)
}

// UnpinCursor returns the cursor to the main caret.
func (p *Pane) UnpinCursor() {
	if p.cursorPin != nil {
		p.cursorPin.Release()
		p.cursorPin = nil
	}
}

// Adjust is PlaceAll for a correction that the user has not asked for. The view stays where it
// is, and goes on following anyone whom it follows.
func (p *Pane) Adjust(sels []buffer.Selection, main int) {
	sels, p.main = edit.Tidy(p.Text(), sels, main)
	p.sels.Set(sels...)
	p.UnpinCursor()
}

// Scroll moves the view down by some rows, or up, and the cursor by its own number of rows. The
// cursor goes further if it would leave the screen. Scroll reports whether either has moved.
func (p *Pane) Scroll(viewRows, cursorRows int) bool {
	v, from := p.view, p.Cursor()
	column, oldTop := style{pane: p}.Column(from), v.topRow()
	v.scrollBy(viewRows)
	l, top := &v.layout, v.topRow()
	row := l.Step(l.RowAt(from), cursorRows)
	if bottom := l.Step(top, v.rows-1); row.Start > bottom.Start {
		row = bottom
	} else if row.Start < top.Start {
		row = top
	}
	if row.Start > 0 && row.Start == p.Text().Len() { // Nothing follows the final line break.
		row = l.Step(row, -1)
	}
	p.MoveTo(l.OffsetAt(row, column))
	return top != oldTop || p.Caret() != from
}
