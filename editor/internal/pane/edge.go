package pane

import (
	"slices"

	"tted/keymap"
)

// AtEdge reports whether an action would take the main caret, or its line, past the start or the end of the text.
func (p *Pane) AtEdge(name keymap.Action) bool {
	among := func(actions ...keymap.Action) bool {
		return slices.ContainsFunc(actions, func(a keymap.Action) bool { return name == a || name == keymap.Selecting(a) })
	}
	text, caret := p.Text(), p.Caret()
	from, to := p.Selected()
	usesSelection := from < to && slices.Contains([]keymap.Action{
		keymap.Left, keymap.Right, keymap.Backspace, keymap.Delete, keymap.DeleteWordLeft, keymap.DeleteWordRight,
	}, name)
	switch {
	case usesSelection:
		return false
	case among(keymap.Left, keymap.WordLeft, keymap.ParagraphUp, keymap.Backspace, keymap.DeleteWordLeft):
		return caret == 0
	case among(keymap.Right, keymap.WordRight, keymap.ParagraphDown, keymap.Delete, keymap.DeleteWordRight):
		return caret == text.Len()
	case among(keymap.Up, keymap.PageUp):
		return p.view.lay().RowAt(caret) == p.view.lay().RowAt(0)
	case among(keymap.Down, keymap.PageDown):
		return p.view.lay().RowAt(caret) == p.view.lay().RowAt(text.Len())
	case name == keymap.LinesUp:
		return text.LineOf(from) == 0
	case name == keymap.LinesDown:
		return text.LineOf(max(to-1, from)) == text.Lines()-1
	}
	return false
}
