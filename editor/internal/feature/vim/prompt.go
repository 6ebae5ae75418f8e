package vim

import (
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/ui"
)

// ask opens the prompt that the machine waits for.
func (p *player) ask() {
	prompt := *p.prompt
	p.prompt = nil
	end := func(line string, ok bool) { p.play(step{run: func() { p.answer(line, ok) }}) }
	history := &p.owner.searches
	if prompt.Kind == ':' {
		history = &p.owner.commands
	}
	dialog := &ui.Prompt{
		Label:   string(rune(prompt.Kind)),
		History: *history,
		Accept: func(line string) {
			if line != "" {
				history.Add(line)
			}
			end(line, true)
		},
		Cancel: func() { end("", false) },
	}
	if prompt.Kind == ':' {
		addCompletion(p.owner.editor, dialog)
	}
	p.owner.editor.UI.Ask(dialog)
	dialog.HandlePaste(prompt.Text)
}

// typeInPrompt takes a binding's key for a line that no dialog shows yet.
func (p *player) typeInPrompt(key core.Key) {
	if key != core.Enter && key != core.Esc {
		p.prompt.Text += string(rune(key))
		return
	}
	line := p.prompt.Text
	p.prompt = nil
	p.answer(line, key == core.Enter)
}

func (p *player) answer(line string, ok bool) {
	m := p.owner
	m.command(func(ed core.Editor) {
		if ok {
			m.machine.Answer(ed, line)
		} else {
			m.machine.Feed(ed, core.Esc)
		}
	})
}
