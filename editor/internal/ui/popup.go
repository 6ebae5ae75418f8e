package ui

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// Area tells a layer where it may draw. It is as wide as the Painter that comes with it.
type Area struct {
	// Height is how many rows, from the top of the screen, popups may cover.
	Height int
	// LastRow is the number of the row that shows Drawn.Last.
	LastRow int
	// Caret is the cursor of the text or the panel, or nil if it is out of view.
	Caret *tea.Cursor
}

// Drawn is what a layer shows.
type Drawn struct {
	// Popups lie over the text, and later ones over earlier ones.
	Popups []Popup
	// Last replaces the row of hints, unless it is empty.
	Last string
	// Cursor is the cursor's place on the screen, or nil to hide it. A layer that
	// leaves the cursor in the text returns Area.Caret.
	Cursor *tea.Cursor
	// NoMouse leaves the mouse to the terminal's own selection.
	NoMouse bool
}

// under returns what shows when another layer, top, lies over d.
func (d Drawn) under(top Drawn) Drawn {
	top.Popups = slices.Concat(d.Popups, top.Popups)
	top.Last = cmp.Or(top.Last, d.Last)
	return top
}

// Popup is a rectangle of the screen. Its rows come from a Painter, so they are
// safe for a terminal. A row that is shorter than Width is padded.
type Popup struct {
	X, Y, Width int
	Rows        []string
}

// Contains reports whether the popup covers a cell of the screen.
func (o Popup) Contains(x, y int) bool {
	return x >= o.X && x < o.X+o.Width && y >= o.Y && y < o.Y+len(o.Rows)
}

// Docked returns a popup of the full width at the bottom of the area. If there are
// too many rows, the last ones show.
func (a Area) Docked(p Painter, rows []string) Popup {
	rows = rows[max(len(rows)-a.Height, 0):]
	return Popup{Y: a.Height - len(rows), Width: p.Width, Rows: rows}
}

// AtCaret returns a popup just below the caret, or above it if more rows fit there.
// It never covers the caret's row, and it moves left to stay on the screen.
func (a Area) AtCaret(p Painter, width int, rows []string) Popup {
	var caret tea.Position
	if a.Caret != nil {
		caret = a.Caret.Position
	}
	popup := Popup{X: max(min(caret.X, p.Width-width), 0), Y: caret.Y + 1, Width: width}
	above, below := min(caret.Y, a.Height), max(a.Height-popup.Y, 0)
	if len(rows) <= below || below >= above {
		popup.Rows = rows[:min(len(rows), below)]
		return popup
	}
	popup.Rows = rows[:min(len(rows), above)]
	popup.Y = above - len(popup.Rows)
	return popup
}

// Compose lays popups over the rows of a frame, in place, and cuts off what lies
// outside it. Only the rows that popups cover are taken apart into cells.
func (p Painter) Compose(frame []string, popups []Popup) {
	top, bottom := len(frame), 0
	for _, popup := range popups {
		top, bottom = min(top, max(popup.Y, 0)), max(bottom, min(popup.Y+len(popup.Rows), len(frame)))
	}
	if top >= bottom {
		return
	}
	covered := frame[top:bottom]
	layers := []*lipgloss.Layer{layerOf(Popup{Width: p.Width, Rows: covered})}
	for i, popup := range popups {
		if len(popup.Rows) > 0 {
			layers = append(layers, layerOf(popup).X(popup.X).Y(popup.Y-top).Z(i+1))
		}
	}
	// Lip Gloss's own canvas always measures graphemes, and the terminal may not.
	cells := uv.NewScreenBuffer(p.Width, len(covered))
	cells.Method = p.Method
	lipgloss.NewCompositor(layers...).Draw(cells, cells.Bounds())
	for y := range covered {
		covered[y] = cells.Line(y).Render()
	}
}

// layerOf pads the first row, since a layer is as wide as Lip Gloss measures its widest row.
func layerOf(popup Popup) *lipgloss.Layer {
	rows := slices.Clone(popup.Rows)
	rows[0] += spaces(popup.Width - lipgloss.Width(rows[0]))
	return lipgloss.NewLayer(strings.Join(rows, "\n"))
}
