package ui

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// List is a query and its results, of which there may be very many. Only the rows
// that show are made.
type List struct {
	field
	Label  string
	Keys   []KeyHint
	Source Source
	// NoQuery leaves out the query. Typed is then given the text of each key.
	NoQuery bool
	Typed   func(text string)
	// Click, if it is set, is given a row that is clicked, in place of the Source's Accept.
	Click func(i int)
	// Preview, if it is set, returns at most so many rows to show below the list. A low screen has none.
	Preview func(p Painter, height int) []string

	chosen int

	// These describe the last frame: the first row that showed, where the rows lay, and the top of the box.
	offset int
	body   Popup
	top    int
}

// Source is what a List shows and tells.
type Source interface {
	Title() string
	Len() int
	// Row returns the two sides of a row, which is as wide as the painter.
	Row(p Painter, i int) (left, right []Piece)
	Changed(query string)
	// Accept is given the chosen row, or 0 if there are none. The list stays open unless Accept closes it.
	Accept(i int)
	// Cancel is called for Esc, or a click above the list. It too may close the list.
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

// step moves the choice. A step of one row wraps around the ends, and a longer one stops at them.
func (l *List) step(by int) {
	n := max(l.Source.Len(), 1)
	l.chosen = l.Chosen() + by
	if by == 1 || by == -1 {
		l.chosen = (l.chosen + n) % n
	}
	l.chosen = l.Chosen()
}

// SlowSource is a Source whose rows arrive some time after the query has changed.
type SlowSource interface {
	// Pending reports whether a row for the present query may be yet to come.
	Pending(row int) bool
}

// HandleKey takes every key. One that needs a row waits for it, and so do the keys after it.
func (l *List) HandleKey(u *UI, press keys.Press) bool {
	by := stepOf(press.Action, len(l.body.Rows))
	switch {
	case press.Cancels():
		u.ahead.GiveUp()
		l.Source.Cancel()
	case press.Accepts():
		l.withRow(u, l.chosen, func() { l.accept(u) })
	case press.Action == keymap.Indent && l.Source.Action(press.Action): // Otherwise, Tab steps.
	case by != 0:
		l.withRow(u, max(l.chosen+min(by, 1), 0), func() { l.move(u, by) })
	case press.Action != "" && l.Source.Action(press.Action):
	case l.NoQuery:
		l.Typed(press.Text())
	default:
		l.edited(l.press(press))
	}
	return true
}

// withRow calls do once a row has arrived, or it is known that it will not.
func (l *List) withRow(u *UI, row int, do func()) {
	slow, isSlow := l.Source.(SlowSource)
	if !isSlow {
		do()
		return
	}
	dialog := u.Dialog()
	ready := func() bool { return u.Dialog() != dialog || !slow.Pending(row) }
	u.ahead.When("searching", ready, func() {
		if u.Dialog() == dialog {
			do()
		} else {
			u.Decline("the list has closed")
		}
	})
}

func (l *List) accept(u *UI) {
	empty, dialog := l.Source.Len() == 0, u.Dialog()
	l.Source.Accept(l.Chosen())
	if empty && u.Dialog() == dialog && u.ahead.Awaited() == "" {
		u.Decline("there is nothing to choose")
	}
}

// HandlePaste adds the text to the query.
func (l *List) HandlePaste(text string) bool {
	l.edited(!l.NoQuery && l.insert(text))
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
	switch row := e.Y - l.body.Y; {
	case e.Button == tea.MouseWheelUp:
		l.step(-3)
	case e.Button == tea.MouseWheelDown:
		l.step(3)
	case click && l.body.Contains(e.X, e.Y) && l.offset+row < l.Source.Len():
		l.chosen = l.offset + row
		if l.Click != nil {
			l.Click(l.chosen)
		} else {
			l.Source.Accept(l.chosen)
		}
	case click && e.Y < l.top:
		l.Source.Cancel()
	}
	return true
}

// Draw shows the query and the rows that fit.
func (l *List) Draw(_ *UI, p Painter, area Area) Drawn {
	box := dialogBox{paint: p, area: area, title: l.Source.Title(), hints: l.Keys, query: &l.field, label: l.Label}
	if l.NoQuery {
		box.query = nil
	}
	n, chosen := l.Source.Len(), l.Chosen()
	height := min(max(area.Height*2/3-2, 10), box.maxRows())
	preview := l.previewRows(box)
	height = min(height, box.maxRows()-len(preview))
	l.offset = max(min(max(l.offset, chosen+1-height), chosen, n-height), 0)
	inside := box.inside()
	rows := make([]string, height)
	for y := range min(height, n-l.offset) {
		left, right := l.Source.Row(inside.Narrowed(inside.Width-choiceIndent), l.offset+y)
		rows[y] = inside.choiceRow(l.offset+y == chosen, left, right)
	}
	drawn, body := box.draw(append(rows, preview...), l.offset+height < n)
	body.Rows = rows
	l.body, l.top = body, drawn.Popups[0].Y
	return drawn
}

// previewRows returns a rule and the preview below it, or nothing if there is no room.
func (l *List) previewRows(box dialogBox) []string {
	const leastRoom, mostRows = 14, 15
	if l.Preview == nil || box.cramped() || box.maxRows() < leastRoom {
		return nil
	}
	p := box.inside()
	rows := make([]string, 1+min(box.maxRows()*2/5, mostRows))
	rows[0] = p.Row(Piece{strings.Repeat("─", p.Width), p.Theme.Border})
	copy(rows[1:], l.Preview(p, len(rows)-1))
	return rows
}

// move is step for a key, which fails if there are no rows.
func (l *List) move(u *UI, by int) {
	if l.Source.Len() == 0 {
		u.Decline("there is nothing to choose")
	}
	l.step(by)
}
