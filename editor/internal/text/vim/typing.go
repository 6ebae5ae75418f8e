package vim

import (
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
)

// typeKey does what a key does in insert or replace mode. The editor's own typing has the first go.
func (x *executor) typeKey(key Key) {
	if x.failed || x.editorTypes(key) {
		return
	}
	switch key {
	case Enter:
		x.breakLine()
	case Tab:
		x.typeTab()
	case Backspace, ctrl & 'w', ctrl & 'u':
		x.eraseBack(key)
	case Delete:
		x.eraseForward()
	case ctrl & 't':
		x.shiftTypedLine(1)
	case ctrl & 'd':
		x.shiftTypedLine(-1)
	default:
		x.typeText(string(rune(key)))
	}
}

// editorTypes offers a key to the editor, and reports whether it took it.
func (x *executor) editorTypes(key Key) bool {
	offered := key.printable() || key == Enter || key == Tab || key == Backspace || key == Delete
	if !offered || x.mode != Insert || len(x.marks().copies) > 0 {
		return false
	}
	terminated := x.terminated()
	if key == Delete && x.at == x.lineEnd(x.lastLine()) {
		return false
	}
	if key == Enter && x.indentEnd(x.line()) == x.lineEnd(x.line()) {
		return false // The editor would drop a blank line's own blanks, and there is no code to indent by.
	}
	unusedIndent := key == Enter && x.insertion.autoIndented && x.inIndent(x.at)
	line := x.line()
	x.beginUndoStep(x.at)
	x.show()
	moveMarks := func() {}
	if key.printable() { // A closer that the editor adds is on the same line, so it moves no mark either.
		moveMarks = x.adjustMarks([]buffer.Change{insertAt(x.at, string(rune(key)))})
	}
	if !x.ed.Type(key) {
		return false
	}
	moveMarks()
	x.noteEdit()
	x.moveTo(x.ed.Caret())
	if !terminated {
		x.keepEmptyLastLine()
	}
	blanks := buffer.Change{From: x.lineStart(line), To: x.lineEnd(line)}
	if unusedIndent && x.line() > line && x.indentEnd(line) == blanks.To && x.apply(blanks) {
		x.at -= blanks.To - blanks.From
	}
	x.insertion.autoIndented = key == Enter
	return true
}

// splice replaces some text, and puts the caret after the new text.
func (x *executor) splice(from, to buffer.Offset, text string) {
	if x.apply(rewrite(from, x.slice(from, to), text)) {
		x.moveTo(from + length(text))
	}
}

func (x *executor) typeText(text string) {
	to := x.at
	if char, _ := utf8.DecodeRuneInString(text); x.mode == Replace && !locate.IsCombining(char) {
		to = x.next(x.at)
		x.insertion.replaced = append(x.insertion.replaced, x.slice(x.at, to))
		for range length(text) - 1 {
			x.insertion.replaced = append(x.insertion.replaced, "")
		}
	}
	x.splice(x.at, to, text)
	x.insertion.autoIndented = false
}

func (x *executor) typeTab() {
	style := x.ed.Indentation()
	stop := style.TabWidth
	inIndent := x.inIndent(x.at)
	if inIndent {
		stop = style.Size
	}
	column := x.column(x.at)
	next := column + stop - column%stop
	switch {
	case !style.Tabs:
		x.typeText(spaces(next - column))
	case inIndent && style.Size != style.TabWidth && x.mode == Insert:
		x.splice(x.lineStart(x.line()), x.at, x.indentOf(next))
		x.insertion.autoIndented = false
	default:
		x.typeText("\t")
	}
}

// breakLine is Enter. The new line takes the indent of the text before the caret.
func (x *executor) breakLine() {
	indent := x.indentOf(x.column(min(x.at, x.indentEnd(x.line()))))
	from := x.at
	if x.insertion.autoIndented {
		from = x.blanksStart(from)
	}
	to := x.blanksEnd(x.at)
	dropped := x.slice(x.at, to)
	x.splice(from, to, "\n"+indent)
	x.insertion.autoIndented = true
	if x.mode == Replace {
		x.insertion.replaced = append(x.insertion.replaced, dropped)
		for range length(indent) {
			x.insertion.replaced = append(x.insertion.replaced, "")
		}
	}
}

