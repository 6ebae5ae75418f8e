package ui

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/viewport"
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// Menu is a list to pick from. Its items are made afresh each time, and the
// choice is held by id, so a change in the list never moves it to another item.
type Menu struct {
	field
	Title string
	Items func() []Item
	// Filtered adds a query that narrows the items, and Full has the menu cover all of the text.
	Filtered, Full bool
	// NoMouse leaves the mouse to the terminal, so that the user can select the menu's text.
	NoMouse bool
	// Toggle is the action that closes the menu. If Again is set, the action calls that instead.
	Toggle keymap.Action
	Again  func()

	chosen   string
	viewport viewport.Model

	// These describe the last frame: where the rows lay, and the id of the item on each line.
	body Popup
	ids  []string
}

// Item is one line of a Menu. With no Do, it is a heading or a remark.
type Item struct {
	ID, Label, Detail string
	// Keys is the keys that do the same as the item. It shows in place of Detail.
	Keys string
	// Below is more lines, which are shown whole however long they are.
	Below []string
	// Color is the colour number of the person that the item stands for, if any.
	Color *int
	Do    func()
}

// Open opens a menu on its first item.
func (u *UI) Open(m *Menu) {
	m.field, m.viewport = newField(), viewport.New()
	u.Show(m)
	m.step(0)
}

