package ui

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/keymap"
)

// Prompt asks for a line of text. Only Accept must be set.
type Prompt struct {
	field
	Label, Hint, Placeholder string
	Tabs                     bool    // The Tab key types a tab.
	History                  History // Up and Down go through it.

	recalled int    // This counts how far back in History the text is from.
	draft    string // This was the text before any was recalled.

	Accept  func(text string)
	Changed func(text string)
	Cancel  func()
	Action  func(keymap.Action) (handled bool)
	Note    func(p Painter) string // If it is set, it is shown in place of Hint.
}

// Ask opens a prompt, empty.
func (u *UI) Ask(p *Prompt) {
	p.field = newField()
	u.Show(p)
}

// HandleKey takes every key.
func (p *Prompt) HandleKey(u *UI, press keys.Press) bool {
	switch {
	case press.Cancels():
		u.cancel(p.Cancel)
	case press.Accepts():
		u.Show(nil)
		p.Accept(p.Value())
	case p.Action != nil && p.Action(press.Action):
	case press.Action == keymap.Up || press.Action == keymap.PageUp:
		p.recall(-1)
	case press.Action == keymap.Down || press.Action == keymap.PageDown:
		p.recall(1)
	case p.Tabs && press.Action == keymap.Indent:
		p.HandlePaste("\t")
	default:
		p.edited(p.press(press))
	}
	return true
}

func (u *UI) cancel(then func()) {
	u.Show(nil)
	if then != nil {
		then()
	}
}

// HandlePaste inserts the text.
func (p *Prompt) HandlePaste(text string) bool {
	p.edited(p.insert(text))
	return true
}

func (p *Prompt) edited(changed bool) {
	if changed && p.Changed != nil {
		p.Changed(p.Value())
	}
}

// Draw shows the prompt on the last row.
func (p *Prompt) Draw(_ *UI, paint Painter, area Area) Drawn {
	note := p.Hint
	if p.Note != nil {
		note = p.Note(paint)
	}
	last, x := p.draw(paint, p.Label, p.Placeholder, note)
	return Drawn{Last: last, Cursor: tea.NewCursor(x, area.LastRow)}
}

// Question waits for one of a few letters.
type Question struct {
	Text    string
	Choices []Choice
	Cancel  func()
}

// Choice is one answer to a Question.
type Choice struct {
	Key   rune
	Label string
	Do    func()
}

// Confirm asks a question whose other answer is "no".
func (u *UI) Confirm(text, yes string, do func()) {
	u.Show(&Question{Text: text, Choices: []Choice{{'y', yes, do}, {'n', "no", func() {}}}})
}

// HandleKey takes every key.
func (q *Question) HandleKey(u *UI, press keys.Press) bool {
	if press.Cancels() {
		u.cancel(q.Cancel)
		return true
	}
	for _, c := range q.Choices {
		if press.Chooses(c.Key) {
			u.Show(nil)
			c.Do()
		}
	}
	return true
}

// HandlePaste drops the text, so that it neither answers nor reaches the document.
func (q *Question) HandlePaste(string) bool { return true }

// Draw shows the question on the last row. A long one goes above the status line.
func (q *Question) Draw(u *UI, p Painter, area Area) (drawn Drawn) {
	var hints []KeyHint
	for _, c := range q.Choices {
		hints = append(hints, KeyHint{string(c.Key), c.Label})
	}
	hints = append(hints, KeyHint{u.Hint(keymap.Close), "cancel"})
	row := " " + p.helpView(hints, 0) + " "

	text := q.Text
	if u.message.Bad {
		text = u.message.Text + ". " + text
	}
	if question := (Piece{" " + text + " ", p.Theme.Warn}); p.Measure(question)+p.Method.StringWidth(row) < p.Width {
		row = p.Row(question) + row
	} else {
		drawn.Popups = []Popup{area.Docked(p, p.Banner(text))}
	}
	drawn.Last, drawn.Cursor = p.Pad(row), tea.NewCursor(p.Method.StringWidth(row), area.LastRow)
	return drawn
}
