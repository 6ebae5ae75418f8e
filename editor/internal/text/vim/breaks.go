package vim

import (
	"slices"
	"unicode"

	"tted/buffer"
	"tted/editor/internal/text/edit"
)

// byLines returns changes that give the same text, but add and remove whole lines where they can.
// A partner's edit of a neighbouring line then joins no two lines; see edit.ByLines.
func (x *executor) byLines(changes []buffer.Change) []buffer.Change {
	var out []buffer.Change
	copied := 0
	for i, c := range changes {
		if i+1 < len(changes) && changes[i+1].From == c.To {
			continue // The next change may need the break after this one.
		}
		if within, lines, ok := x.split(c); ok {
			out = append(append(out, changes[copied:i]...), within, lines)
			copied = i + 1
		}
	}
	if copied == 0 {
		return changes
	}
	return slices.Concat(out, changes[copied:])
}

func (x *executor) split(c buffer.Change) (within, lines buffer.Change, ok bool) {
	if x.mode.IsTyping() {
		if c.Text != "" && x.insertion.hasText() {
			return within, lines, false
		}
		return edit.ByLinesAt(x.text(), c, x.at)
	}
	return edit.ByLines(x.text(), c)
}

// hasText reports whether the insert has typed any text since the caret last moved.
func (in *insertion) hasText() bool {
	return !in.moved && slices.ContainsFunc(in.inputs, func(i input) bool { return i.text != "" || unicode.IsPrint(rune(i.key)) })
}
