package ui

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// List is a query and its results, of which there may be very many. Only the rows
// that show are made.
type List struct {
	field
	Label, Keys string
	Source      Source

	chosen int

	// As last drawn.
	offset, top, height int
}

// Source is what a List shows and tells.
type Source interface {
	Title() string
	Len() int
	Row(p Painter, i int) (left, right []Piece)
	Changed(query string)
	// Accept takes a row, which is 0 if there are none. It closes the list if it wishes.
	Accept(i int)
	// Cancel does too.
	Cancel()
	Action(keymap.Action) (handled bool)
}

// OpenList opens a list with an empty query.
func (u *UI) OpenList(l *List) {
	l.field = newField()
	u.Show(l)
}

// Chosen returns the row that Enter would take.
func (l *List) Chosen() int { return max(min(l.chosen, l.Source.Len()-1), 0) }

// Choose moves to a row, which may be yet to come.
func (l *List) Choose(i int) { l.chosen = i }

// step goes round the ends a row at a time, and stops at them by the page.
func (l *List) step(by int) {
	n := max(l.Source.Len(), 1)
	l.chosen = l.Chosen() + by
	if by == 1 || by == -1 {
		l.chosen = (l.chosen + n) % n
	}
	l.chosen = l.Chosen()
}

// HandleKey takes every key.
func (l *List) HandleKey(_ *UI, press keys.Press) bool {
	by := stepOf(press.Action, l.height)
	switch {
	case press.Cancels():
		l.Source.Cancel()
	case press.Accepts():
		l.Source.Accept(l.Chosen())
	case by != 0:
		l.step(by)
	case press.Action != "" && l.Source.Action(press.Action):
	default:
		l.edited(l.press(press))
	}
	return true
}

// HandlePaste adds the text to the query.
func (l *List) HandlePaste(text string) bool {
	l.edited(l.insert(text))
	return true
}

func (l *List) edited(changed bool) {
	if changed {
		l.chosen = 0
		l.Source.Changed(l.Value())
	}
}

// HandleMouse takes every event.
func (l *List) HandleMouse(_ *UI, msg tea.MouseMsg) bool {
	e := msg.Mouse()
	_, click := msg.(tea.MouseClickMsg)
	switch row := e.Y - l.top; {
	case e.Button == tea.MouseWheelUp:
		l.step(-3)
	case e.Button == tea.MouseWheelDown:
		l.step(3)
	case click && row >= 0 && row < l.height && l.offset+row < l.Source.Len():
		l.chosen = l.offset + row
		l.Source.Accept(l.chosen)
	case click && row < -1:
		l.Source.Cancel()
	}
	return true
}

// Draw shows the query and the rows that fit.
func (l *List) Draw(_ *UI, p Painter, area Area) Drawn {
	room := area.Height
	n, chosen := l.Source.Len(), l.Chosen()
	l.height = min(max(room*2/3, 10), room-1)
	l.offset, l.top = max(min(max(l.offset, chosen+1-l.height), chosen, n-l.height), 0), room-l.height
	rows := make([]string, l.height+1)
	more := Piece{Text: When(l.offset+l.height < n, "↓ more ")}
	title := p.Brief(l.Source.Title(), p.Width-2-p.Measure(more))
	rows[0] = p.Spread(p.Theme.Bar, []Piece{{" " + title, p.Theme.Strong}}, []Piece{more})
	for y := range min(l.height, n-l.offset) {
		left, right := l.Source.Row(p, l.offset+y)
		base, mark := Pen{}, "  "
		if l.offset+y == chosen {
			base, mark = p.Theme.Selection, "› "
			for i := range left {
				left[i].Pen = left[i].Pen.Under(base)
			}
		}
		rows[y+1] = p.Spread(base, append([]Piece{{Text: mark}}, left...), right)
	}
	last, x := l.row(p, l.Label, "", l.Keys)
	return Drawn{Popups: []Popup{area.Docked(p, rows)}, Last: last, Cursor: tea.NewCursor(x, area.LastRow)}
}
