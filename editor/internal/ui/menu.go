package ui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// Menu is a list to pick from. Its items are made afresh each time, and the
// choice is held by id, so a change in the list never moves it to another item.
type Menu struct {
	field
	Title    string
	Filtered bool          // typing narrows it
	Full     bool          // it takes the whole screen
	NoMouse  bool          // as in Drawn
	Toggle   keymap.Action // closes it again
	Again    func()        // what Toggle does instead, if set
	Items    func() []Item

	chosen string

	// As last drawn.
	offset, page int
	onRow        map[int]string
}

// Item is one line of a Menu. With no Do, it is a heading or a remark.
type Item struct {
	ID, Label, Detail string
	Below             []string // shown whole, however long
	Color             *int     // of the person that it stands for
	Do                func()
}

// Open opens a menu on its first item.
func (u *UI) Open(m *Menu) {
	m.field = newField()
	u.Show(m)
	m.step(0)
}

func (m *Menu) matching() []Item {
	items, words := m.Items(), strings.Fields(strings.ToLower(m.Value()))
	if len(words) == 0 {
		return items
	}
	items = slices.DeleteFunc(items, func(it Item) bool {
		text := strings.ToLower(it.ID + " " + it.Label + " " + it.Detail)
		return it.Do == nil || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
	rank := func(it Item) int { // a name, then the start of one, then the rest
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
	by := stepOf(press.Action, m.page)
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
	switch id, onItem := m.onRow[e.Y]; {
	case e.Button == tea.MouseWheelUp:
		m.step(-1)
	case e.Button == tea.MouseWheelDown:
		m.step(1)
	case click && onItem:
		m.chosen = id
		m.pick(u)
	case click && !m.Full:
		u.Show(nil)
	}
	return true
}

// Draw shows the items that fit, and any filter.
func (m *Menu) Draw(u *UI, p Painter, area Area) Drawn {
	room := area.Height
	var lines, ids []string
	var first, end int // the chosen item's lines
	for _, it := range m.matching() {
		chosen := it.Do != nil && it.ID == m.chosen
		drawn := it.draw(p, chosen)
		if chosen {
			first, end = len(lines), len(lines)+len(drawn)
		}
		lines = append(lines, drawn...)
		ids = append(ids, slices.Repeat([]string{it.ID}, len(drawn))...)
	}
	height := min(max(len(lines), 1), room-1)
	if m.Full {
		height = room - 1
	} else if m.Filtered {
		height = min(10, room-1)
	}
	m.offset = max(min(max(m.offset, end-height), first-1, len(lines)-height), min(end-height, first), 0)
	m.page, m.onRow = room-2, map[int]string{}
	more := When(m.offset+height < len(lines), "↓ more ")
	rows := make([]string, height+1)
	rows[0] = p.Spread(p.Theme.Bar, []Piece{{" " + m.Title, p.Theme.Strong}}, []Piece{{Text: more}})
	for i := range min(height, len(lines)-m.offset) {
		rows[i+1], m.onRow[room-height+i] = lines[m.offset+i], ids[m.offset+i]
	}
	drawn := Drawn{Popups: []Popup{area.Docked(p, rows)}, NoMouse: m.NoMouse}
	keys := "↑↓ choose  Enter do it  " + u.Hint(keymap.Close) + " close"
	if m.Filtered {
		last, x := m.row(p, "Search", "", keys)
		drawn.Last, drawn.Cursor = last, tea.NewCursor(x, area.LastRow)
	} else {
		drawn.Last = p.Row(Piece{" " + keys, p.Theme.Dim})
	}
	return drawn
}

func (it Item) draw(p Painter, chosen bool) []string {
	const labelWidth = 40
	base, label, detail := Pen{}, Piece{Text: "  " + it.Label}, Piece{it.Detail + " ", p.Theme.Dim}
	switch {
	case chosen:
		base, label.Text, detail.Pen = p.Theme.Selection, "› "+it.Label, Pen{}
	case it.Do == nil:
		label = Piece{" " + it.Label, p.Theme.Strong}
	}
	if it.Color != nil {
		label.Pen = p.Theme.Look(*it.Color).Ink
	}
	left, right := []Piece{label}, []Piece{{p.Fit(" "+detail.Text, p.Width*2/3), detail.Pen}}
	if gap := labelWidth + 2 - p.Measure(label); gap > 0 && labelWidth+2+p.Measure(detail) <= p.Width {
		left, right = append(left, Piece{Text: strings.Repeat(" ", gap)}, detail), nil
	}
	lines := []string{p.Spread(base, left, right)}
	for _, text := range it.Below {
		if p.Measure(Piece{Text: text})+4 <= p.Width {
			text = "    " + text
		}
		// Broken at the very edge and not indented, so that it copies whole.
		lines = append(lines, strings.Split(p.Method.Hardwrap(p.Safe(text), p.Width, true), "\n")...)
	}
	return lines
}
