package editor

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

// draw returns the whole screen: the text, any alert, the status line, and a
// last row for hints and prompts. Menus and long questions cover the text's end.
func (m *model) draw() tea.View {
	rows, cursor := m.drawText()
	for _, line := range m.alertLines() {
		rows = append(rows, m.spread(m.theme.warn, []piece{{text: " " + line}}, nil))
	}
	var cover []string
	var last string
	x := -1
	switch o := m.overlay.(type) {
	case nil:
		last = m.drawHints()
	case *prompt:
		last, x = m.drawPrompt(o)
	case *question:
		cover, last, x = m.drawQuestion(o)
	case *menu:
		cover, last, x = m.drawMenu(o, len(rows))
	}
	cover = cover[max(len(cover)-len(rows), 0):]
	copy(rows[len(rows)-len(cover):], cover)
	rows = append(rows, m.drawStatus(), last)

	if extra := len(rows) - m.view.size.Height; extra > 0 && m.overlay != nil {
		rows = rows[extra:]
	} else if extra > 0 {
		rows = rows[:m.view.size.Height]
	}
	switch {
	case m.overlay != nil && x < 0:
		cursor = nil
	case m.overlay != nil:
		cursor = tea.NewCursor(min(x, m.view.size.Width-1), len(rows)-1)
	case cursor != nil && m.overwrite:
		cursor.Shape = tea.CursorUnderline
	}
	view := tea.View{Content: strings.Join(rows, "\n"), Cursor: cursor, AltScreen: true}
	// Among the invites, the terminal's own selection is of more use than clicks.
	if list, _ := m.overlay.(*menu); m.opts.Mouse && (list == nil || list.toggle != keymap.People) {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

// drawField returns a row with a label and typed text, and the cursor's column.
func (m *model) drawField(label string, f *field, placeholder, note string) (string, int) {
	width := m.view.size.Width
	left := piece{" " + m.fit(label, width/2) + ": ", m.theme.strong}
	chars, at := []rune(f.input.Value()), f.input.Position()
	before := m.metrics().Tail(string(chars[:at]), width-m.width(left)-1)
	value := piece{text: before + string(chars[at:])}
	if f.suggested {
		value.pen = m.theme.selection
	} else if len(chars) == 0 {
		value = piece{placeholder, m.theme.dim}
	}
	right := []piece{{note + " ", m.theme.dim}}
	if m.width(left, value, right[0])+2 > width {
		right = nil
	}
	return m.spread(pen{}, []piece{left, value}, right), m.width(left) + m.method.StringWidth(before)
}

func (m *model) drawPrompt(p *prompt) (string, int) {
	note := p.hint
	if p.note != nil {
		note = p.note()
	}
	return m.drawField(p.label, &p.field, p.placeholder, note)
}

func (m *model) drawQuestion(q *question) (cover []string, last string, x int) {
	var choices []piece
	for _, c := range q.choices {
		choices = append(choices, piece{" " + string(c.key), m.theme.strong}, piece{text: " " + c.label + " "})
	}
	choices = append(choices, piece{" " + m.hint(keymap.Close) + " cancel ", m.theme.dim})
	text := q.text
	if m.news.bad && m.news.message != "" {
		text = m.news.message + ". " + text
	}
	row := append([]piece{{" " + text + " ", m.theme.warn}}, choices...)
	if m.width(row...) >= m.view.size.Width {
		for _, line := range m.wrapped(text, m.view.size.Width-2) {
			cover = append(cover, m.spread(m.theme.warn, []piece{{text: " " + line}}, nil))
		}
		row = choices
	}
	return cover, m.spread(pen{}, row, nil), m.width(row...)
}

func (m *model) drawMenu(l *menu, room int) (cover []string, last string, x int) {
	var lines, ids []string
	var first, end int // the chosen item's lines
	for _, it := range l.matching() {
		drawn := m.drawItem(it, it.do != nil && it.id == l.chosen)
		if it.do != nil && it.id == l.chosen {
			first, end = len(lines), len(lines)+len(drawn)
		}
		lines, ids = append(lines, drawn...), append(ids, slices.Repeat([]string{it.id}, len(drawn))...)
	}
	height := min(max(len(lines), 1), room-1)
	if l.full {
		height = room - 1
	} else if l.filtered {
		height = min(10, room-1)
	}
	l.offset = max(min(max(l.offset, end-height), first-1, len(lines)-height), min(end-height, first), 0)
	l.onRow = map[int]string{}
	more := when(l.offset+height < len(lines), "↓ more ")
	cover = []string{m.spread(m.theme.bar, []piece{{" " + l.title, m.theme.strong}}, []piece{{text: more}})}
	for i := range height {
		if cover = append(cover, ""); l.offset+i < len(lines) {
			cover[i+1], l.onRow[room-height+i] = lines[l.offset+i], ids[l.offset+i]
		}
	}
	keys := "↑↓ choose  Enter do it  " + m.hint(keymap.Close) + " close"
	if !l.filtered {
		return cover, m.spread(pen{}, []piece{{" " + keys, m.theme.dim}}, nil), -1
	}
	last, x = m.drawField("Search", &l.field, "", keys)
	return cover, last, x
}

func (m *model) drawItem(it item, chosen bool) []string {
	const labelWidth = 40
	width := m.view.size.Width
	base, label, detail := pen{}, piece{text: "  " + it.label}, piece{it.detail + " ", m.theme.dim}
	switch {
	case chosen:
		base, label.text, detail.pen = m.theme.selection, "› "+it.label, pen{}
	case it.do == nil:
		label = piece{" " + it.label, m.theme.strong}
	}
	if it.person != nil {
		label.pen = m.theme.look(*it.person).ink
	}
	left, right := []piece{label}, []piece{{m.fit(" "+detail.text, width*2/3), detail.pen}}
	if gap := labelWidth + 2 - m.width(label); gap > 0 && labelWidth+2+m.width(detail) <= width {
		left, right = append(left, piece{text: strings.Repeat(" ", gap)}, detail), nil
	}
	lines := []string{m.spread(base, left, right)}
	for _, text := range it.below {
		if m.width(piece{text: text})+4 <= width {
			text = "    " + text
		}
		// Broken at the very edge and not indented, so that it copies whole.
		lines = append(lines, strings.Split(m.method.Hardwrap(m.metrics().Safe(text), width, true), "\n")...)
	}
	return lines
}
