package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tted/buffer"
	"tted/ttf"
)

// Position counts lines and code points, from 0. Neither may be negative.
type Position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

// Range is the text between two positions. In a selection the caret is at End.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// Replacement puts text in place of a range.
type Replacement struct {
	Range Range  `json:"range"`
	Text  string `json:"replacement"`
}

// Delta is one edit. All its ranges are in the text as it was before.
type Delta []Replacement

// RangeOf returns two view positions as the editor counts them.
func RangeOf(text *buffer.Buffer, start, end buffer.Offset) Range {
	position := func(at buffer.Offset) Position {
		line := text.LineOf(at)
		return Position{line, int(at - text.LineStart(line))}
	}
	return Range{position(start), position(end)}
}

func pastTheEnd(p Position) error {
	return fmt.Errorf("line %d, character %d is past the end", p.Line, p.Character)
}

// offset takes the start of the line after the last as one past the text's end, if the
// editor may have such a line.
func offset(text *buffer.Buffer, p Position, phantom bool) (buffer.Offset, error) {
	if phantom && p == (Position{Line: text.Lines()}) {
		return text.Len() + 1, nil
	}
	start := text.LineStart(p.Line)
	if p.Line >= text.Lines() || p.Character > int(text.LineEnd(p.Line)-start) {
		return 0, pastTheEnd(p)
	}
	return start + buffer.Offset(p.Character), nil
}

// read checks a delta against the text that it was made on, and returns it in order.
func (m *Mirror) read(text *buffer.Buffer, delta Delta) ([]buffer.Change, breaks, error) {
	changes, style := make([]buffer.Change, len(delta)), m.breaks
	for i, r := range delta {
		from, startErr := offset(text, r.Range.Start, m.phantom)
		to, endErr := offset(text, r.Range.End, m.phantom)
		if err := cmp.Or(startErr, endErr); err != nil {
			return nil, style, err
		}
		if to < from {
			return nil, style, errors.New("a range ends before it starts")
		}
		style = style.after(r.Text, from == 0 && to == text.Len() && to > 0)
		changes[i] = buffer.Change{From: from, To: to, Text: style.read(r.Text)}
	}
	slices.SortStableFunc(changes, func(a, b buffer.Change) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	for i := 1; i < len(changes); i++ {
		if changes[i].From < changes[i-1].To {
			return nil, style, errors.New("two ranges overlap")
		}
	}
	if n := len(changes); n > 0 && changes[n-1].To > text.Len() {
		changes = withoutPhantom(text, joined(changes))
	}
	var narrow []buffer.Change
	for _, c := range changes {
		narrow = append(narrow, narrowed(text, c)...)
	}
	return narrow, style, nil
}

// breaks is how an editor writes line breaks. VS Code has one kind in a file, and takes an
// edit of ours for its user's unless that has the same. Neovim's are always "\n", and to
// it a "\r" is a character.
type breaks struct{ crlf, known bool }

// after returns the line-break style, updated from the editor's first text that has a break, or from
// its whole text.
func (b breaks) after(text string, whole bool) breaks {
	if n := strings.Count(text, "\n"); n > 0 && (whole || !b.known) {
		return breaks{strings.Count(text, "\r\n") == n, true}
	}
	return b
}

func (b breaks) read(text string) string {
	if b.crlf {
		return strings.ReplaceAll(text, "\r\n", "\n")
	}
	return text
}

func (b breaks) write(text string) string {
	if b.crlf {
		return strings.ReplaceAll(shown(text), "\n", "\r\n")
	}
	return shown(text)
}

// shown replaces each character that an editor cannot be sent: a raw byte, and a carriage return,
// which both editors would turn into a line break.
func shown(text string) string { return strings.ReplaceAll(ttf.Plain(text), "\r", "␍") }
