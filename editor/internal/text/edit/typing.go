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
			from = in.blockStart(from, text)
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

// blockStart returns where text that is typed at a position goes. That is further
// left for a closing bracket, first on its line, which lines up with the line
// that opened it.
func (in Input) blockStart(at buffer.Offset, text string) buffer.Offset {
	if len(text) != 1 || !strings.ContainsAny(text, ")]}") {
		return at
	}
	line := in.Text.LineOf(at)
	start := in.Text.LineStart(line)
	if at == start || at != in.Text.LineEnd(line) || at != motion.IndentEnd(in.Text, line) || in.Style.Openers() == "" {
		return at
	}
	trial := in.Text.Snapshot()
	trial.Insert(in.Site, at, text)
	_, opener, ok := motion.Bracket(trial, at, BracketReach, func(p buffer.Offset) bool { return p != at && in.Style.Quoted(p) })
	indent := in.indentOf(in.Text.LineOf(opener))
	if !ok || !strings.HasPrefix(in.Text.Slice(start, at), indent) {
		return at
	}
	return start + size(indent)
}

func (in Input) indentOf(line int) string {
	return in.Text.Slice(in.Text.LineStart(line), motion.IndentEnd(in.Text, line))
}

// Newline breaks the line and carries its indent on, a level deeper in a block.
func Newline(in Input) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		line := in.Text.LineOf(from)
		start, indent := in.Text.LineStart(line), in.indentOf(line)
		indent = indent[:min(len(indent), int(from-start))]
		before, after := in.Text.Slice(max(from-1, start), from), in.Text.Slice(to, to+1)
		s := splice{from: from, to: to, text: "\n" + indent}
		switch {
		case before != "" && strings.Contains(in.Style.Openers(), before) && !in.Style.Quoted(from-1):
			s.text += in.Style.IndentUnit()
			if after != "" && after == closers[before] {
				s.text += "\n" + indent
				s.back = 1 + len(indent)
			}
		case from == to && from-start == size(indent) && from == in.Text.LineEnd(line):
			s.from = start // The old line is left without trailing blanks.
		}
		return s
	})
}

// Tab inserts indentation as far as the next level.
func Tab(in Input) Result {
	return in.each(func(_ int, from, to buffer.Offset) splice {
		unit := in.Style.IndentUnit()
		if unit != "\t" {
			unit = unit[in.Style.Column(from)%len(unit):]
		}
		return splice{from: from, to: to, text: unit}
	})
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

// leftStop returns how far Backspace goes. In an indent of spaces, that is a level.
func (in Input) leftStop(at buffer.Offset) buffer.Offset {
	line := in.Text.LineOf(at)
	depth := int(at - in.Text.LineStart(line))
	if depth > 1 && at <= motion.IndentEnd(in.Text, line) && !strings.Contains(in.indentOf(line), "\t") {
		return at - buffer.Offset((depth-1)%len(in.Style.IndentUnit())+1)
	}
	return motion.Left(in.Text, at)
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
