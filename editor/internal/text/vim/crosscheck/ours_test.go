package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/vim"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/text/vim/locate"
	"tted/internal/testkit"
	"tted/keymap"
	"tted/ttf"
)

// askOurs returns the vim package's answer. A panic is an answer that agrees with nothing.
func askOurs(c testCase) (a answer) {
	defer func() {
		if crash := recover(); crash != nil {
			a = answer{Lines: []string{fmt.Sprint("PANIC: ", crash)}}
		}
	}()
	machine := new(vim.Machine)
	newEditor(machine, testCase{Lines: []string{warmUpText}}).feed(warmUpKeys)
	e := newEditor(machine, c)
	e.feed(c.keys())

	line := e.text.LineOf(e.caret)
	a = answer{
		Lines:     strings.Split(strings.TrimSuffix(e.text.String(), "\n"), "\n"),
		Caret:     caret{line, len(e.text.Slice(e.text.LineStart(line), e.caret))},
		Registers: map[string]string{},
	}
	for _, name := range comparedRegisters {
		if r := machine.Register(name); r.Text != "" {
			kind := map[vim.Kind]string{vim.Charwise: "v", vim.Linewise: "V", vim.Blockwise: fmt.Sprint("b", r.Width)}[r.Kind]
			a.Registers[string(name)] = kind + ":" + r.Text
		}
	}
	return a
}

// editor is a vim.Editor with no screen.
type editor struct {
	machine     *vim.Machine
	text        *buffer.Buffer
	history     *buffer.History
	marks       vim.Marks
	caret       buffer.Offset
	indentation edit.Indentation
	stepOpen    bool
	// commandLine is a : line that waits for the machine to finish with its key.
	commandLine *string
}

func newEditor(machine *vim.Machine, c testCase) *editor {
	text := strings.Join(c.Lines, "\n")
	if !c.NoFinalBreak || strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	e := &editor{machine: machine, text: buffer.New(text), indentation: edit.Indentation{Size: 8, TabWidth: 8, Tabs: true}}
	e.history = buffer.NewHistory(e.text)
	e.caret = e.text.LineStart(c.Caret.Line) + buffer.Offset(len([]rune(c.Lines[c.Caret.Line][:c.Caret.Column])))
	if c.Spaces {
		e.indentation = edit.Indentation{Size: 4, TabWidth: 4}
	}
	return e
}

func (e *editor) feed(keys string) {
	for _, key := range vim.Keys(keys) {
		e.machine.Feed(e, key)
		e.runCommandLine()
		for e.machine.Playing() {
			e.machine.Step(e)
			e.runCommandLine()
		}
	}
}

func (e *editor) Text() *buffer.Buffer          { return e.text }
func (e *editor) Marks() *vim.Marks             { return &e.marks }
func (e *editor) Caret() buffer.Offset          { return e.caret }
func (e *editor) Select(carets []vim.Selection) { e.caret = carets[0].Caret }
func (e *editor) EndUndoStep()                  { e.stepOpen = false }
func (e *editor) Type(vim.Key) bool             { return false }
func (e *editor) Indentation() edit.Indentation { return e.indentation }
func (e *editor) Window() (top, bottom int)     { return 0, locate.LastLine(e.text) }

func (e *editor) Apply(changes []buffer.Change) bool {
	if len(changes) == 0 {
		return true
	}
	at := e.text.ToModel(e.caret)
	op := e.text.Plan(1, changes...)
	testkit.Check(e.history.Do(op, edit.CaretAt(at), e.stepOpen))
	e.stepOpen = true
	e.carry(op, op.Shift(at))
	return true
}

func (e *editor) carry(op ttf.Op, caret ttf.Pos) {
	e.marks.Carry(op.Shift)
	e.caret = e.text.ToView(caret)
}

func (e *editor) Do(effect vim.Effect) bool {
	switch effect := effect.(type) {
	case vim.Ex:
		e.commandLine = &effect.Line
	case vim.Run:
		move := map[keymap.Action]func() (ttf.Op, buffer.Selection){keymap.Undo: e.history.Undo, keymap.Redo: e.history.Redo}[effect.Action]
		for range effect.Count {
			op, was := move()
			if op.Empty() {
				return false
			}
			e.carry(op, was.Caret)
		}
	}
	return true
}

func (e *editor) runCommandLine() {
	line := e.commandLine
	e.commandLine = nil
	if line != nil && e.execute(*line) != nil {
		e.machine.Fail()
	}
}

func (e *editor) execute(line string) error {
	mark := func(name rune) (buffer.Offset, bool) {
		line, ok := e.marks.Line(e.text, name)
		return e.text.LineStart(line), ok
	}
	parsed, err := ex.Parse(line, ex.Env{Ctx: context.Background(), Text: e.text, Caret: e.caret, Mark: mark, Memory: e.machine.Patterns()})
	switch parsed := parsed.(type) {
	case ex.GoTo:
		e.machine.GoToLine(e, parsed.Line)
	case *ex.Substitute:
		var result ex.Result
		changes := slices.Collect(parsed.Changes(context.Background(), e.text, &result))
		e.machine.Substitute(e, parsed, changes, result)
		_, err = parsed.Report(result)
	}
	return err
}
