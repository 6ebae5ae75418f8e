package merge

import (
	"strings"

	"tted/buffer"
	"tted/internal/text/linediff"
)

// hunk replaces the lines of the base from one up to another.
type hunk struct {
	from, to int
	text     string
}

// clean merges as git merge-file does, if that finds no conflict: where changes
// of the two sides touch, they must come to the same text. The result is nil
// otherwise. It also returns the changes that both sides made.
func clean(base, live, other *buffer.Buffer) (result *buffer.Buffer, shared []Patch) {
	ours, theirs := hunks(base, live), hunks(base, other)
	var patches []Patch
	for len(ours)+len(theirs) > 0 {
		if len(ours) == 0 || len(theirs) > 0 && theirs[0].from < ours[0].from {
			ours, theirs = theirs, ours
		}
		from, to, n, m := ours[0].from, ours[0].to, 1, 0
		for growing := true; growing; {
			switch {
			case n < len(ours) && ours[n].from <= to:
				to, n = max(to, ours[n].to), n+1
			case m < len(theirs) && theirs[m].from <= to:
				to, m = max(to, theirs[m].to), m+1
			default:
				growing = false
			}
		}
		text := rewritten(base, from, to, ours[:n])
		if m > 0 && text != rewritten(base, from, to, theirs[:m]) {
			return nil, nil
		}
		patches = append(patches, Patch{from, to - from, text})
		if m > 0 && from < to {
			shared = append(shared, patches[len(patches)-1])
		}
		ours, theirs = ours[n:], theirs[m:]
	}
	result = base.Snapshot()
	patch(result, patches)
	return result, shared
}

// doubles reports whether both sides have, somewhere else, a line that their common changes remove.
// Git would read that as one deletion and two additions, and so keep the line twice.
func doubles(base *buffer.Buffer, shared []Patch, live, other []*edit) bool {
	ours, theirs := byOldLine(live), byOldLine(other)
	for _, p := range shared {
		stays := counted(allBare(lines(p.Text)))
		for n, line := range allBare(linesOf(base, stretch{p.Line, p.Line + p.Lines})) {
			elsewhere := func(e *edit) bool {
				if e == nil {
					return stays[line] == 0
				}
				return e.unsure || e.version() != "" && stays[e.version()] == 0
			}
			a, b := ours[p.Line+n], theirs[p.Line+n]
			if (a != nil || b != nil) && strings.ContainsFunc(line, inWord) && elsewhere(a) && elsewhere(b) {
				return true
			}
		}
	}
	return false
}

// rewritten returns some lines of the base after the hunks within them.
func rewritten(base *buffer.Buffer, from, to int, within []hunk) string {
	var out strings.Builder
	keep := func(end int) {
		if from < end {
			out.WriteString(base.Slice(base.LineStart(from), base.LineStart(end)))
		}
	}
	for _, h := range within {
		keep(h.from)
		out.WriteString(h.text)
		from = h.to
	}
	keep(to)
	return out.String()
}

// hunks returns the changes of one side as git reads them.
func hunks(base, side *buffer.Buffer) (found []hunk) {
	first, a, b := window(base, side)
	for _, h := range linediff.ForMerge(a, b, lineCount(base), lineCount(side)) {
		found = append(found, hunk{first + h.Old, first + h.Old + h.Removed, strings.Join(b[h.New:h.New+h.Added], "")})
	}
	return found
}

// lineCount counts lines as git does: a final break starts no new one.
func lineCount(text *buffer.Buffer) int { return text.LineOf(max(text.Len()-1, 0)) + 1 }