func (m *Menu) matching() []Item {
	items, words := m.Items(), strings.Fields(strings.ToLower(m.Value()))
	if len(words) == 0 {
		return items
	}
	items = slices.DeleteFunc(items, func(it Item) bool {
		text := strings.ToLower(it.ID + " " + it.Label + " " + it.Detail + " " + it.Keys)
		return it.Do == nil || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
	rank := func(it Item) int { // The exact name comes first, and then names that start so.
		name := strings.Join(words, "-")
		return slices.Index([]bool{it.ID == name, strings.HasPrefix(it.ID, name), true}, true)
	}
	slices.SortStableFunc(items, func(a, b Item) int { return rank(a) - rank(b) })
	return items
}

func (m *Menu) step(by int) {
	items := slices.DeleteFunc(slices.Clone(m.matching()), func(it Item) bool { return it.Do == nil })
	if len(items) > 0 {
		at := slices.IndexFunc(items, func(it Item) bool { return it.ID == m.chosen })
		m.chosen = items[min(max(at+by, 0), len(items)-1)].ID
	}
}

func (m *Menu) pick(u *UI) {
	for _, it := range m.matching() {
		if it.ID == m.chosen && it.Do != nil {
			u.Show(nil)
			it.Do()
			return
		}
	}
}

// stepOf returns how many rows an action moves the choice by.
func stepOf(action keymap.Action, page int) int {
	page = max(page, 1)
	return map[keymap.Action]int{
		keymap.Up: -1, keymap.Down: 1, keymap.Outdent: -1, keymap.Indent: 1, keymap.PageUp: -page, keymap.PageDown: page,
	}[action]
}

// HandleKey takes every key, except that typing closes a menu that has no filter.
func (m *Menu) HandleKey(u *UI, press keys.Press) bool {
	by := stepOf(press.Action, m.viewport.Height()-1)
	toggles := press.Action != "" && press.Action == m.Toggle
	switch {
	case toggles && m.Again != nil:
		m.Again()
	case toggles || press.Cancels():
		u.Show(nil)
	case press.Accepts():
		m.pick(u)
	case by != 0:
		m.step(by)
	case m.Filtered:
		m.edited(m.press(press))
	case press.Action == keymap.LineStart || press.Action == keymap.FileStart:
		m.step(-len(m.Items()))
	case press.Action == keymap.LineEnd || press.Action == keymap.FileEnd:
		m.step(len(m.Items()))
	case press.Text() != "":
		// Typing was meant for the text, so it goes there, and picks nothing.
		u.Show(nil)
		return false
	}
	return true
}

// HandlePaste adds the text to the filter, or drops it if there is none.
func (m *Menu) HandlePaste(text string) bool {
	if m.Filtered {
		m.edited(m.insert(text))
	}
	return true
}

func (m *Menu) edited(changed bool) {
	if changed {
		m.chosen = ""
		m.step(0)
	}
}

// HandleMouse takes every event.
func (m *Menu) HandleMouse(u *UI, msg tea.MouseMsg) bool {
	e := msg.Mouse()
	_, click := msg.(tea.MouseClickMsg)
	line := m.viewport.YOffset() + e.Y - m.body.Y
	switch {
	case e.Button == tea.MouseWheelUp:
		m.step(-1)
	case e.Button == tea.MouseWheelDown:
		m.step(1)
	case click && m.body.Contains(e.X, e.Y) && line < len(m.ids):
		m.chosen = m.ids[line]
		m.pick(u)
	case click && !m.Full:
		u.Show(nil)
	}
	return true
}

// Draw shows the items that fit, and any filter.
func (m *Menu) Draw(u *UI, p Painter, area Area) Drawn {
	box := dialogBox{paint: p, area: area, title: m.Title, noSides: m.NoMouse}
	box.hints = []KeyHint{{"↑↓", "choose"}, {"Enter", "do it"}, {u.Hint(keymap.Close), "close"}}
	if m.Filtered {
		box.query, box.label = &m.field, "Search"
	}
	inside := box.inside()
	items := m.matching()
	lines, starts, first, end := m.layOut(inside, items)
	height := min(max(len(lines), 1), box.maxRows())
	if m.Full {
		height = box.maxRows()
	} else if m.Filtered {
		height = min(10, box.maxRows())
	}

	v := &m.viewport
	v.SetWidth(inside.Width)
	v.SetHeight(height)
	v.SetContentLines(lines)
	// The chosen item shows whole if it can, and so does the line above it, which may be its heading.
	lowest, highest := min(end-height, first), max(first-1, min(end-height, first))
	v.SetYOffset(min(max(v.YOffset(), lowest), highest))
	for i, it := range items {
		if y := starts[i]; y >= v.YOffset() && y < v.YOffset()+height {
			lines[y] = it.firstLine(inside, m.isChosen(it))
		}
	}
	v.SetContentLines(lines)
	rows := strings.Split(v.View(), "\n")[:height]
	for i, row := range rows {
		rows[i] = inside.Pad(row)
	}

	drawn, body := box.draw(rows, !v.AtBottom())
	m.body, drawn.NoMouse = body, m.NoMouse
	return drawn
}

func (m *Menu) isChosen(it Item) bool { return it.Do != nil && it.ID == m.chosen }

// layOut returns the lines of some items, the line that each item starts on, and the range of the
// chosen item's lines. It leaves each item's first line empty, since only those in view need styling.
func (m *Menu) layOut(p Painter, items []Item) (lines []string, starts []int, first, end int) {
	m.ids = m.ids[:0]
	for _, it := range items {
		start := len(lines)
		starts = append(starts, start)
		lines = append(lines, "")
		lines = append(lines, it.linesBelow(p)...)
		if m.isChosen(it) {
			first, end = start, len(lines)
		}
		for range len(lines) - start {
			m.ids = append(m.ids, it.ID)
		}
	}
	return lines, starts, first, end
}

func (it Item) firstLine(p Painter, chosen bool) string {
	if it.Do == nil {
		return p.Spread(Pen{}, []Piece{{" " + it.Label, p.Theme.Strong}}, []Piece{{it.Detail + " ", p.Theme.Dim}})
	}
	left, right := it.pieces(p.Narrowed(p.Width - choiceIndent))
	return p.choiceRow(chosen, left, right)
}

func (it Item) linesBelow(p Painter) (lines []string) {
	for _, text := range it.Below {
		if indent := choiceIndent + 2; p.Measure(Piece{Text: text})+indent <= p.Width {
			text = spaces(indent) + text
		}
		// A long line is broken at the very edge and not indented, so that it copies whole.
		lines = append(lines, strings.Split(p.Method.Hardwrap(p.Safe(text), p.Width, true), "\n")...)
	}
	return lines
}

// pieces puts the detail in a column after the labels, or just after a label that is longer.
// If it does not fit there, it goes at the right.
func (it Item) pieces(p Painter) (left, right []Piece) {
	const labelWidth = 40
	if it.Color != nil && !p.Theme.Plain {
		left = []Piece{{"  ", p.Theme.Person(*it.Color).Tag}, {Text: " "}}
	}
	left = append(left, Piece{Text: it.Label})
	detail := Piece{it.Detail + " ", p.Theme.Dim}
	if it.Keys != "" {
		detail = Piece{it.Keys + " ", p.Theme.Accent}
	}
	width := p.Measure(left...)
	if gap := max(labelWidth-width, 2); width+gap+p.Measure(detail) <= p.Width {
		return append(left, Piece{Text: spaces(gap)}, detail), nil
	}
	return left, []Piece{{p.Fit(" "+detail.Text, p.Width*2/3), detail.Pen}}
}
