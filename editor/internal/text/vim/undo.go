package vim

import (
	"unicode/utf8"

	"tted/buffer"
	"tted/keymap"
)

// maxUndoCount bounds the steps that one u or Ctrl+R takes, and those whose carets are remembered.
const maxUndoCount = 1000

// undoStep is where the caret was when a step of undo began. As in Vim, undoing the step and
// redoing it both return the caret to that line and column.
type undoStep struct {
	caret mark          // This is its place in the text without the step.
	size  buffer.Offset // This is the length of the text without the step.
	// idle reports that the step changed nothing, so that the editor does not have it. As in Vim it
	// counts, so that u takes back the command that was just typed and not an earlier one.
	idle bool
}

// history is what u and Ctrl+R need to know beyond the editor's own undo. The editor may have more
// steps than these, since its own actions edit too.
type history struct {
	done, undone []undoStep
	open         bool // Edits join the last step that is done.
}

// push adds a step to a stack, and drops the oldest once it is full.
func push(stack []undoStep, s undoStep) []undoStep {
	return append(stack[max(len(stack)-maxUndoCount, 0):], s)
}

// stepAt returns a step that begins now, with the caret at a position.
func (x *executor) stepAt(at buffer.Offset) undoStep {
	return undoStep{caret: markAfter(x.text(), min(at, x.text().Len())), size: x.text().Len()}
}

// beginUndoStep opens a step with the caret at a position, unless one is open. It is idle until an edit.
func (x *executor) beginUndoStep(at buffer.Offset) {
	h := &x.marks().history
	if h.open {
		return
	}
	s := x.stepAt(at)
	s.idle = true
	h.done, h.open = push(h.done, s), true
}

// noteEdit follows an edit in the open step.
func (x *executor) noteEdit() {
	k := x.marks()
	x.edited, k.hasLine, k.history.undone = true, true, nil
	if k.history.open {
		k.history.done[len(k.history.done)-1].idle = false
	}
}

func (x *executor) endUndoStep() {
	x.marks().history.open = false
	x.ed.EndUndoStep()
}

// byteColumn returns the bytes that come before a position in its line.
func (x *executor) byteColumn(at buffer.Offset) int {
	return len(x.slice(x.lineStart(x.lineOf(at)), at))
}

// atByteColumn returns the position of a column in bytes, or the nearest that the text has.
func (x *executor) atByteColumn(line, column int) buffer.Offset {
	if line > x.lastLine() {
		return x.lineStart(x.lastLine())
	}
	start := x.lineStart(line)
	head := x.slice(start, min(start+buffer.Offset(column), x.lineEnd(line)))
	column = min(column, len(head))
	for column > 0 && column < len(head) && !utf8.RuneStart(head[column]) {
		column--
	}
	return start + length(head[:column])
}

// undoRun is a u or a Ctrl+R that is under way. The editor may take several turns over one step,
// so the caret is placed by the next call of Step.
type undoRun struct {
	redo         bool
	left         int  // This counts the steps that have yet to start.
	awaited      bool // The editor has been asked for a step, whose caret is still to be placed.
	line, column int  // This is where a redo leaves the caret. The column counts bytes.
}

func (r undoRun) unfinished() bool { return r.left > 0 || r.awaited }

// startUndo is u or Ctrl+R.
func (x *executor) startUndo(count int, redo bool) {
	x.endUndoStep()
	x.undoing = undoRun{redo: redo, left: min(count, maxUndoCount)}
	x.continueUndo()
}

// continueUndo finishes the step that the editor was asked for, or else starts the next.
func (x *executor) continueUndo() {
	run := &x.undoing
	switch {
	case run.awaited && run.redo:
		run.awaited = false
		x.finishRedo()
	case run.awaited:
		run.awaited = false
		x.finishUndo()
	case run.redo:
		run.left--
		x.redoStep()
	default:
		run.left--
		x.undoStep()
	}
}

func (x *executor) undoStep() {
	h := &x.marks().history
	for last := len(h.done) - 1; last >= 0 && h.done[last].idle; last-- {
		s := h.done[last]
		h.done = h.done[:last]
		if s.size == x.text().Len() { // Otherwise some other edit has come since, and the step is dropped.
			x.moveTo(s.caret.offset(x.text()))
			h.undone = push(h.undone, s)
			return
		}
	}
	x.undoing.awaited = true
	x.noteJump()
	x.do(Run{keymap.Undo, 1})
}

// finishUndo places the caret. The editor has undone our last step if the text is as long as it was
// then or, since a partner may have edited, if the editor's caret is back on that line. Otherwise the
// step was one of the editor's own, and its caret stands.
func (x *executor) finishUndo() {
	h, at := &x.marks().history, x.ed.Caret()
	if last := len(h.done) - 1; last >= 0 {
		began := h.done[last].caret.offset(x.text())
		if h.done[last].size == x.text().Len() || x.lineOf(began) == x.line() {
			h.done, at = h.done[:last], began
		}
	}
	x.moveTo(at)
	h.undone = push(h.undone, x.stepAt(at))
}

func (x *executor) redoStep() {
	h := &x.marks().history
	last := len(h.undone) - 1
	if last < 0 {
		x.do(Run{keymap.Redo, 1})
		return
	}
	s := &h.undone[last]
	s.size = x.text().Len()
	at := s.caret.offset(x.text())
	x.undoing.line, x.undoing.column, x.undoing.awaited = x.lineOf(at), x.byteColumn(at), true
	if !s.idle {
		x.noteJump()
		x.do(Run{keymap.Redo, 1})
	}
}

func (x *executor) finishRedo() {
	h := &x.marks().history
	if last := len(h.undone) - 1; last >= 0 {
		h.done, h.undone = push(h.done, h.undone[last]), h.undone[:last]
		x.moveTo(x.atByteColumn(x.undoing.line, x.undoing.column))
	}
}
