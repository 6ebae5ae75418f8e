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

// eachLine returns a Margin that makes at most one change in a line.
func eachLine(change func(l Line, indent string) buffer.Change) Margin {
	return func(text *buffer.Buffer, lines iter.Seq[Line]) iter.Seq[buffer.Change] {
		return func(yield func(buffer.Change) bool) {
			for l := range lines {
				c := change(l, text.Slice(l.Start, l.Text))
				if (c.From < c.To || c.Text != "") && !yield(c) {
					return
				}
			}
		}
	}
}

// Indent adds a level to each line that is not empty.
func Indent(n Indentation) Margin {
	unit := n.fill(n.Size)
	return eachLine(func(l Line, indent string) buffer.Change {
		switch {
		case l.Start == l.End:
			return buffer.Change{}
		case n.mixed():
			return n.resize(l.Start, indent, n.width(indent)+n.Size)
		case !n.Tabs && strings.Contains(indent, "\t"): // Spaces before a tab would not show.
			return buffer.Change{From: l.Text, To: l.Text, Text: unit}
		}
		return buffer.Change{From: l.Start, To: l.Start, Text: unit}
	})
}

// Outdent takes a level from each line, or what there is of one.
func Outdent(n Indentation) Margin {
	return eachLine(func(l Line, indent string) buffer.Change {
		if n.Size != n.TabWidth && (n.Tabs || strings.Contains(indent, "\t")) {
			return n.resize(l.Start, indent, n.width(indent)-n.Size)
		}
		level := indent[:min(len(indent), n.Size)]
		if tab := strings.IndexByte(level, '\t'); tab >= 0 {
			level = level[:tab+1]
		}
		return buffer.Change{From: l.Start, To: l.Start + size(level)}
	})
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
