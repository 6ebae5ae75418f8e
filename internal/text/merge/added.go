package merge

import (
	"slices"
	"strings"
)

// added is the lines that both sides put at one place.
type added struct {
	live, other []*edit
	otherFirst  bool // The other side's lines began above the live side's.
}

func bareLines(edits []*edit) []string {
	out := make([]string, len(edits))
	for i, e := range edits {
		out[i] = bare(e.new[0])
	}
	return out
}

// order returns the additions as the result has them. What both sides wrote
// counts once, and otherwise each side's lines stay together.
func (a added) order() (out []*edit) {
	a.other = slices.DeleteFunc(slices.Clone(a.other), func(e *edit) bool { return e.held })
	if len(a.live) == 0 || len(a.other) == 0 {
		return slices.Concat(a.live, a.other)
	}
	ours, theirs := bareLines(a.live), bareLines(a.other)
	found := gaps(ours, theirs)
	next := 0
	for _, g := range found {
		out = append(out, a.live[next:g.Start]...)
		out = append(out, a.differing(a.live[g.Start:g.End], a.other[g.ReplStart:g.ReplEnd])...)
		next = g.End
	}
	out = append(out, a.live[next:]...)
	mixed := len(out) > max(len(ours), len(theirs)) // Each side has lines that the other lacks.
	if mixed && !related(ours, theirs, found, isBlock(a.live) && isBlock(a.other)) {
		return a.inTurn(a.live, a.other)
	}
	return out
}

// differing joins added lines that are not the same on both sides, though one may be the other with
// more typed after it.
func (a added) differing(live, other []*edit) []*edit {
	if len(live)*len(other) > maxPaired {
		return a.inTurn(live, other)
	}
	ourLines, theirLines := trimmedLines(live), trimmedLines(other)
	for i, l := range live {
		for j, o := range other {
			ours, theirs := ourLines[i], theirLines[j]
			longer := l
			if len(theirs) > len(ours) {
				longer, ours, theirs = o, theirs, ours
			}
			if !l.arrived && !o.arrived && typedOn(ours, theirs) && strings.ContainsFunc(theirs, inWord) {
				return slices.Concat(a.inTurn(live[:i], other[:j]), []*edit{longer}, a.differing(live[i+1:], other[j+1:]))
			}
		}
	}
	return a.inTurn(live, other)
}

func trimmedLines(edits []*edit) []string {
	out := make([]string, len(edits))
	for i, e := range edits {
		line, _, _ := strings.Cut(e.new[0], "\n")
		out[i] = strings.TrimSpace(line)
	}
	return out
}

func (a added) inTurn(live, other []*edit) []*edit {
	if a.otherFirst {
		return slices.Concat(other, live)
	}
	return slices.Concat(live, other)
}

// related reports whether both sides extended one passage, rather than wrote two that only share lines
// such as "return nil" and "}". Two functions must not be interleaved.
func related(ours, theirs []string, found []gap, blocks bool) bool {
	next, first := 0, true
	for _, g := range append(found, gap{Start: len(ours), End: len(ours), ReplStart: len(theirs), ReplEnd: len(theirs)}) {
		if slices.ContainsFunc(ours[next:g.Start], func(line string) bool { return strings.ContainsFunc(line, inWord) }) {
			return first || !blocks
		}
		first = first && (g.Start == g.End || g.ReplStart == g.ReplEnd)
		next = g.End
	}
	return false
}

// isBlock reports whether added lines have a body: one closes it, or is indented under the first.
func isBlock(edits []*edit) bool {
	outer := -1
	for _, e := range edits {
		line, indent := bare(e.new[0]), spaceAt(e.new[0])
		switch {
		case line == "":
		case isCloser(line) || 0 <= outer && outer < indent:
			return true
		case outer < 0:
			outer = indent
		}
	}
	return false
}

// isCloser reports whether a bare line has only marks, as the end of a block does.
func isCloser(line string) bool { return line != "" && !strings.ContainsFunc(line, inWord) }
