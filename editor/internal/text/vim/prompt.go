package vim

import (
	"fmt"
	"strings"
)

// prompt is a command that waits for a line.
type prompt struct {
	command command
	line    []Key
}

// Answer ends a Prompt with the whole line, including the text that it started with.
func (m *Machine) Answer(ed Editor, line string) {
	if m.prompt == nil {
		return
	}
	typed, kept := strings.CutPrefix(line, string(m.prompt.line))
	if !kept {
		m.macros.record(ctrl & 'u')
	}
	m.macros.record([]Key(typed + "\r")...)
	m.with(ed, func(x *executor) { x.answer(line) })
}

// ask starts the prompt of a command that has one, and reports whether it did.
func (x *executor) ask(c command) bool {
	ask := Prompt{Kind: ':'}
	switch {
	case c.motion == "/" || c.motion == "?":
		ask.Kind = Key(c.motion[0])
	case c.name == "!":
		ask.Text = "!"
	case c.motion == ":":
	case c.name != ":":
		return false
	case x.mode.IsVisual():
		ask.Text = "'<,'>"
		r := x.visualRegion()
		x.endVisual()
		x.moveTo(r.start)
	case c.count == 1:
		ask.Text = "."
	case c.count > 1:
		ask.Text = fmt.Sprintf(".,.+%d", c.count-1)
	}
	x.prompt = &prompt{command: c, line: []Key(ask.Text)}
	if !x.Playing() {
		x.do(ask)
	}
	return true
}

func (x *executor) promptKey(key Key) {
	line := x.prompt.line
	switch {
	case key == Enter || key == '\n':
		x.answer(string(line))
	case key == Esc || key == ctrl&'c' || key == Backspace && len(line) == 0:
		x.prompt, x.keys = nil, nil
		x.resumeInsert()
	case key == Backspace:
		x.prompt.line = line[:len(line)-1]
	case key == ctrl&'u':
		x.prompt.line = nil
	default:
		x.prompt.line = append(x.prompt.line, key)
	}
}

func (x *executor) answer(line string) {
	c := x.prompt.command
	c.line = line
	x.prompt, x.keys = nil, nil
	x.execute(c)
	x.resumeInsert()
}

func (x *executor) ex(c command) {
	if c.line != "" {
		x.registers.commandLine = c.line
	}
	x.do(Ex{c.line})
}
