package pane

import (
	"tted/editor/internal/doc"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// Column is a part of the gutter. The columns are drawn in this order, from the left.
type Column int

// The columns.
const (
	SignColumn Column = iota
	AuthorColumn
	NumberColumn
	numColumns
)

// Gutter provides cells for a column at the left of the text. Several providers may share
// a column. It is as wide as the widest asks, and each row shows the first that has text.
type Gutter struct {
	Column Column
	Width  func(*doc.Doc) int
	// Draw returns the cell for one row. The pane makes its text safe, cuts it to the
	// column's width, and aligns it to the right.
	Draw func(ui.Painter, GutterCell) ui.Piece
	// Spills moves a cell that an earlier provider has taken to the space before the text.
	Spills bool
}

// GutterCell describes the row that a Gutter is asked to draw.
type GutterCell struct {
	layout.Row
	Doc *doc.Doc
	// CaretLine reports that the main caret is on the row's line.
	CaretLine bool
	// Untagged is a person on this row whose name did not fit after the text, or nil.
	Untagged *session.Person
}

// measureGutter works out the widths of the columns, and of the gutter with the space
// after it. A gutter that would take more than a quarter of the view is left out.
func (v *Viewport) measureGutter() {
	v.columnWidths = [numColumns]int{}
	for _, g := range v.config.Gutters {
		v.columnWidths[g.Column] = max(v.columnWidths[g.Column], g.Width(v.doc))
	}
	v.gutter = 1
	for _, width := range v.columnWidths {
		v.gutter += width
	}
	if v.gutter == 1 || v.width < 4*v.gutter {
		v.gutter = 0
	}
}

func (f *frame) drawGutter(row layout.Row, untagged *session.Person) string {
	v := f.view
	if v.gutter == 0 {
		return ""
	}
	cell := GutterCell{Row: row, Doc: v.doc, CaretLine: row.Line == f.caretLine, Untagged: untagged}
	c, end := f.Canvas(), 0
	var last ui.Piece // This goes in the space before the text.
	if v.left > 0 && row.End > row.Start {
		last = ui.Piece{Text: "‹", Pen: f.Theme.Dim}
	}
	for column, width := range v.columnWidths {
		if width == 0 {
			continue
		}
		piece, spilled := f.gutterPiece(Column(column), cell)
		if spilled.Text != "" {
			last = spilled
		}
		text := f.Head(piece.Text, width, "")
		textWidth := f.Method.StringWidth(text)
		end += width
		c.PadTo(end-textWidth, ui.Pen{})
		c.Put(piece.Pen, text, textWidth)
	}
	if last.Text != "" {
		text := f.Head(last.Text, 1, "")
		c.Put(last.Pen, text, f.Method.StringWidth(text))
	}
	c.PadTo(v.gutter, ui.Pen{})
	return c.String()
}

func (f *frame) gutterPiece(column Column, cell GutterCell) (piece, spilled ui.Piece) {
	for _, g := range f.view.config.Gutters {
		switch {
		case g.Column != column:
		case piece.Text == "":
			piece = g.Draw(f.Painter, cell)
		case g.Spills:
			spilled = g.Draw(f.Painter, cell)
		}
	}
	return piece, spilled
}
