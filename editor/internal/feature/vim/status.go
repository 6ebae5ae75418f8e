package vim

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// notes puts the mode, a recording and the keys of an unfinished command on the status line.
func (m *modes) notes(theme *ui.Theme, _ *doc.Doc) []ui.Segment {
	if !m.active() {
		return nil
	}
	mode, pen := m.machine.Mode(), theme.Strong
	if mode == core.Normal {
		pen = theme.Muted
	}
	notes := []ui.Segment{{Rank: ui.RankAlways, Piece: ui.Piece{Text: mode.String(), Pen: pen}}}
	if register := m.machine.Recording(); register != 0 {
		notes = append(notes, ui.Segment{Rank: ui.RankMode, Piece: ui.Piece{Text: "recording @" + string(register), Pen: theme.Strong}})
	}
	return append(notes, ui.Segment{Rank: ui.RankMode, Piece: ui.Piece{Text: m.machine.Pending() + m.bindings.heldText()}})
}

// ShapeCursor implements feature.Modes. The shapes are Neovim's.
func (m *modes) ShapeCursor(cursor *tea.Cursor) {
	if !m.active() {
		return
	}
	cursor.Blink = false
	switch mode := m.machine.Mode(); {
	case mode == core.Insert:
		cursor.Shape = tea.CursorBar
	case mode == core.Replace, m.bindingMode() == "":
		cursor.Shape = tea.CursorUnderline
	default:
		cursor.Shape = tea.CursorBlock
	}
}

// Hints implements feature.Modes.
func (m *modes) Hints() []ui.KeyHint {
	if !m.active() {
		return nil
	}
	var hints []ui.KeyHint
	add := func(key, label string) { hints = append(hints, ui.KeyHint{Key: key, Label: label}) }
	switch mode := m.machine.Mode(); {
	case mode.IsTyping():
		add("Esc", "normal mode")
		add("Ctrl+N", "complete")
	case mode.IsVisual():
		add("Esc", "normal mode")
		add("y", "yank")
		add("d", "delete")
		add("c", "change")
		add("gc", "comment")
	default:
		add("i", "insert")
		add(":w", "save")
		add(":q", "quit")
		if !m.editor.Workspace.Project().Single {
			add(":open", "files")
		}
	}
	add(m.editor.UI.Hint(keymap.People), "people")
	add(m.editor.UI.Hint(keymap.Palette), "commands")
	return hints
}
