package ui

import (
	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
)

// KeyHint is a key as the user knows it, such as Ctrl+S, and a word or two for what it does.
type KeyHint struct{ Key, Label string }

// hintsKey is all that a row of hints depends on.
type hintsKey struct {
	paint Painter
	hints string
}

// KeyHints returns a row of as many hints as fit, from the first on.
func (p Painter) KeyHints(hints ...KeyHint) string {
	encoded := make([]byte, 0, 256)
	for _, hint := range hints {
		encoded = appendText(appendText(encoded, hint.Key), hint.Label)
	}
	return cached(p.Theme.hints, hintsKey{p, string(encoded)}, func() string {
		return p.Pad(" " + p.helpView(hints, max(p.Width-1, 1)))
	})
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
