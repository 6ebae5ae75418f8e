package ui

import (
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
)

// BoxPadding is how many columns the two sides of a box take.
const BoxPadding = 2

// boxPart says which row of a box is meant.
type boxPart int

const (
	boxTop boxPart = iota
	boxMiddle
	boxBottom
)

// boxKey is all that a row of a box depends on.
type boxKey struct {
	paint Painter
	part  boxPart
	row   string
}

// Box returns rows inside a border, as wide as the painter. The rows are drawn for a
// painter that is narrower by BoxPadding.
func (p Painter) Box(rows []string) []string {
	boxed := make([]string, 0, len(rows)+2)
	boxed = append(boxed, p.boxRow(boxTop, ""))
	for _, row := range rows {
		// Lip Gloss would pad a block of rows by its own measure, so it gets one at a time.
		boxed = append(boxed, p.boxRow(boxMiddle, row))
	}
	return append(boxed, p.boxRow(boxBottom, ""))
}

func (p Painter) boxRow(part boxPart, row string) string {
	return p.Theme.rows.boxed.get(boxKey{p, part, row}, func() string {
		padded := p.Narrowed(p.Width - BoxPadding).Pad(row)
		if part == boxMiddle {
			return p.Theme.box.BorderLeft(true).BorderRight(true).Render(padded)
		}
		rows := strings.Split(p.Theme.box.Render(padded), "\n")
		if part == boxTop {
			return rows[0]
		}
		return rows[len(rows)-1]
	})
}

// dialogBox is what a Menu or a List draws around its rows: a border with the title in
// it, any query above the rows, and key hints on the screen's last row.
type dialogBox struct {
	paint Painter
	area  Area
	title string
	hints []KeyHint

	// query is nil if the dialog has none.
	query *field
	label string
	// noSides leaves out the left and right border, so that long rows copy whole.
	noSides bool
}

// cramped reports that the screen has no room for a border. The query then goes on the last row.
func (b dialogBox) cramped() bool { return b.area.Height < 6 || b.paint.Width < 16 }

// inside returns the painter for the rows.
func (b dialogBox) inside() Painter {
	if b.noSides || b.cramped() {
		return b.paint
	}
	return b.paint.Narrowed(b.paint.Width - BoxPadding)
}

// maxRows returns how many rows fit.
func (b dialogBox) maxRows() int {
	switch {
	case b.cramped():
		return max(b.area.Height-1, 0)
	case b.query != nil:
		return b.area.Height - 3
	}
	return b.area.Height - 2
}

// draw returns the dialog, and where its rows lie. More says that further rows follow them.
func (b dialogBox) draw(rows []string, more bool) (drawn Drawn, body Popup) {
	p := b.paint
	drawn.Last = p.KeyHints(b.hints...)
	body = b.area.Docked(p, rows)
	if b.cramped() {
		title := p.Spread(p.Theme.Bar, []Piece{{" " + p.ShortenPaths(b.title, p.Width-2), p.Theme.Strong}}, nil)
		drawn.Popups = []Popup{b.area.Docked(p, append([]string{title}, rows...))}
		if b.query != nil {
			row, x := b.query.draw(p, b.label, "", "")
			drawn.Last, drawn.Cursor = row, tea.NewCursor(x, b.area.LastRow)
		}
		return drawn, body
	}

	body.Y-- // The bottom border is below it.
	if b.query != nil {
		row, x := b.query.draw(b.inside(), b.label, "", "")
		rows = append([]string{row}, rows...)
		drawn.Cursor = tea.NewCursor(x+1, body.Y-1)
	}
	box := b.area.Docked(p, b.withBorder(rows))
	title := p.Narrowed(p.Width - 6)
	drawn.Popups = []Popup{box, p.caption(title.Fit(title.ShortenPaths(b.title, title.Width), title.Width), p.Theme.Strong, 1, box.Y)}
	if more {
		const text = "↓ more"
		drawn.Popups = append(drawn.Popups, p.caption(text, p.Theme.Dim, p.Width-lipgloss.Width(text)-4, b.area.Height-1))
	}
	return drawn, body
}

func (b dialogBox) withBorder(rows []string) []string {
	if !b.noSides {
		return b.paint.Box(rows)
	}
	rule := b.paint.Theme.box.BorderTop(true).BorderBottom(true).Render(spaces(b.paint.Width))
	line, _, _ := strings.Cut(rule, "\n")
	return append(append([]string{line}, rows...), line)
}

// caption returns a few words that lie over a border.
func (p Painter) caption(text string, pen Pen, x, y int) Popup {
	piece := Piece{" " + text + " ", pen}
	return Popup{X: x, Y: y, Width: p.Measure(piece), Rows: []string{p.Row(piece)}}
}

// choiceRow returns a row of a Menu or a List. The chosen one is marked and highlighted.
func (p Painter) choiceRow(chosen bool, left, right []Piece) string {
	if !chosen {
		return p.Spread(Pen{}, append([]Piece{{Text: "   "}}, left...), right)
	}
	highlight := func(pieces []Piece) (highlighted []Piece) {
		for _, piece := range pieces {
			if !piece.Pen.hasBackground() {
				piece.Pen = piece.Pen.Under(p.Theme.Selection)
			}
			highlighted = append(highlighted, piece)
		}
		return highlighted
	}
	return p.Spread(p.Theme.Selection, append([]Piece{{Text: " › "}}, highlight(left)...), highlight(right))
}

// choiceIndent is how many columns choiceRow puts before a row.
const choiceIndent = 3
