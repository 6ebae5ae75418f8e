package vim

import (
	"tted/buffer"
	"tted/keymap"
)

// maxUndoCount bounds the steps that one u or Ctrl+R takes.
const maxUndoCount = 1000

// place is a column of a line, which undoing and redoing an edit of that line do not move.
type place struct {
	line   mark
	column buffer.Offset
	idle   bool // The step that this belongs to changed nothing.
}

// history is what u and Ctrl+R need to know beyond the editor's own undo.
type history struct {
	undone []place // These are where the undos that can be redone left the caret.
	// idle has the carets of the latest commands, if they changed nothing. As in Vim each is a step,
	// so that u takes back the command that was just typed and not an earlier one.
	idle []place
	// idleSize is the text's length in the model and the view then. Any other edit ends those steps.
	idleSize [2]int
	opened   place // This is where the caret was before the latest change, if that was o.
}

func (x *executor) placeOf(at buffer.Offset) place {
	start := x.lineStart(x.lineOf(at))
	return place{line: markAfter(x.text(), start), column: at - start}
}

func (x *executor) moveToPlace(p place) {
	line := x.lineOf(p.line.offset(x.text()))
	if line > x.lastLine() {
		x.moveTo(x.lineStart(x.lastLine()))
		return
	}
	x.moveTo(min(x.lineStart(line)+p.column, x.lineEnd(line)))
}

// push adds a place to a stack, and drops the oldest once it is full.
func push(stack []place, p place) []place {
	return append(stack[max(len(stack)-maxUndoCount, 0):], p)
}

func (x *executor) size() [2]int { return [2]int{int(x.text().ModelLen()), int(x.text().Len())} }

// noteIdle follows a command that began at a position and was meant to change the text.
func (x *executor) noteIdle(at buffer.Offset) {
	if x.edited || x.Playing() || x.mode.IsTyping() {
		return
	}
	h := &x.marks().history
	if h.idleSize != x.size() {
		h.idle = nil
	}
	caret := x.placeOf(at)
	caret.idle = true
	h.idle, h.idleSize = push(h.idle, caret), x.size()
}

// undo is u. The editor returns the caret to where the undone command began.
func (x *executor) undo(count int) {
	x.ed.EndUndoStep()
	h := &x.marks().history
	for range min(count, maxUndoCount) {
		if last := len(h.idle) - 1; last >= 0 && h.idleSize == x.size() {
			x.moveToPlace(h.idle[last])
			h.undone = push(h.undone, h.idle[last])
			h.idle = h.idle[:last]
			continue
		}
		x.do(Run{keymap.Undo, 1})
		if x.failed {
			return
		}
		x.moveTo(x.ed.Caret())
		if h.opened.line.set && x.lineOf(h.opened.line.offset(x.text())) == x.line() {
			x.moveToPlace(h.opened)
		}
		h.opened = place{}
		h.undone = push(h.undone, x.placeOf(x.at))
	}
}

// redo is Ctrl+R. As in Vim, it leaves the caret where the undo did.
func (x *executor) redo(count int) {
	x.ed.EndUndoStep()
	h := &x.marks().history
	for range min(count, maxUndoCount) {
		last := len(h.undone) - 1
		if last < 0 || !h.undone[last].idle {
			x.do(Run{keymap.Redo, 1})
		}
		if x.failed {
			return
		}
		if last >= 0 {
			x.moveToPlace(h.undone[last])
			h.undone = h.undone[:last]
		}
	}
}
