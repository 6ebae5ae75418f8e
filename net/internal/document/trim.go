package document

import (
	"slices"
	"strings"
	"unicode"

	"tted/buffer"
	"tted/internal/disk/editorconfig"
	"tted/internal/text/merge"
	"tted/ttf"
)

// trailing returns the white space at the end of a line.
func trailing(text *buffer.Buffer, line int) buffer.Change {
	const step = 64
	start, end := text.LineStart(line), text.LineEnd(line)
	from := end
	for from > start {
		piece := text.Slice(max(from-step, start), from)
		kept := strings.TrimRightFunc(piece, unicode.IsSpace)
		from -= buffer.Offset(ttf.Count(piece[len(kept):]))
		if kept != "" {
			break
		}
	}
	return buffer.Change{From: from, To: end}
}

// untrimmed returns the lines of text that end in white space and are not as old has them.
func untrimmed(old, text *buffer.Buffer) (lines []int) {
	same := func(was, now int) bool {
		return old.Slice(old.LineStart(was), old.LineEnd(was)) == text.Slice(text.LineStart(now), text.LineEnd(now))
	}
	var grew buffer.Offset
	next := 0 // the lines before it are judged
	for _, c := range merge.Changes(old, text) {
		first := text.LineOf(c.From + grew)
		grew += buffer.Offset(ttf.Count(c.Text)) - (c.To - c.From)
		last := text.LineOf(c.To + grew)
		wasFirst, wasLast := old.LineOf(c.From), old.LineOf(c.To)
		for line := max(first, next); line <= last; line++ {
			// A change of whole lines reaches a neighbour, which it leaves as it was.
			switch space := trailing(text, line); {
			case space.From == space.To:
			case line == last && same(wasLast, line):
			case line == first && same(wasFirst, line) && (wasFirst != wasLast || !same(wasLast, last)):
			default:
				lines = append(lines, line)
			}
		}
		next = last + 1
	}
	return lines
}

// trimming is what the rules change in a text, and what they would but for a caret.
type trimming struct {
	op     ttf.Op
	spared spared
}

// planTrim trims some lines, which are in order, and gives the text its ending.
// It leaves the busy lines alone.
func planTrim(text *buffer.Buffer, lines []int, ending editorconfig.Ending, busy func(line int) bool) (t trimming) {
	var cuts []buffer.Change
	for _, line := range lines {
		switch space := trailing(text, line); {
		case space.From == space.To:
		case busy(line):
			t.spared.spaces = append(t.spared.spaces, text.ToModel(space.To)-1)
		default:
			cuts = append(cuts, space)
		}
	}
	t.op = text.Plan(diskSite, cuts...)
	text = text.Snapshot()
	_ = text.Apply(t.op) // it was planned on text

	last := text.Lines() - 1
	filled := last // the last line with something on it, or the first
	for filled > 0 && text.LineStart(filled) == text.LineEnd(filled) {
		filled--
	}
	var end ttf.Op
	switch {
	case ending == editorconfig.WithNewline && text.LineStart(last) < text.Len():
		end = ttf.Insert(diskSite, text.ModelLen(), "\n") // past any tombstones, and so past every caret
	case ending == editorconfig.WithoutNewline && filled < last:
		end = text.Plan(diskSite, buffer.Change{From: text.LineEnd(filled), To: text.Len()})
	default:
		return t
	}
	// Even a new break must wait: a key that is on its way would land after it.
	for line := filled; line <= last; line++ {
		if busy(line) {
			t.spared.end = []ttf.Pos{text.ToModel(text.Len()) - 1}
			return t
		}
	}
	t.op = ttf.Compose(t.op, end)
	return t
}

// spared is what an automatic save left for later, as characters of the model.
// Once one is deleted, nothing is owed for it.
type spared struct {
	spaces []ttf.Pos // This is the last space of each line that is to be trimmed.
	end    []ttf.Pos // This is the last character of the text, if its ending is wrong.
}

func (s spared) any() bool { return len(s.spaces)+len(s.end) > 0 }

func (s spared) shift(op ttf.Op) {
	for _, list := range [][]ttf.Pos{s.spaces, s.end} {
		for i, p := range list {
			list[i] = op.Follow(p)
		}
	}
}

// linesAt returns the lines of those characters that are still visible.
func linesAt(text *buffer.Buffer, characters []ttf.Pos) (lines []int) {
	for _, p := range characters {
		if at := text.ToView(p); at < text.ToView(p+1) {
			lines = append(lines, text.LineOf(at))
		}
	}
	return slices.Compact(lines)
}
