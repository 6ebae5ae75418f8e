package edit

import (
	"strings"
	"unicode"

	"tted/buffer"
	"tted/editor/internal/text/motion"
)

// BracketReach is how far off a bracket's partner is looked for while typing.
const BracketReach = 1 << 14

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// Motion finds a position from another.
type Motion func(*buffer.Buffer, buffer.Offset) buffer.Offset

// Insert puts text as it is in place of each selection.
func Insert(in Input, text string) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice { return splice{from: from, to: to, text: text} })
}

// Distribute puts one of parts in place of each selection.
func Distribute(in Input, parts []string) Result {
	return in.each(func(i int, from, to buffer.Offset) splice { return splice{from: from, to: to, text: parts[i]} })
}

// Type is Insert for the text of one key.
func Type(in Input, text string) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		if from == to {
			return in.typeAt(from, text)
		}
		return splice{from: from, to: to, text: text}
	})
}

// Overwrite types over the grapheme at each caret, except at a line's end.
func Overwrite(in Input, text string) Result {
	isMark := strings.TrimFunc(text, unicode.IsMark) == ""
	return in.each(func(_ int, from, to buffer.Offset) splice {
		if from < to || isMark || from == motion.End(in.Text, from) {
			return splice{from: from, to: to, text: text}
		}
		return splice{from: from, to: motion.Right(in.Text, from), text: text, inPlace: true}
	})
}

// typeAt types text at a bare caret. A closing bracket that is first on its line
// lines up with the line that opened it.
func (in Input) typeAt(at buffer.Offset, text string) splice {
	plain := splice{from: at, to: at, text: text}
	if len(text) != 1 || !strings.ContainsAny(text, ")]}") {
		return plain
	}
	line := in.Text.LineOf(at)
	start := in.Text.LineStart(line)
	if at == start || at != in.Text.LineEnd(line) || at != motion.IndentEnd(in.Text, line) || in.Style.Openers() == "" {
		return plain
	}
	trial := in.Text.Snapshot()
	trial.Insert(in.Site, at, text)
	_, opener, ok := motion.Bracket(trial, at, BracketReach, func(p buffer.Offset) bool { return p != at && in.Style.Quoted(p) })
	indent := in.indentOf(in.Text.LineOf(opener))
	if n := in.Style.Indentation(); !ok || n.width(indent) > n.width(in.Text.Slice(start, at)) {
		return plain
	}
	if strings.HasPrefix(in.Text.Slice(start, at), indent) {
		return splice{from: start + size(indent), to: at, text: text}
	}
	return splice{from: start, to: at, text: indent + text}
}

func (in Input) indentOf(line int) string {
	return in.Text.Slice(in.Text.LineStart(line), motion.IndentEnd(in.Text, line))
}

// Newline breaks the line and carries its indent on, a level deeper in a block.
func Newline(in Input) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice { return in.newline(from, to) })
}

func (in Input) newline(from, to buffer.Offset) splice {
	line := in.Text.LineOf(from)
	start, indent := in.Text.LineStart(line), in.indentOf(line)
	indent = indent[:min(len(indent), int(from-start))]
	before, _ := in.around(from)
	opener := in.Style.BlockOpener(before)
	s := splice{from: from, to: to, text: "\n" + indent}
	switch {
	case opener > 0 && !in.Style.Quoted(from-size(before[opener:])-1):
		s.text = "\n" + in.Style.Indentation().deeper(indent)
		if after := in.Text.Slice(to, to+1); after != "" && after == closers[before[opener-1:opener]] {
			s.text += "\n" + indent
			s.back = 1 + len(indent)
		}
	case from == to && from-start == size(indent) && to == in.Text.LineEnd(line):
		s.from = start // The old line is left without trailing blanks.
	}
	return s
}

// Tab inserts indentation as far as the next level.
func Tab(in Input) Result {
	n := in.Style.Indentation()
	return in.each(func(_ int, from, to buffer.Offset) splice {
		if n.Tabs && !n.mixed() {
			return splice{from: from, to: to, text: "\t"}
		}
		if start, indent, ok := in.indentBefore(from); ok && n.mixed() {
			c := n.resize(start, indent, (n.width(indent)/n.Size+1)*n.Size)
			return splice{from: c.From, to: to, text: c.Text}
		}
		return splice{from: from, to: to, text: strings.Repeat(" ", n.Size-in.Style.Column(from)%n.Size)}
	})
}

// indentBefore returns the start of a position's line and the text from there, if that is all indent.
func (in Input) indentBefore(at buffer.Offset) (start buffer.Offset, indent string, ok bool) {
	line := in.Text.LineOf(at)
	if at > motion.IndentEnd(in.Text, line) {
		return 0, "", false
	}
	start = in.Text.LineStart(line)
	return start, in.Text.Slice(start, at), true
}

// Erase deletes each selection or, at a bare caret, as far as a motion goes.
func Erase(in Input, reach Motion) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		if from < to {
			return splice{from: from, to: to}
		}
		far := reach(in.Text, from)
		return splice{from: min(from, far), to: max(to, far)}
	})
}

// eraseLeft is Backspace at a bare caret. In an indent of spaces, or of tabs that are not one level each, it takes a level.
func (in Input) eraseLeft(at buffer.Offset) splice {
	if start, indent, ok := in.indentBefore(at); ok && indent != "" {
		n := in.Style.Indentation()
		if n.mixed() || !n.Tabs && !strings.Contains(indent, "\t") {
			c := n.resize(start, indent, (n.width(indent)-1)/n.Size*n.Size)
			return splice{from: c.From, to: at, text: c.Text}
		}
	}
	return splice{from: motion.Left(in.Text, at), to: at}
}

// Retype puts text in place of old, at each caret that old stands before.
func Retype(in Input, old, text string) Result {
	return in.each(func(i int, _, _ buffer.Offset) splice {
		at := in.Text.ToView(in.Selections[i].Caret)
		if in.Text.Slice(at-size(old), at) != old {
			return splice{from: at, to: at}
		}
		return splice{from: at - size(old), to: at, text: text}
	})
}

// PlainBreaks turns every kind of line end into "\n".
func PlainBreaks(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}
