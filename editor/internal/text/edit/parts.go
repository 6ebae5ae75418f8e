package edit

import (
	"slices"

	"tted/buffer"
	"tted/ttf"
)

// A deletion has a run for each stretch of text between earlier deletions. After a million
// replacements it has a million runs, which are too many to make between two keys.

// inParts makes a splice's insert and the end of its deletion, if the whole would have too many runs.
func (in Input) inParts(s splice) (Result, bool) {
	if in.MaxRuns == 0 || len(in.Selections) > 1 || s.inPlace || s.beyond > s.to || mostRuns(in.Text, s.from, s.to) <= in.MaxRuns {
		return Result{}, false
	}
	start := in.Text.ToModel(s.from)
	erased, rest := EraseEnd(in.Text, ttf.Delete(in.Site, start, int(in.Text.ToModel(s.to)-start)), in.MaxRuns)
	if rest.Empty() {
		return Result{}, false
	}
	insert := ttf.Insert(in.Site, start, s.text)
	rest, _ = ttf.Transform(rest, insert)
	caret := CaretAt(start + ttf.Pos(ttf.Count(s.text)-s.back))
	return Result{Op: ttf.Compose(erased, insert), Selections: []buffer.Selection{caret}, Rest: rest}, true
}

// mostRuns returns an upper bound on the runs that deleting a range takes.
func mostRuns(text *buffer.Buffer, from, to buffer.Offset) int {
	visible := int(to - from)
	hidden := int(text.ToModel(to)-text.ToModel(from)) - visible
	return min(hidden+1, visible)
}

// EraseEnd returns a deletion of the last of the visible text that some runs cover, and the runs
// that are left. It stops soon after it has maxRuns runs.
func EraseEnd(text *buffer.Buffer, cover ttf.Op, maxRuns int) (erased, rest ttf.Op) {
	left := slices.Collect(cover.Runs())
	var parts []ttf.Op
	runs := 0
	for len(left) > 0 && runs < maxRuns {
		last := &left[len(left)-1]
		first, to := text.ToView(last.At), text.ToView(last.End())
		from := first
		for mostRuns(text, from, to) > maxRuns {
			from += (to - from) / 2
		}
		part := text.Plan(cover.Site(), buffer.Change{From: from, To: to})
		parts, runs = append(parts, part), runs+part.NumRuns()
		if from == first {
			left = left[:len(left)-1]
		} else {
			last.Len = int(text.ToModel(from) - last.At)
		}
	}
	var out ttf.Builder
	out.Grow(runs)
	for _, part := range slices.Backward(parts) {
		for r := range part.Runs() {
			out.Add(r)
		}
	}
	erased = out.Op(cover.Site())
	for _, r := range left {
		out.Add(r)
	}
	return erased, out.Op(cover.Site())
}
