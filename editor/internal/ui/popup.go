package ui

import (
	"cmp"
	"slices"

	tea "charm.land/bubbletea/v2"
)

// Area tells a layer where it may draw. It is as wide as the Painter that comes with it.
type Area struct {
	// Height is how many rows, from the top of the screen, popups may cover.
	Height int
	// AlertRows is how many of those rows, at the bottom, show an alert. A layer that stays open for long leaves them free.
	AlertRows int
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
