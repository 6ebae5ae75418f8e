package editor

import (
	"strconv"
	"strings"

	"tted/buffer"
	"tted/editor/internal/layout"
	"tted/editor/internal/motion"
	"tted/keymap"
)

// caret is where the user is, and how their next key will edit.
type caret struct {
	sel       buffer.Selection
	goal      int  // the column that going up and down aims for, or -1
	marking   bool // motions select
	overwrite bool
	group     group // what the last edit was, if the next may be undone with it
}

func (m *model) at() buffer.Offset { return m.text.ToView(m.sel.Caret) }

func rangeOf(text *buffer.Buffer, sel buffer.Selection) (from, to buffer.Offset) {
	return text.ToView(min(sel.Anchor, sel.Caret)), text.ToView(max(sel.Anchor, sel.Caret))
}

func (m *model) selected() (from, to buffer.Offset) { return rangeOf(m.text, m.sel) }

// selectionOf returns a selection that has no tombstones at its edges, so that
// what others insert there stays outside it.
func selectionOf(text *buffer.Buffer, anchor, caret buffer.Offset) buffer.Selection {
	sel := buffer.Selection{Anchor: text.ToModel(anchor), Caret: text.ToModel(caret)}
	if anchor < caret {
		sel.Anchor = text.ToModel(anchor+1) - 1
	} else if caret < anchor {
		sel.Caret = text.ToModel(caret+1) - 1
	}
	return sel
}

// place puts the caret somewhere at the user's wish, and brings the view to it.
func (m *model) place(sel buffer.Selection) {
	m.sel, m.goal, m.group = sel, -1, alone
	m.view.detached, m.pair.following = false, 0
	m.find.locating.stop()
}

// show is place for somewhere that may be far off, such as a match.
func (m *model) show(sel buffer.Selection) {
	m.place(sel)
	m.marking = false
	m.centerIfFar(m.at())
}

func (m *model) selectRange(anchor, caret buffer.Offset) { m.place(selectionOf(m.text, anchor, caret)) }

func (m *model) moveTo(at buffer.Offset) {
	m.selectRange(at, at)
	m.marking = false
}

func (m *model) selectAll() { m.selectRange(0, m.text.Len()) }

func (m *model) mark() {
	m.sel.Anchor, m.marking = m.sel.Caret, !m.marking
}

var motions = map[keymap.Action]func(*buffer.Buffer, buffer.Offset) buffer.Offset{
	keymap.Left: motion.Left, keymap.Right: motion.Right,
	keymap.WordLeft: motion.WordLeft, keymap.WordRight: motion.WordRight,
	keymap.LineStart: motion.Home, keymap.LineEnd: motion.End,
	keymap.ParagraphUp: motion.ParagraphUp, keymap.ParagraphDown: motion.ParagraphDown,
	keymap.FileStart: func(*buffer.Buffer, buffer.Offset) buffer.Offset { return 0 },
	keymap.FileEnd:   func(text *buffer.Buffer, _ buffer.Offset) buffer.Offset { return text.Len() },
}

func (m *model) move(action keymap.Action, selecting bool) {
	page := max(m.view.rows-1, 1)
	rows := map[keymap.Action]int{keymap.Up: -1, keymap.Down: 1, keymap.PageUp: -page, keymap.PageDown: page}[action]
	from, to := m.selected()
	at, goal := m.at(), -1
	switch {
	case from < to && !selecting && action == keymap.Left:
		at = from
	case from < to && !selecting && action == keymap.Right:
		at = to
	case rows != 0:
		if action == keymap.PageUp || action == keymap.PageDown {
			m.scrollBy(rows)
		}
		at, goal = m.rowsAway(at, rows)
	case motions[action] != nil:
		at = motions[action](m.text, at)
	default:
		return
	}
	if selecting {
		m.selectRange(m.text.ToView(m.sel.Anchor), at)
	} else {
		m.moveTo(at)
	}
	m.goal = goal
}

func (m *model) rowsAway(at buffer.Offset, n int) (to buffer.Offset, goal int) {
	row := m.layout.RowAt(at)
	if goal = m.goal; goal < 0 {
		goal = m.layout.Column(row, at)
	}
	switch next := m.layout.Step(row, n); {
	case next != row:
		return m.layout.OffsetAt(next, goal), goal
	case n < 0:
		return 0, goal
	}
	return m.text.Len(), goal
}

// goTo takes a line and a column from 1, and clamps both.
func (m *model) goTo(line, column int) {
	line = min(max(line, 1), m.text.Lines()) - 1
	start, end := m.text.LineStart(line), m.text.LineEnd(line)
	at, _ := layout.Around(m.text, start+min(buffer.Offset(max(column, 1)-1), end-start))
	m.show(selectionOf(m.text, at, at))
}

func (m *model) openGoTo() {
	m.ask(&prompt{label: "Go to line", hint: "line or line:column", accept: func(text string) {
		lineText, columnText, hasColumn := strings.Cut(strings.TrimSpace(text), ":")
		line, err := strconv.Atoi(lineText)
		column := 1
		if hasColumn && err == nil {
			column, err = strconv.Atoi(columnText)
		}
		if err == nil {
			m.goTo(line, column)
		} else if text != "" {
			m.complain("%q is not a line number", text)
		}
	}})
}

// How far a bracket's partner may be, to be shown and to be jumped to.
const (
	bracketShown = 1 << 14
	bracketJump  = 1 << 22
)

func (m *model) jumpToBracket() {
	if _, partner, ok := motion.Bracket(m.text, m.at(), bracketJump, m.quoted); ok {
		m.moveTo(partner)
	} else {
		m.say("no matching bracket here")
	}
}
