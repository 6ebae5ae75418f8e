package edits

import (
	"errors"
	"strings"

	"tted/buffer"
	"tted/ttf"
)

var errTyping = errors.New("someone is in the middle of a line that would be rewritten; try again in a moment")

// spare leaves out a formatter's changes to the spacing of the lines that have carets.
//
// It keeps those to a line's words, indentation and breaks, as the changes to other lines may depend
// on them: half of a moved import, or of a re-indented block, would spoil the file. If such a change
// would take a blank that someone has just typed, it fails.
func spare(text *buffer.Buffer, changes []buffer.Change, carets []ttf.Pos) (kept []buffer.Change, err error) {
	lines := map[int]caretLine{}
	for _, caret := range carets {
		at := text.ToView(caret)
		number := text.LineOf(at)
		line, known := lines[number]
		if !known {
			line.end = text.LineEnd(number)
			words := strings.TrimLeft(text.Slice(text.LineStart(number), line.end), " \t")
			line.words = line.end - buffer.Offset(ttf.Count(words))
		}
		line.typing = line.typing || at == line.end && at > text.LineStart(number) && withoutSpace(text.Slice(at-1, at)) == ""
		lines[number] = line
	}
	for _, c := range changes {
		old, spared := text.Slice(c.From, c.To), false
		spacing := withoutSpace(old) == withoutSpace(c.Text)
		for number, last := text.LineOf(c.From), text.LineOf(c.To); number <= last; number++ {
			line, busy := lines[number]
			takesBlank := line.typing && c.From < line.end && c.To >= line.end
			if takesBlank && !spacing {
				return nil, errTyping
			}
			withinLine := c.From > line.words && !strings.Contains(old+c.Text, "\n")
			spared = spared || busy && spacing && (takesBlank || line.words == line.end || withinLine)
		}
		if !spared {
			kept = append(kept, c)
		}
	}
	return kept, nil
}

// caretLine is a line that has someone's caret.
type caretLine struct {
	words, end buffer.Offset // Its indentation ends at words.
	typing     bool          // A caret follows a blank at its end.
}

func withoutSpace(text string) string { return strings.Join(strings.Fields(ttf.Plain(text)), "") }
