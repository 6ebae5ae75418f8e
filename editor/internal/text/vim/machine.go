package vim

import (
	"context"
	"fmt"

	"tted/buffer"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/vim/ex"
	"tted/editor/internal/text/vim/locate"
	"tted/editor/internal/text/vim/pattern"
	"tted/ttf"
)

// Machine is one person's Vim. The zero Machine is in normal mode.
type Machine struct {
	// SearchContext, if it is set, gives each search a context that may end it early.
	SearchContext func() context.Context

	mode      Mode
	keys      []Key   // These are the keys of the unfinished command.
	prompt    *prompt // This is the line that the command waits for, if any.
	goal      locate.Goal
	cell      tabCell
	find      locate.Find
	patterns  pattern.Memory
	registers registers
	macros    macros
	insertion insertion
	undoing   undoRun
	last      change // This is what "." repeats.
	// resume is the mode that Ctrl+O has left for one command, or else Normal.
	resume Mode
}

// Mode returns the present mode.
func (m *Machine) Mode() Mode { return m.mode }

// Pending returns the keys of the unfinished command, or "" if there is none.
func (m *Machine) Pending() string { return notation(m.keys) }

// Patterns returns the last pattern and replacement, which searches share with ":s".
func (m *Machine) Patterns() *pattern.Memory { return &m.patterns }

// Feed takes one typed key, in any mode.
func (m *Machine) Feed(ed Editor, key Key) {
	m.macros.record(key)
	m.macros.spent = 0
	m.with(ed, func(x *executor) { x.key(key) })
}

// Paste takes pasted text, in any mode. It goes before the cursor, or in place of the selection, and
// into the register +.
func (m *Machine) Paste(ed Editor, text string) {
	text = edit.PlainBreaks(text)
	if text == "" {
		return
	}
	m.SetRegister('+', registerOf(text))
	m.with(ed, func(x *executor) {
		x.keys, x.prompt = nil, nil
		if x.mode.IsTyping() {
			x.macros.recordText(0, text)
			x.input(input{text: text})
			return
		}
		x.execute(command{name: "gP", register: '+'})
	})
}

// Reset returns to normal mode, and drops any unfinished command.
func (m *Machine) Reset(ed Editor) {
	m.with(ed, func(x *executor) {
		x.keys, x.prompt, x.resume = nil, nil, Normal
		if x.mode.IsTyping() {
			x.insertion.count = 1
			x.endInsert()
		}
		x.endVisual()
	})
}

// Sync moves the caret to where the mode lets it rest, and selects again. It is for after something
// other than the Machine has moved the caret or changed the text.
func (m *Machine) Sync(ed Editor) { m.executor(ed).show() }

// StartVisual selects from one character to another, both included.
func (m *Machine) StartVisual(ed Editor, anchor, caret buffer.Offset) {
	m.Reset(ed)
	m.with(ed, func(x *executor) {
		x.mode = Visual
		x.marks().anchor = markAt(x.text(), anchor)
		x.moveTo(caret)
	})
}

// Reselect starts the last visual selection again, as gv does.
func (m *Machine) Reselect(ed Editor) { m.with(ed, func(x *executor) { x.reselect() }) }

// GoToLine jumps to a line, counted from 0.
func (m *Machine) GoToLine(ed Editor, line int) {
	m.with(ed, func(x *executor) {
		jump := x.marks().jump
		x.move(command{motion: "G", count: line + 1})
		x.marks().jump = jump // In Neovim a line's number does not set this mark.
	})
}

// DeleteLines deletes lines, counted from 0, into a register, which is 0 if none was named.
func (m *Machine) DeleteLines(ed Editor, first, last int, register rune) {
	m.with(ed, func(x *executor) {
		column := x.goalColumn()
		x.delete(x.lineRegion(first, last), register)
		x.moveTo(x.atColumn(x.line(), column))
	})
}

// Substitute finishes a ":s". It takes the changes and the result that s.Changes gave for the present
// text, makes them as one step of undo, and moves the caret. The caller shows s.Report.
func (m *Machine) Substitute(ed Editor, s *ex.Substitute, changes []buffer.Change, result ex.Result) {
	if result.Matches == 0 {
		return
	}
	m.with(ed, func(x *executor) {
		if s.Joins {
			x.moveTo(x.lineStart(s.First) + min(x.at-x.lineStart(x.line()), x.lineEnd(s.First)-x.lineStart(s.First)))
			if s.First < x.lastLine() {
				x.join(s.First, min(s.Last+1, x.lastLine()), false)
			}
			return
		}
		x.noteJump()
		if s.CountOnly {
			x.moveTo(x.firstNonBlank(x.line()))
			return
		}
		x.ed.Do(Jumped{x.at})
		if len(changes) > 0 {
			x.moveTo(x.lineStart(x.lineOf(changes[0].From))) // Undo returns the caret to here.
		}
		defer x.as(replaceEdit)()
		if x.apply(changes...) {
			x.moveTo(x.firstNonBlank(min(result.LastLine, x.lastLine())))
			x.beginUndoStep(x.lineStart(x.line()))
		}
	})
}

