package vim

import (
	"tted/buffer"
	"tted/editor/internal/feature/vim/cmdline"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	core "tted/editor/internal/text/vim"
	"tted/editor/internal/text/vim/ex"
)

// commandHost returns what the command line needs from the machine.
func (m *modes) commandHost() cmdline.Host {
	return cmdline.Host{
		Memory: m.machine.Patterns(),
		Mark: func(p *pane.Pane, name rune) (buffer.Offset, bool) {
			line, ok := m.marksOf(p.Doc()).Line(p.Text(), name)
			return p.Text().LineStart(line), ok
		},
		Operate: func(_ *pane.Pane, operator rune, lines ex.Lines, register rune) {
			m.command(func(ed core.Editor) {
				if operator == 'd' {
					m.machine.DeleteLines(ed, lines.First, lines.Last, register)
				} else {
					m.machine.YankLines(ed, lines.First, lines.Last, register)
				}
			})
		},
		Jumping: func(*pane.Pane) { m.editor.Navigator.AnnounceJump() },
	}
}

// ask opens the prompt that the machine waits for. Its preview may move the caret, which
// is no move of the user's, so the cursor returns to its character before the answer.
func (p *player) ask() {
	m, prompt := p.owner, *p.prompt
	p.prompt = nil
	asked := m.view.pane
	at := asked.Cursor()
	cursor := asked.Doc().Mark(edit.Select(asked.Text(), at, min(at+1, asked.Text().Len())))
	m.line.Ask(asked, rune(prompt.Kind), prompt.Text, func(line string, ok bool) {
		at, _ := cursor.Range()
		cursor.Release()
		if asked == m.view.pane {
			asked.PinCursor(at)
			m.seen = stateOf(asked)
		}
		p.play(step{run: func() { p.answer(line, ok) }})
	})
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
