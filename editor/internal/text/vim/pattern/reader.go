package pattern

import (
	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
	"tted/ttf"
)

// outside stands for any position that has no character.
const outside rune = -1

// reader gives cheap access to the characters near the last one asked for. Every line ends
// in a line break for it, as in Vim, even if the text does not.
type reader struct {
	text  *buffer.Buffer
	end   buffer.Offset // This is the end of the last line.
	start buffer.Offset
	chars []rune
}

func newReader(text *buffer.Buffer) reader {
	return reader{text: text, end: text.LineEnd(locate.LastLine(text))}
}

func (r *reader) at(i buffer.Offset) rune {
	if n := uint(i - r.start); n < uint(len(r.chars)) {
		return r.chars[n]
	}
	return r.load(i)
}

func (r *reader) load(i buffer.Offset) rune {
	switch {
	case i < 0 || i > r.end:
		return outside
	case i == r.end:
		return '\n'
	}
	reach := buffer.Offset(min(128+len(r.chars), 1<<12))
	if i < r.start || i > r.start+buffer.Offset(len(r.chars)) { // After a jump, little may be needed.
		reach = 128
	}
	r.start, r.chars = max(i-64, 0), r.chars[:0]
	for _, char := range ttf.Plain(r.text.Slice(r.start, min(i+reach, r.end))) {
		r.chars = append(r.chars, char)
	}
	return r.chars[i-r.start]
}

// combines reports whether the character at a position is a mark on the one before it.
func (r *reader) combines(i buffer.Offset) bool {
	char := r.at(i)
	return locate.IsCombining(char) && i > 0 && r.at(i-1) != '\n'
}

// after returns the position after a character and its marks.
func (r *reader) after(i buffer.Offset) buffer.Offset {
	i++
	for r.combines(i) {
		i++
	}
	return i
}

// before returns the position of the previous character that is no mark.
func (r *reader) before(i buffer.Offset) buffer.Offset {
	i--
	for r.combines(i) {
		i--
	}
	return i
}

// class returns the class of the character at a position. What is outside the text is blank.
func (r *reader) class(i buffer.Offset) locate.Class {
	if char := r.at(i); char != outside {
		return locate.ClassOf(char)
	}
	return locate.Blank
}

func (r *reader) inWord(i buffer.Offset) bool { return r.class(i) >= locate.Keyword }

func (r *reader) inPunctuation(i buffer.Offset) bool { return r.class(i) == locate.Punctuation }
