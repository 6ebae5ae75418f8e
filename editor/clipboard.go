package editor

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/motion"
	"tted/editor/internal/tty"
	"tted/keymap"
	"tted/ttf"
)

// maxShared is the most, in bytes, that is sent to the terminal's clipboard.
// Terminals ignore much more, and sending it would stall a slow link.
const maxShared = 1 << 20

type clipboard struct {
	text  string
	lines bool // whole lines, which paste above the caret's
}

// keep puts text on the clipboard, or with more, adds it to what is there.
func (m *model) keep(from, to buffer.Offset, lines, more bool) bool {
	c := clipboard{lines: lines}
	if more {
		c.text = m.clip.text
	}
	if len(c.text)+int(to-from) > maxPaste {
		m.complain("that is over the limit of %d MiB; take it in parts", maxPaste>>20)
		return false
	}
	text := m.text.Slice(from, to)
	if lines && m.text.LineStart(m.text.LineOf(to)) != to || lines && from == to {
		text += "\n"
	}
	if c.text += text; c.text == "" {
		return false
	}
	if m.clip = c; len(c.text) <= maxShared {
		m.cmds = append(m.cmds, tea.SetClipboard(ttf.Plain(c.text)))
	} else {
		m.say("too long for the system clipboard; %s pastes it here", m.hint(keymap.Paste))
	}
	return true
}

func (m *model) copy() {
	from, to := m.selected()
	lines := from == to
	if lines {
		from, to = m.wholeLines()
	}
	if m.say("copied"); m.keep(from, to, lines, false) && m.marking {
		m.moveTo(m.at())
	}
}

func (m *model) cut() {
	if from, to := m.selected(); from == to {
		m.takeLines(false)
	} else if m.keep(from, to, false, false) {
		m.change(from, to, "", alone)
	}
}

func (m *model) cutLines() { m.takeLines(m.keyboard.last == keymap.CutLines) }

func (m *model) takeLines(more bool) {
	if from, to := m.wholeLines(); m.keep(from, to, true, more) {
		m.deleteLines()
	}
}

func (m *model) cutToEnd() {
	from := m.at()
	to := max(motion.End(m.text, from), motion.Right(m.text, from))
	if m.keep(from, to, false, m.keyboard.last == keymap.CutToEnd) {
		m.change(from, to, "", alone)
	}
}

func (m *model) paste() {
	from, to := m.selected()
	switch start := m.text.LineStart(m.text.LineOf(from)); {
	case m.clip.text == "":
		m.say("nothing has been copied here; your terminal's own paste key works too")
	case m.clip.lines && from == to:
		if m.change(start, start, m.clip.text, alone) {
			m.moveTo(m.at() + from - start)
		}
	default:
		m.insert(m.clip.text, alone)
	}
}

// onPaste takes a paste from the terminal.
func (m *model) onPaste(paste tty.Paste) {
	m.keyboard.presses++
	m.news.onKey()
	if paste.TooLong || len(paste.Text) > maxPaste {
		m.complain("the paste is over the limit of %d MiB, and was left out; paste it in parts", maxPaste>>20)
		return
	}
	text := strings.ReplaceAll(strings.ReplaceAll(paste.Text, "\r\n", "\n"), "\r", "\n")
	switch o := m.overlay.(type) {
	case nil:
		m.insert(string(ttf.FromUTF8([]byte(text))), alone)
	case *prompt:
		o.paste(m, text)
	}
}
