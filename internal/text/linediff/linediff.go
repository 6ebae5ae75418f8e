// Package linediff finds the lines that differ between two texts, as git diff does, and the
// words that differ between two lines. It is pure.
//
// The search is exact up to about 500 differing lines that both texts have. Past that it cuts
// the texts at lines that each has once, or where it has got to, so its cost stays in step
// with their length whatever they hold. The result is then right, but may not be git's.
package linediff

import (
	"strings"

	"tted/ttf"
)

// Hunk is a run of changed lines: old[Old:Old+Removed] became new[New:New+Added].
// Hunks come in order, and no two touch.
type Hunk struct{ Old, Removed, New, Added int }

// Lines cuts a text into lines that keep their breaks, so that a missing final break is a
// change, as it is in git. An empty text has no lines.
func Lines(text string) []string {
	lines := make([]string, 0, strings.Count(text, "\n")+1)
	for text != "" {
		n := len(text)
		if i := strings.IndexByte(text, '\n'); i >= 0 {
			n = i + ttf.Skip(text[i:], 1)
		}
		lines, text = append(lines, text[:n]), text[n:]
	}
	return lines
}

// Diff compares two lists of lines as git diff does with its default settings.
func Diff(old, now []string) []Hunk {
	return compare(old, now, rules{often(len(old)), often(len(now)), true})
}

// ForMerge compares lines as git merge-file does, which pays no heed to indentation. The
// lists may be parts of longer texts, whose numbers of lines are given.
func ForMerge(old, now []string, oldTotal, nowTotal int) []Hunk {
	return compare(old, now, rules{often(oldTotal), often(nowTotal), false})
}

// Tokens compares lists of anything. A hunk that could lie in several places lies opposite
// a change on the other side if it can, and else as late as it can.
func Tokens(old, now []string) []Hunk {
	return compare(old, now, rules{never, never, false})
}

// rules are the ways in which the comparisons differ.
type rules struct {
	oftenA, oftenB int // A token of a, or of b, is common if the other side has it this often.
	byIndent       bool
}

func compare(a, b []string, r rules) []Hunk {
	g := narrowed(a, b, gap{End: len(a), ReplEnd: len(b)})
	if g.Start == g.End && g.ReplStart == g.ReplEnd {
		return nil
	}
	changedA := setAside(a, b, g.Start, g.End, r.oftenA)
	changedB := setAside(b, a, g.ReplStart, g.ReplEnd, r.oftenB)
	shorterA, whereA := unmarked(a[g.Start:g.End], changedA[g.Start:g.End])
	shorterB, whereB := unmarked(b[g.ReplStart:g.ReplEnd], changedB[g.ReplStart:g.ReplEnd])
	d := differ{a: shorterA, b: shorterB}
	d.compare(gap{End: len(shorterA), ReplEnd: len(shorterB)}, maxRounds)
	for _, found := range d.found {
		for _, i := range whereA[found.Start:found.End] {
			changedA[g.Start+i] = true
		}
		for _, j := range whereB[found.ReplStart:found.ReplEnd] {
			changedB[g.ReplStart+j] = true
		}
	}
	slide(a, changedA, changedB, r.byIndent)
	slide(b, changedB, changedA, r.byIndent)
	var hunks []Hunk
	for i, j := 0, 0; i < len(a) || j < len(b); i, j = i+1, j+1 {
		h := Hunk{Old: i, Removed: runEnd(changedA, i) - i, New: j, Added: runEnd(changedB, j) - j}
		if h.Removed+h.Added > 0 {
			hunks = append(hunks, h)
		}
		i, j = i+h.Removed, j+h.Added
	}
	return hunks
}