// dropAutoIndent removes an indent after which nothing was typed.
func (x *executor) dropAutoIndent() {
	switch {
	case !x.insertion.autoIndented:
	case x.atLineEnd(x.at):
		x.splice(x.blanksStart(x.at), x.at, "")
	case x.atLineEnd(x.at+1) && len(x.slice(x.at, x.at+1)) == 1:
		x.at++ // Vim then stays on a line's only character, if that is one byte.
	}
	x.insertion.autoIndented = false
}

func (x *executor) eraseForward() {
	switch {
	case !x.atLineEnd(x.at):
		x.splice(x.at, x.next(x.at), "")
	case x.line() < x.lastLine():
		x.splice(x.at, x.at+1, "")
	}
	x.insertion.autoIndented = false
}

// eraseBack is Backspace, Ctrl+W or Ctrl+U.
func (x *executor) eraseBack(key Key) {
	if x.at == 0 {
		return
	}
	start := x.lineStart(x.line())
	from, padding := x.at-1, ""
	if x.at > start {
		from, padding = x.eraseTarget(key)
	}
	if from < x.marks().insertStart.offset(x.text()) { // The insert now starts where this has erased to.
		x.marks().insertStart = markAfter(x.text(), from)
	}
	if x.mode == Replace {
		x.restoreBackTo(from)
	} else {
		x.splice(from, x.at, padding)
	}
	if x.at <= start+1 {
		x.insertion.autoIndented = false
	}
}

// eraseTarget returns how far back in the line a key erases, and any spaces that must then be added.
func (x *executor) eraseTarget(key Key) (from buffer.Offset, padding string) {
	line := x.line()
	switch {
	case key == Backspace && x.inIndent(x.at):
		size := x.ed.Indentation().Size
		column := (x.column(x.at) - 1) / size * size
		from = x.atColumn(line, column)
		return from, spaces(column - x.column(from))
	case key == Backspace:
		return x.previous(x.at), ""
	case key == ctrl&'w':
		from = x.wordStart(x.blanksStart(x.at))
	case x.inIndent(x.at):
		from = x.lineStart(line)
	default:
		from = x.indentEnd(line)
	}
	if typed := x.marks().insertStart.offset(x.text()); typed < x.at {
		from = max(from, typed)
	}
	return from, ""
}

// wordStart returns the start of the word that ends at a position.
func (x *executor) wordStart(end buffer.Offset) buffer.Offset {
	classBefore := func(at buffer.Offset) locate.Class {
		char, _ := utf8.DecodeRuneInString(x.slice(x.previous(at), at))
		return locate.ClassOf(char)
	}
	class, start := classBefore(end), x.lineStart(x.lineOf(end))
	for end > start && classBefore(end) == class {
		end = x.previous(end)
	}
	return end
}

// restoreBackTo moves back in replace mode, and brings back what was typed over.
func (x *executor) restoreBackTo(target buffer.Offset) {
	for x.at > target && !x.failed {
		from := min(x.previous(x.at), x.at-1)
		if last := len(x.insertion.replaced) - 1; last >= 0 {
			x.splice(from, x.at, x.insertion.replaced[last])
			x.insertion.replaced = x.insertion.replaced[:last]
		}
		x.moveTo(from)
	}
}

// shiftTypedLine is Ctrl+T or Ctrl+D, which go to the next or the last multiple of a level.
func (x *executor) shiftTypedLine(levels int) {
	line, size := x.line(), x.ed.Indentation().Size
	width := x.column(x.indentEnd(line))
	if levels < 0 {
		width += size - 1
	}
	fromEnd := x.lineEnd(line) - x.at
	if x.apply(x.reindent(line, (width/size+levels)*size)) {
		x.moveTo(max(x.lineEnd(line)-fromEnd, x.lineStart(line)))
	}
}