// YankLines copies lines, counted from 0, into a register, which is 0 if none was named.
func (m *Machine) YankLines(ed Editor, first, last int, register rune) {
	m.with(ed, func(x *executor) { x.yank(x.lineRegion(first, last), register) })
}

// executor is a Machine at work on one Editor, for the length of one key.
type executor struct {
	*Machine
	ed Editor
	at buffer.Offset // This is the caret. The editor learns of it in show.
	// failed reports that the command has failed, so that the rest of it must be left undone.
	failed bool
	edited bool
	// editKind and deleting say how the next edit moves the marks.
	editKind editKind
	deleting *lineRange
	// putFirst and putLast are the ends of the text that has been put.
	putFirst, putLast mark
}

func (m *Machine) executor(ed Editor) *executor {
	x := &executor{Machine: m, ed: ed}
	x.readCaret()
	if !x.marks().visited {
		x.marks().visited = true
		x.marks().jump = markAt(x.text(), 0)
	}
	return x
}

// with runs one piece of work, shows its result, and ends the undo step unless more belongs to it.
func (m *Machine) with(ed Editor, work func(*executor)) {
	x := m.executor(ed)
	from := x.at
	x.noteCell(from)
	x.marks().caret = markAt(x.text(), from)
	work(x)
	x.show()
	x.noteCell(from)
	if !m.mode.IsTyping() {
		x.settleJump()
	}
	if !m.mode.IsTyping() && !m.Playing() {
		x.endUndoStep()
	}
}

// readCaret takes the editor's caret. If something else has moved that, the goal column is forgotten.
func (x *executor) readCaret() {
	x.at = x.ed.Caret()
	if x.marks().caret.offset(x.text()) != x.at {
		x.goal, x.cell = locate.Goal{}, unknownCell
	}
	x.clamp()
}

func (x *executor) clamp() {
	mode := locate.Visual
	if x.mode == Normal && x.resume == Normal {
		mode = locate.Normal
	}
	x.at = locate.Clamp(x.text(), x.at, mode)
}

// show gives the editor the carets.
func (x *executor) show() {
	x.clamp()
	x.marks().caret = markAt(x.text(), x.at)
	x.ed.Select(x.selections())
}

func (x *executor) key(key Key) {
	switch {
	case x.prompt != nil:
		x.promptKey(key)
	case x.mode.IsTyping():
		x.insertKey(key)
	default:
		x.commandKey(key)
	}
}

// moveTo places the caret, whose own column becomes the goal.
func (x *executor) moveTo(at buffer.Offset) {
	x.at = at
	x.goal = locate.Goal{}
}

// do has the editor carry out an effect, which may move the caret or change the text.
func (x *executor) do(effect Effect) {
	x.show()
	if !x.ed.Do(effect) {
		x.fail()
	}
	x.readCaret()
}

// apply makes changes, and reports whether it could. The caret is the caller's to move.
func (x *executor) apply(changes ...buffer.Change) bool {
	if x.failed {
		return false
	}
	least := changes[:0]
	for _, c := range changes {
		if c.From < c.To || c.Text != "" {
			least = append(least, c)
		}
	}
	if len(least) == 0 {
		x.deleting = nil
		return true
	}
	terminated := x.terminated()
	if !x.mode.IsTyping() {
		x.ed.Select([]Selection{{x.at, x.at, x.at}}) // Undo returns the caret to here.
	}
	moveMarks := x.adjustMarks(least)
	x.beginUndoStep(x.at)
	if !x.ed.Apply(x.byLines(least)) {
		x.fail()
		return false
	}
	x.noteEdit()
	if !terminated {
		x.keepEmptyLastLine()
	}
	moveMarks()
	return true
}

// keepEmptyLastLine follows an edit of a text that lacked a final line break. If the last line is
// now empty, it needs a break of its own to be a line at all.
func (x *executor) keepEmptyLastLine() {
	if x.terminated() {
		x.ed.Apply([]buffer.Change{insertAt(x.text().Len(), "\n")})
	}
}

func (x *executor) fail() {
	x.failed = true
	x.Fail()
}

// refuse fails with a message.
func (x *executor) refuse(format string, args ...any) {
	x.ed.Do(Say{ttf.Plain(fmt.Sprintf(format, args...))})
	x.fail()
}

// lack says that we do not have a command.
func (x *executor) lack(keys string) { x.refuse("tted's Vim keys do not have %s", keys) }
