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
	Tabs                     bool // the Tab key types one

	Accept  func(text string)
	Changed func(text string)
	Cancel  func()
	Action  func(keymap.Action) (handled bool)
	Note    func(p Painter) string // in place of Hint
}

// Ask opens a prompt, empty.
func (d *Desk) Ask(p *Prompt) {
	p.field = newField()
	d.Show(p)
}

// HandleKey takes every key.
func (p *Prompt) HandleKey(d *Desk, press keys.Press) bool {
	switch {
	case press.Cancels():
		d.cancel(p.Cancel)
	case press.Accepts():
		d.Show(nil)
		p.Accept(p.Value())
	case p.Action != nil && p.Action(press.Action):
	case p.Tabs && press.Action == keymap.Indent:
		p.HandlePaste("\t")
	default:
		p.edited(p.press(press))
	}
	return true
}

func (d *Desk) cancel(then func()) {
	d.Show(nil)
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
func (p *Prompt) Draw(_ *Desk, paint Painter, area Area) Drawn {
	note := p.Hint
	if p.Note != nil {
		note = p.Note(paint)
	}
	last, x := p.row(paint, p.Label, p.Placeholder, note)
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
func (d *Desk) Confirm(text, yes string, do func()) {
	d.Show(&Question{Text: text, Choices: []Choice{{'y', yes, do}, {'n', "no", func() {}}}})
}

// HandleKey takes every key.
func (q *Question) HandleKey(d *Desk, press keys.Press) bool {
	if press.Cancels() {
		d.cancel(q.Cancel)
		return true
	}
	for _, c := range q.Choices {
		if press.Chooses(c.Key) {
			d.Show(nil)
			c.Do()
		}
	}
	return true
}

// HandlePaste drops the text, so that it neither answers nor reaches the document.
func (q *Question) HandlePaste(string) bool { return true }

// Draw shows the question on the last row. A long one goes above the status line.
func (q *Question) Draw(d *Desk, p Painter, area Area) (drawn Drawn) {
	var choices []Piece
	for _, c := range q.Choices {
		choices = append(choices, Piece{" " + string(c.Key), p.Theme.Strong}, Piece{Text: " " + c.Label + " "})
	}
	choices = append(choices, Piece{" " + d.Hint(keymap.Close) + " cancel ", p.Theme.Dim})
	text := q.Text
	if d.message.Bad {
		text = d.message.Text + ". " + text
	}
	row := append([]Piece{{" " + text + " ", p.Theme.Warn}}, choices...)
	if p.Measure(row...) >= p.Width {
		drawn.Popups, row = []Popup{area.Docked(p, p.Banner(text))}, choices
	}
	drawn.Last, drawn.Cursor = p.Row(row...), tea.NewCursor(p.Measure(row...), area.LastRow)
	return drawn
}
