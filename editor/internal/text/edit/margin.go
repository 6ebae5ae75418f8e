package edit

import (
	"iter"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/motion"
)

// Line is one line as an edit of the margin sees it.
type Line struct {
	Start, Text, End buffer.Offset // Text is where the line's indent ends.
}

func (l Line) blank() bool { return l.Text == l.End }

// Lines yields the lines of some blocks.
func Lines(text *buffer.Buffer, blocks []Block) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for _, b := range blocks {
			for n := b.First; n <= b.Last; n++ {
				if !yield(Line{text.LineStart(n), motion.IndentEnd(text, n), text.LineEnd(n)}) {
					return
				}
			}
		}
	}
}

// Margin is an edit at the edges of lines, of which there may be millions. So it
// yields its changes in order, and selections simply stay on their text.
type Margin func(text *buffer.Buffer, lines iter.Seq[Line]) iter.Seq[buffer.Change]

// Indent adds a level to each line that is not empty.
func Indent(unit string) Margin {
	return func(_ *buffer.Buffer, lines iter.Seq[Line]) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			for l := range lines {
				if l.Start < l.End && !yield(buffer.Change{From: l.Start, To: l.Start, Text: unit}) {
					return
				}
			}
		}
	}
}

// Outdent takes a tab from each line, or up to a width of spaces.
func Outdent(width int) Margin {
	return func(text *buffer.Buffer, lines iter.Seq[Line]) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			for l := range lines {
				level := text.Slice(l.Start, min(l.Text, l.Start+buffer.Offset(width)))
				if tab := strings.IndexByte(level, '\t'); tab >= 0 {
					level = level[:tab+1]
				}
				if level != "" && !yield(buffer.Change{From: l.Start, To: l.Start + size(level)}) {
					return
				}
			}
		}
	}
}

// Comment uncomments the lines if all are comments, and otherwise comments them
// at the least indent among them.
func Comment(open, closing string) Margin {
	return func(text *buffer.Buffer, lines iter.Seq[Line]) iter.Seq[buffer.Change] {
		has := func(at buffer.Offset, s string) bool { return text.Slice(at, at+size(s)) == s }
		commented, depth := true, text.Len()
		for l := range lines {
			if !l.blank() {
				depth = min(depth, l.Text-l.Start)
				commented = commented && l.End-l.Text >= size(open+closing) && has(l.Text, open) && has(l.End-size(closing), closing)
			}
		}
		marks := func(l Line) (head, tail buffer.Change) {
			if !commented {
				return buffer.Change{From: l.Start + depth, To: l.Start + depth, Text: open + " "}, buffer.Change{From: l.End, To: l.End, Text: " " + closing}
			}
			head, tail = buffer.Change{From: l.Text, To: l.Text + size(open)}, buffer.Change{From: l.End - size(closing), To: l.End}
			if has(head.To, " ") {
				head.To++
			}
			if tail.From > head.To && has(tail.From-1, " ") {
				tail.From--
			}
			return head, tail
		}
		return func(yield func(buffer.Change) bool) {
			for l := range lines {
				if l.blank() {
					continue
				}
				head, tail := marks(l)
				if !yield(head) || closing != "" && !yield(tail) {
					return
				}
			}
		}
	}
}
