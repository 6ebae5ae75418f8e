package editor

import (
	"strings"
	"unicode"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"tted/keymap"
	"tted/ttf"
)

const maxInput = 1 << 12

// field is a line of typed text. Bubbles edits it; the editor draws it, with
// the same stand-ins and widths as the text.
type field struct {
	input     textinput.Model
	suggested bool // typing replaces it
}

func newField() field {
	input := textinput.New()
	input.CharLimit = maxInput
	input.KeyMap.Paste.SetEnabled(false) // it would read this machine's clipboard
	input.SetVirtualCursor(false)
	input.Focus()
	return field{input: input}
}

func (f *field) setValue(text string) {
	f.input.SetValue(ttf.Plain(text))
	f.input.CursorEnd()
}

func (f *field) suggest(text string) {
	f.setValue(text)
	f.suggested = true
}

// take edits the field, and reports whether its text changed.
func (f *field) take(m *model, msg tea.Msg, action keymap.Action) bool {
	before := f.input.Value()
	key, isKey := msg.(tea.KeyPressMsg)
	if action == keymap.Paste {
		msg, isKey = tea.PasteMsg{Content: m.clip.text}, false
	}
	if paste, ok := msg.(tea.PasteMsg); ok {
		line, _, _ := strings.Cut(paste.Content[:min(len(paste.Content), 4*maxInput)], "\n")
		msg = tea.PasteMsg{Content: line}
	}
	if f.suggested && (!isKey || typed(key) != "" || action == keymap.Backspace) {
		f.input.SetValue("")
	}
	f.suggested = false
	f.input, _ = f.input.Update(msg) // its commands are for a cursor that is not used
	return f.input.Value() != before
}

// prompt asks for a line of text. Only accept must be set.
type prompt struct {
	field
	label, hint, placeholder string

	accept  func(text string)
	changed func(text string)
	cancel  func()
	action  func(keymap.Action) (handled bool)
	note    func() string // in place of hint
}

func (m *model) ask(p *prompt) {
	p.field, m.overlay = newField(), p
}

func cancels(key tea.KeyPressMsg, action keymap.Action) bool {
	return action == keymap.Close || key.Code == tea.KeyEscape || key.Keystroke() == "ctrl+c"
}

func (p *prompt) key(m *model, key tea.KeyPressMsg, action keymap.Action) {
	switch {
	case cancels(key, action):
		if m.overlay = nil; p.cancel != nil {
			p.cancel()
		}
	case action == keymap.Newline || key.Code == tea.KeyEnter:
		m.overlay = nil
		p.accept(p.input.Value())
	case p.action != nil && p.action(action):
	default:
		p.edit(m, key, action)
	}
}

func (p *prompt) paste(m *model, text string) { p.edit(m, tea.PasteMsg{Content: text}, "") }

func (p *prompt) edit(m *model, msg tea.Msg, action keymap.Action) {
	if p.take(m, msg, action) && p.changed != nil {
		p.changed(p.input.Value())
	}
}

// question waits for one of a few letters.
type question struct {
	text    string
	choices []choice
	cancel  func()
}

type choice struct {
	key   rune
	label string
	do    func()
}

func (q *question) key(m *model, key tea.KeyPressMsg, action keymap.Action) {
	if cancels(key, action) {
		if m.overlay = nil; q.cancel != nil {
			q.cancel()
		}
		return
	}
	for _, c := range q.choices {
		if strings.Map(unicode.ToLower, typed(key)) == string(c.key) {
			m.overlay = nil
			c.do()
		}
	}
}
