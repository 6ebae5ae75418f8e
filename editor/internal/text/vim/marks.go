package vim

import (
	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
	"tted/ttf"
)

// mark is a place that stays on its character whatever is inserted before it. The zero mark is unset.
type mark struct {
	// pos is the model's caret after the character or, if atEnd, at the end of the text.
	pos        ttf.Pos
	set, atEnd bool
	// beyond counts the bytes by which the mark's column lies past that character, since its line was edited.
	beyond int
	// below counts the lines by which the mark lies past that character, since the last lines were deleted.
	below int
}

func markAt(text *buffer.Buffer, at buffer.Offset) mark {
	return mark{pos: text.ToModel(at + 1), set: true, atEnd: at >= text.Len()}
}

// markAfter returns a mark that stays after the character before a position.
func markAfter(text *buffer.Buffer, at buffer.Offset) mark {
	return mark{pos: text.ToModel(at), set: true, atEnd: true}
}

func (k mark) offset(text *buffer.Buffer) buffer.Offset {
	if k.atEnd || k.pos == 0 {
		return text.ToView(k.pos)
	}
	return text.ToView(k.pos - 1)
}

// Marks holds one person's places in one text. The zero Marks has none.
type Marks struct {
	named       [26]mark
	jump        mark // This is where the latest jump began.
	earlierJump mark // This is where the jump before began, until the command ends.
	caret       mark // This is where the Machine last left the caret.
	anchor      mark // This is the other end of the selection.
	insertStart mark
	insertEnd   mark // This is where the latest insert ended.
	selected    lastSelection
	copies      []blockCopy
	history     history
	// hasLine reports that the text, should it be empty, is one empty line and not an empty file.
	hasLine bool
	// visited reports that the Machine has worked on the text, and so has put the first jump at its start.
	visited bool
}

// lastSelection is what gv selects again.
type lastSelection struct {
	anchor, caret mark
	mode          Mode
	goal          locate.Goal
}

// Carry moves every mark over an operation, given its Shift method. All the positions are carets.
func (k *Marks) Carry(move func(ttf.Pos) ttf.Pos) {
	carry := func(marks ...*mark) {
		for _, m := range marks {
			if m.set {
				m.pos = move(m.pos)
			}
		}
	}
	carry(&k.jump, &k.earlierJump, &k.caret, &k.anchor, &k.insertStart, &k.insertEnd, &k.selected.anchor, &k.selected.caret)
	for i := range k.named {
		carry(&k.named[i])
	}
	for i := range k.history.undone {
		carry(&k.history.undone[i].caret)
	}
	for i := range k.history.done {
		carry(&k.history.done[i].caret)
	}
	for i := range k.copies {
		carry(&k.copies[i].end)
	}
}

// Offset returns where a mark is, if it is set. Its name is a lower-case letter, or one of < > ' ` ^.
func (k *Marks) Offset(text *buffer.Buffer, name rune) (at buffer.Offset, ok bool) {
	switch {
	case name >= 'a' && name <= 'z':
		return k.named[name-'a'].offset(text), k.named[name-'a'].set
	case name == '\'' || name == '`':
		return k.jump.offset(text), k.jump.set || !k.visited
	case name == '^':
		return k.insertEnd.offset(text), k.insertEnd.set
	case name != '<' && name != '>' || !k.selected.anchor.set:
		return 0, false
	}
	anchor, caret := k.selected.anchor.offset(text), k.selected.caret.offset(text)
	first, last := min(anchor, caret), max(anchor, caret)
	if k.selected.mode == VisualLine {
		first, last = text.LineStart(text.LineOf(first)), text.LineEnd(text.LineOf(last))
	}
	if name == '<' {
		return first, true
	}
	return last, true
}

// Line is Offset for the mark's line, counted from 0.
func (k *Marks) Line(text *buffer.Buffer, name rune) (line int, ok bool) {
	at, ok := k.Offset(text, name)
	return min(text.LineOf(at), locate.LastLine(text)), ok
}

func (x *executor) setMark(c command) {
	switch {
	case c.char >= 'a' && c.char <= 'z':
		x.marks().named[c.char-'a'] = markAt(x.text(), x.at)
	case c.char == '\'' || c.char == '`':
		x.marks().jump = markAt(x.text(), x.at)
	default:
		x.lack(c.String())
	}
}

// noteJump remembers that a jump begins at the caret.
func (x *executor) noteJump() {
	k := x.marks()
	k.earlierJump, k.jump = k.jump, markAt(x.text(), x.at)
}

// settleJump ends a command. If its jump went nowhere, or began on a line that it deleted, the earlier one counts.
func (x *executor) settleJump() {
	k := x.marks()
	if k.earlierJump.set && (!k.jump.set || k.jump.beyond == 0 && k.jump.offset(x.text()) == x.at) {
		k.jump = k.earlierJump
	}
	k.earlierJump = mark{}
}
