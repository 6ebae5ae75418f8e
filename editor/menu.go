package editor

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

// menu is a list to pick from. Its items are made afresh each time, and the
// choice is held by id, so a change in the list never moves it to another item.
type menu struct {
	field
	title    string
	filtered bool          // typing narrows it
	full     bool          // it takes the whole screen
	toggle   keymap.Action // closes it again
	items    func() []item
	again    func() // what toggle does instead, if set
	chosen   string

	// As last drawn.
	offset int
	onRow  map[int]string
}

// item with no do is a heading or a remark.
type item struct {
	id, label, detail string
	below             []string // shown whole, however long
	person            *Person
	do                func()
}

func (m *model) open(list *menu) {
	list.field, m.overlay = newField(), list
	list.step(0)
}

func (l *menu) matching() []item {
	items, words := l.items(), strings.Fields(strings.ToLower(l.input.Value()))
	if len(words) == 0 {
		return items
	}
	items = slices.DeleteFunc(items, func(it item) bool {
		text := strings.ToLower(it.id + " " + it.label + " " + it.detail)
		return it.do == nil || slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
	rank := func(it item) int { // a name, then the start of one, then the rest
		name := strings.Join(words, "-")
		return slices.Index([]bool{it.id == name, strings.HasPrefix(it.id, name), true}, true)
	}
	slices.SortStableFunc(items, func(a, b item) int { return rank(a) - rank(b) })
	return items
}

func (l *menu) step(by int) {
	items := slices.DeleteFunc(l.matching(), func(it item) bool { return it.do == nil })
	if len(items) > 0 {
		at := slices.IndexFunc(items, func(it item) bool { return it.id == l.chosen })
		l.chosen = items[min(max(at+by, 0), len(items)-1)].id
	}
}

func (l *menu) pick(m *model) {
	for _, it := range l.matching() {
		if it.id == l.chosen && it.do != nil {
			m.overlay = nil
			it.do()
			return
		}
	}
}

func (l *menu) key(m *model, key tea.KeyPressMsg, action keymap.Action) {
	page := max(m.view.rows-2, 1)
	by := map[keymap.Action]int{
		keymap.Up: -1, keymap.Down: 1, keymap.Outdent: -1, keymap.Indent: 1, keymap.PageUp: -page, keymap.PageDown: page,
	}[action]
	switch {
	case action == l.toggle && l.again != nil:
		l.again()
	case cancels(key, action) || action != "" && action == l.toggle:
		m.overlay = nil
	case action == keymap.Newline || key.Code == tea.KeyEnter:
		l.pick(m)
	case by != 0:
		l.step(by)
	case !l.filtered && typed(key) != "":
		// Typing was meant for the text, so it goes there, and picks nothing.
		m.overlay = nil
		m.typeText(typed(key))
	case l.filtered && l.take(m, key, action):
		l.chosen = ""
		l.step(0)
	}
}

func (l *menu) mouse(m *model, msg tea.MouseMsg) {
	e := msg.Mouse()
	_, click := msg.(tea.MouseClickMsg)
	switch id, onItem := l.onRow[e.Y]; {
	case e.Button == tea.MouseWheelUp:
		l.step(-1)
	case e.Button == tea.MouseWheelDown:
		l.step(1)
	case click && onItem:
		l.chosen = id
		l.pick(m)
	case click && !l.full:
		m.overlay = nil
	}
}

// actionItems lists the actions that this user has, from the live keymap.
func (m *model) actionItems(headings bool) (items []item) {
	group := ""
	for _, b := range m.opts.Keys.Bindings() {
		if m.remote && (b.Action == keymap.SaveAs || b.Action == keymap.InsertFile || b.Action == keymap.Suspend) {
			continue
		}
		if headings && b.Group != group {
			group, items = b.Group, append(items, item{label: b.Group})
		}
		keys := keymap.Label(strings.Join(b.Keys[:min(len(b.Keys), 2)], ", "))
		items = append(items, item{id: string(b.Action), label: b.Help, detail: keys, do: func() { m.do(b.Action) }})
	}
	return items
}

func (m *model) openHelp() {
	m.open(&menu{title: "Help", filtered: true, full: true, toggle: keymap.Help, items: func() []item { return m.actionItems(true) }})
}

func (m *model) openPalette() {
	m.open(&menu{title: "Command", filtered: true, toggle: keymap.Palette, items: func() []item { return m.actionItems(false) }})
}
