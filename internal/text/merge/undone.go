package merge

import (
	"maps"
	"strings"

	"tted/buffer"
)

// Span is a stretch of a text that someone wrote or, if empty, a place where
// they deleted something.
type Span struct{ From, To buffer.Offset }

// Undone returns the first line of before at which after takes back one of the
// spans, which are in order. Moving a line, or spacing it otherwise, does not.
func Undone(before, after *buffer.Buffer, spans []Span) (line int, found bool) {
	if len(spans) == 0 {
		return 0, false
	}
	edits := compare(before, after).script(otherSide{})
	moved := map[*edit]bool{}
	for _, e := range edits {
		if e.movedTo != nil && bare(e.old[0]) == bare(e.movedTo.new[0]) {
			moved[e], moved[e.movedTo] = true, true
		}
	}
	for _, e := range edits {
		if moved[e] || strings.Join(allBare(e.old), "") == strings.Join(allBare(e.new), "") {
			continue
		}
		from, to := before.LineStart(e.from), before.LineStart(e.to())
		for len(spans) > 0 && spans[0].To < from {
			spans = spans[1:]
		}
		for _, s := range spans {
			if s.From > to {
				break
			}
			if s.From == s.To && (e.adds() || s.From < to || to == before.Len()) || max(s.From, from) < min(s.To, to) {
				return e.from, true
			}
		}
	}
	return 0, false
}

// SameLines reports whether two texts have the same lines, in whatever order.
func SameLines(a, b *buffer.Buffer) bool {
	_, x, y := window(closed(a), closed(b))
	return maps.Equal(counted(x), counted(y))
}

func counted(list []string) map[string]int {
	counts := map[string]int{}
	for _, line := range list {
		counts[line]++
	}
	return counts
}
