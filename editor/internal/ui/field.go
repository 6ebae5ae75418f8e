package ui

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/keys"
	"tted/keymap"
	"tted/ttf"
)

// MaxInput is the most characters that a prompt takes.
const MaxInput = 1 << 12

// field is a line of typed text, which a Bubbles text input edits and draws.
type field struct {
	input     textinput.Model
	suggested bool // The text is selected, so the first key that types or deletes replaces it.
}

func newField() field {
	input := textinput.New()
	input.CharLimit = MaxInput
	input.KeyMap.Paste.SetEnabled(false) // It would read this machine's clipboard.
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
	switch p.Action {
	case keymap.SelectAll:
		f.input.CursorEnd()
		f.suggested = true
		return false
	case keymap.Backspace, keymap.Delete, keymap.DeleteWordLeft, keymap.DeleteWordRight:
		return f.update(p.Key, true)
	}
	return f.update(p.Key, p.Text() != "")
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
	f.input, _ = f.input.Update(msg) // Its commands blink a virtual cursor, which is not used.
	return f.input.Value() != before
}

// draw returns a row with a label, the text and, if there is room, a note at the right.
// It also returns the cursor's column.
func (f *field) draw(p Painter, label, placeholder, note string) (row string, cursor int) {
	input := f.shown(p)
	isKey := len(label) == 1 // The key that opens a command line, such as / or :, needs no colon after it.
	input.Prompt = " " + p.Fit(label, p.Width/2) + When(!isKey, ": ")
	room := max(p.Width-p.Method.StringWidth(input.Prompt)-1, 1) // The cursor takes a column.
	input.Placeholder = p.Fit(placeholder, room)
	row, cursor = viewOf(p, input)
	// Bubbles counts graphemes, and the terminal may not, so one try may not be enough.
	for ; cursor >= p.Width && room > 0; room -= max((cursor-p.Width)/4, 1) {
		scrolled := input
		scrolled.SetWidth(room)
		scrolled.CursorEnd() // Going to the start from here makes it scroll as little as it can.
		scrolled.CursorStart()
		scrolled.SetCursor(input.Position())
		row, cursor = viewOf(p, scrolled)
	}

	right := Piece{note + " ", p.Theme.Dim}
	if start := p.Width - p.Measure(right); p.Method.StringWidth(row) < start {
		return p.Narrowed(start).Pad(row) + p.Row(right), cursor
	}
	return p.Pad(row), cursor
}

// shown returns a copy of the input in the theme's styles, whose text has stand-ins for
// all that a terminal must not be sent.
func (f *field) shown(p Painter) textinput.Model {
	chars := []rune(f.Value())
	input := f.input
	input.CharLimit = 0
	input.SetValue(strings.Map(disguise, p.Safe(string(chars))))
	input.SetCursor(utf8.RuneCountInString(p.Safe(string(chars[:f.input.Position()]))))
	styles := textinput.StyleState{Prompt: p.Theme.Accent.Style(), Placeholder: p.Theme.Dim.Style()}
	if f.suggested && len(chars) > 0 {
		styles.Text = p.Theme.Selection.Style()
	}
	input.SetStyles(textinput.Styles{Focused: styles})
	return input
}

// viewOf returns what Bubbles draws, and the cursor's column as the terminal counts it.
func viewOf(p Painter, input textinput.Model) (row string, cursor int) {
	row = strings.ReplaceAll(input.View(), string(rune(replacement)), string(utf8.RuneError))
	return row, p.Method.StringWidth(ansi.Truncate(row, input.Cursor().X, ""))
}
