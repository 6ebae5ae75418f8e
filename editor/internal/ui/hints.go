package ui

import (
	"slices"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
)

// KeyHint is a key as the user knows it, such as Ctrl+S, and a word or two for what it does.
type KeyHint struct{ Key, Label string }

// hintRow is the last row of hints that was drawn, and what it was drawn from.
type hintRow struct {
	paint Painter
	hints []KeyHint
	text  string
}

// KeyHints returns a row of as many hints as fit, from the first on.
func (p Painter) KeyHints(hints ...KeyHint) string {
	last := &p.Theme.hintRow
	if last.paint != p || !slices.Equal(last.hints, hints) {
		*last = hintRow{p, slices.Clone(hints), p.Pad(" " + p.helpView(hints, max(p.Width-1, 1)))}
	}
	return last.text
}

// helpView draws hints with Bubbles. A width of 0 sets no limit.
func (p Painter) helpView(hints []KeyHint, width int) string {
	bindings := make([]key.Binding, len(hints))
	for i, hint := range hints {
		bindings[i] = key.NewBinding(key.WithKeys(hint.Key), key.WithHelp(p.Safe(hint.Key), p.Safe(hint.Label)))
	}
	view := help.Model{ShortSeparator: "  ", Styles: help.Styles{ShortKey: p.Theme.Accent.Style(), ShortDesc: p.Theme.Dim.Style()}}
	view.SetWidth(width)
	return view.ShortHelpView(bindings)
}
