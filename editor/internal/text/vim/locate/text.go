package locate

import (
	"unicode"

	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/ttf"
)

// text reads a document as Vim's lines, through a window that follows the reads.
type text struct {
	doc *buffer.Buffer
	end buffer.Offset // end is the end of the last line.

	start  buffer.Offset // start is where the window begins.
	window []rune
}

// The window's reach in the direction of reading doubles with each refill, within these bounds.
const minReach, maxReach = 32, 4096

func read(doc *buffer.Buffer) *text {
	return &text{doc: doc, end: doc.LineEnd(LastLine(doc))}
}

// runeAt returns the code point at an offset, or a line break if that is outside the text.
func (t *text) runeAt(at buffer.Offset) rune {
	if i := uint(at - t.start); i < uint(len(t.window)) {
		return t.window[i]
	}
	return t.refill(at)
}

// refill is runeAt for an offset outside the window.
func (t *text) refill(at buffer.Offset) rune {
	if at < 0 || at >= t.end {
		return '\n'
	}
	reach := buffer.Offset(min(minReach+len(t.window), maxReach))
	from, to := at-minReach, at+reach
	if at < t.start {
		from, to = at-reach, at+minReach
	}
	t.start = max(from, 0)
	t.window = t.window[:0]
	for _, r := range ttf.Plain(t.doc.Slice(t.start, to)) {
		t.window = append(t.window, r)
	}
	return t.window[at-t.start]
}

func (t *text) isLineEnd(at buffer.Offset) bool   { return t.runeAt(at) == '\n' }
func (t *text) isLineStart(at buffer.Offset) bool { return t.runeAt(at-1) == '\n' }
func (t *text) isEmptyLine(at buffer.Offset) bool { return t.isLineEnd(at) && t.isLineStart(at) }

func (t *text) lineStart(at buffer.Offset) buffer.Offset { return t.doc.LineStart(t.doc.LineOf(at)) }
func (t *text) lineEnd(at buffer.Offset) buffer.Offset   { return t.doc.LineEnd(t.doc.LineOf(at)) }

// hasPrefix reports whether the text at an offset starts with prefix.
func (t *text) hasPrefix(at buffer.Offset, prefix string) bool {
	for _, r := range prefix {
		if t.runeAt(at) != r {
			return false
		}
		at++
	}
	return true
}

// skipBlanks returns the first offset from at on that holds no space or tab.
func (t *text) skipBlanks(at buffer.Offset) buffer.Offset {
	for isSpaceOrTab(t.runeAt(at)) {
		at = t.next(at)
	}
	return at
}

// isEscaped reports whether an odd number of backslashes comes before an offset.
func (t *text) isEscaped(at buffer.Offset) bool {
	escaped := false
	for ; t.runeAt(at-1) == '\\'; at-- {
		escaped = !escaped
	}
	return escaped
}

// continues reports whether the code point at an offset belongs to the character before it.
func (t *text) continues(at buffer.Offset) bool {
	char := t.runeAt(at)
	if char <= unicode.MaxLatin1 || t.isLineStart(at) {
		return false
	}
	if IsCombining(char) {
		return true
	}
	if !mayJoin(char) && t.runeAt(at-1) != zeroWidthJoiner {
		return false
	}
	// What is drawn as one glyph is one character, so that the caret is never inside it.
	start, _ := layout.Around(t.doc, at)
	return start < at
}

// charStart returns the start of the character that holds an offset.
func (t *text) charStart(at buffer.Offset) buffer.Offset {
	for t.continues(at) {
		at--
	}
	return at
}

// next returns the offset after a character. It does not leave the line.
func (t *text) next(at buffer.Offset) buffer.Offset {
	if t.isLineEnd(at) {
		return at
	}
	at++
	for t.continues(at) {
		at++
	}
	return at
}

// previous returns the start of the character before an offset. It does not leave the line.
func (t *text) previous(at buffer.Offset) buffer.Offset {
	if t.isLineStart(at) {
		return at
	}
	return t.charStart(at - 1)
}

// rest moves a caret off the end of a line that has characters, except in Visual mode.
func (t *text) rest(at buffer.Offset, mode Mode) buffer.Offset {
	if mode != Visual && t.isLineEnd(at) {
		return t.previous(at)
	}
	return at
}

// LastLine returns the last line, from 0. A final line break does not start one.
func LastLine(doc *buffer.Buffer) int {
	last := doc.Lines() - 1
	if last > 0 && doc.LineStart(last) == doc.Len() {
		return last - 1
	}
	return last
}

// Next returns the offset after the character at a caret. At a line's end it stays there.
func Next(doc *buffer.Buffer, at buffer.Offset) buffer.Offset { return read(doc).next(at) }

// Previous returns the character before a caret. At a line's start it stays there.
func Previous(doc *buffer.Buffer, at buffer.Offset) buffer.Offset { return read(doc).previous(at) }

// Clamp returns the nearest place to an offset where the caret may rest in a mode.
func Clamp(doc *buffer.Buffer, at buffer.Offset, mode Mode) buffer.Offset {
	t := read(doc)
	return t.rest(t.charStart(max(min(at, t.end), 0)), mode)
}
