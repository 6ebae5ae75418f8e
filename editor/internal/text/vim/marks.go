package vim

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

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
	caret       mark // This is where the Machine last left the caret.
	anchor      mark // This is the other end of the selection.
	insertStart mark
	insertEnd   mark // This is where the latest insert ended.
	selected    lastSelection
	copies      []blockCopy
	history     history
	// hasLine reports that the text, should it be empty, is one empty line and not an empty file.
	hasLine bool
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
	carry(&k.jump, &k.caret, &k.anchor, &k.insertStart, &k.insertEnd, &k.selected.anchor, &k.selected.caret)
	for i := range k.named {
		carry(&k.named[i])
	}
	carry(&k.history.opened.line)
	for i := range k.history.undone {
		carry(&k.history.undone[i].line)
	}
	for i := range k.history.idle {
		carry(&k.history.idle[i].line)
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
		return k.jump.offset(text), true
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

// forget unsets the named marks on some lines that are about to be deleted.
func (k *Marks) forget(text *buffer.Buffer, first, last int) {
	for i, m := range k.named {
		if !m.set {
			continue
		}
		if line := text.LineOf(m.offset(text)); line >= first && line <= last {
			k.named[i] = mark{}
		}
	}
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

// noteJump remembers where a jump begins. One that goes nowhere keeps the older place.
func (x *executor) noteJump(to buffer.Offset) {
	if to != x.at {
		x.marks().jump = markAt(x.text(), x.at)
	}
}

// holdColumns is called before the user's own changes, and returns what to call after them. As in
// Vim, a mark then keeps its column in bytes. Under other people's edits it keeps its character.
func (x *executor) holdColumns(changes []buffer.Change) (restore func()) {
	k := x.marks()
	marks := []*mark{&k.jump, &k.selected.anchor, &k.selected.caret}
	for i := range k.named {
		marks = append(marks, &k.named[i])
	}
	columns := map[*mark]int{}
	for _, m := range marks {
		if !m.set {
			continue
		}
		at := m.offset(x.text())
		if start := x.lineStart(x.lineOf(at)); x.editsInPlace(changes, start) {
			columns[m] = len(x.slice(start, at)) + m.beyond
			*m = markAfter(x.text(), start)
		}
	}
	return func() {
		for m, column := range columns {
			line := min(x.lineOf(m.offset(x.text())), x.lastLine())
			start := x.lineStart(line)
			head := x.slice(start, min(start+buffer.Offset(column), x.lineEnd(line)))
			size := min(column, len(head))
			for size > 0 && size < len(head) && !utf8.RuneStart(head[size]) {
				size--
			}
			*m = markAt(x.text(), start+length(head[:size]))
			m.beyond = column - size
		}
	}
}

// editsInPlace reports whether changes touch the line that starts at a position, other than by
// joining it to the one above or by adding lines before it.
func (x *executor) editsInPlace(changes []buffer.Change, start buffer.Offset) bool {
	i, _ := slices.BinarySearchFunc(changes, start, func(c buffer.Change, at buffer.Offset) int { return cmp.Compare(c.To, at) })
	if i == len(changes) || changes[i].From > x.lineEnd(x.lineOf(start)) {
		return false
	}
	c := changes[i]
	if c.From < start {
		return c.To > x.lineEnd(x.lineOf(start)) || c.To == x.text().Len()
	}
	return c.To > start || !strings.HasSuffix(c.Text, "\n") || x.mode.IsTyping()
}
