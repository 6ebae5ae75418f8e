package ui

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
	"tted/ttf"
)

// MaxInput is the most characters that a prompt takes.
const MaxInput = 1 << 12

// field is a line of typed text. Bubbles edits it; a Painter draws it, with the
// same stand-ins and widths as the text.
type field struct {
	input     textinput.Model
	suggested bool // typing replaces it
}

func newField() field {
	input := textinput.New()
	input.CharLimit = MaxInput
	input.KeyMap.Paste.SetEnabled(false) // it would read this machine's clipboard
	input.SetVirtualCursor(false)
	input.Focus()
	return field{input: input}
}

// Bubbles turns a tab or a line break into a space, and drops the other control
// characters and U+FFFD. So it is given characters for private use in their place.
const (
	disguised   = 0x10FE00
	replacement = disguised + 0xFF
)

func disguise(r rune) rune {
	switch {
	case unicode.IsControl(r):
		return disguised + r
	case r == utf8.RuneError:
		return replacement
	}
	return r
}

func reveal(r rune) rune {
	switch {
	case r == replacement:
		return utf8.RuneError
	case r >= disguised && unicode.IsControl(r-disguised):
		return r - disguised
	}
	return r
}

// Value returns the text.
func (f *field) Value() string { return strings.Map(reveal, f.input.Value()) }

// Set replaces the text.
func (f *field) Set(text string) {
	f.input.SetValue(strings.Map(disguise, ttf.Plain(text)))
	f.input.CursorEnd()
	f.suggested = false
}

// Suggest is Set with text that the first key replaces.
func (f *field) Suggest(text string) {
	f.Set(text)
	f.suggested = true
}

// press edits the field, and reports whether its text changed.
func (f *field) press(p keys.Press) bool {
	return f.update(p.Key, p.Text() != "" || p.Action == keymap.Backspace)
}

// insert takes a paste as it is, but for a line break at its end.
func (f *field) insert(text string) bool {
	return f.update(tea.PasteMsg{Content: strings.Map(disguise, ttf.Plain(strings.TrimSuffix(text, "\n")))}, true)
}

// room returns how many more characters the field takes.
func (f *field) room() int {
	if f.suggested {
		return MaxInput
	}
	return MaxInput - utf8.RuneCountInString(f.input.Value())
}

func (f *field) update(msg tea.Msg, replaces bool) bool {
	before := f.input.Value()
	if f.suggested && replaces {
		f.input.SetValue("")
	}
	f.suggested = false
	f.input, _ = f.input.Update(msg) // its commands are for a cursor that is not used
	return f.input.Value() != before
}

// row returns a row with a label and the text, and the cursor's column.
func (f *field) row(p Painter, label, placeholder, note string) (string, int) {
	left := Piece{" " + p.Fit(label, p.Width/2) + ": ", p.Theme.Strong}
	chars, at := []rune(f.Value()), f.input.Position()
	before := p.Tail(string(chars[:at]), p.Width-p.Measure(left)-1)
	value := Piece{Text: before + string(chars[at:])}
	if f.suggested {
		value.Pen = p.Theme.Selection
	} else if len(chars) == 0 {
		value = Piece{placeholder, p.Theme.Dim}
	}
	right := []Piece{{note + " ", p.Theme.Dim}}
	if p.Measure(left, value, right[0])+2 > p.Width {
		right = nil
	}
	return p.Spread(Pen{}, []Piece{left, value}, right), p.Measure(left) + p.Method.StringWidth(before)
}
