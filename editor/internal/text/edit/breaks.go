package edit

import (
	"strings"

	"tted/buffer"
	"tted/ttf"
)

// A line owns the break at its end, and deleting a line takes that break. Suppose that Enter at a
// line's end inserted "\nnew" before the break. If a partner deleted the line meanwhile, "new" would
// lose its break and run into the next line. So an edit that adds or removes lines at a line's end
// leaves that line its break, and adds or removes whole lines after it. The text comes out the same.
//
// Text that starts within the line is not split, whether it is pasted or typed key by key. It stays
// in one piece, so that it never mixes with what a partner types at the same spot.

// ByLines splits a change that ends at a line's break, and adds or removes breaks, into a change
// within its first line and a change of the whole lines after that. It reports false for any other
// change, and for one that is of whole lines already.
func ByLines(text *buffer.Buffer, c buffer.Change) (within, lines buffer.Change, ok bool) {
	within, lines, ok = splitAtBreak(text, c)
	return within, lines, ok && !isWholeLines(text, c)
}

// ByLinesAt is ByLines for a change that is typed at a caret. Among empty lines, it is the line
// with the caret that Enter adds and Backspace removes.
func ByLinesAt(text *buffer.Buffer, c buffer.Change, caret buffer.Offset) (within, lines buffer.Change, ok bool) {
	if c.Text == "\n" || c.From < caret {
		return splitAtBreak(text, c)
	}
	return ByLines(text, c)
}

func splitAtBreak(text *buffer.Buffer, c buffer.Change) (within, lines buffer.Change, ok bool) {
	head, newBreak, tail := cutBreak(c.Text)
	if c.From == c.To && newBreak == "" || head != "" && newBreak != "" {
		return within, lines, false
	}
	lastBreak := text.Slice(c.To, c.To+1)
	if !strings.HasPrefix(lastBreak, "\n") {
		return within, lines, false
	}
	end := text.LineEnd(text.LineOf(c.From))
	if end == c.To && newBreak == "" {
		return within, lines, false
	}
	// In a file with mixed line ends, a cut or a paste must stay exact to the byte. Only a key that
	// adds or removes a blank line may leave its neighbour the line end that it had.
	sameBreaks := text.Slice(end, end+1) == lastBreak && (newBreak == "" || newBreak == lastBreak)
	blank := strings.Trim(c.Text, " \t\n") == "" && (end == c.To || c.To-c.From == 1)
	within = buffer.Change{From: c.From, To: end, Text: head}
	lines = buffer.Change{From: end + 1, To: c.To + 1, Text: tail + newBreak}
	return within, lines, sameBreaks || blank
}

// cutBreak cuts a text around its first line break, which may have a tag.
func cutBreak(text string) (before, lineBreak, after string) {
	i := strings.IndexByte(text, '\n')
	if i < 0 {
		return text, "", ""
	}
	end := i + ttf.Skip(text[i:], 1)
	return text[:i], text[i:end], text[end:]
}

// isWholeLines reports whether a change's old text and its new text are both whole lines.
func isWholeLines(text *buffer.Buffer, c buffer.Change) bool {
	startsLine := func(at buffer.Offset) bool { return at == text.LineStart(text.LineOf(at)) }
	_, _, unended := cutBreak(c.Text[max(strings.LastIndexByte(c.Text, '\n'), 0):])
	endsLine := c.Text == "" || strings.Contains(c.Text, "\n") && unended == ""
	return endsLine && startsLine(c.From) && startsLine(c.To)
}
