package authors

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/linediff"
)

// Rebase follows a move of the base, such as a commit. The changes that the new base holds are
// cleared, and the others keep their authors. Lines that only now differ get back the authors
// that they once had, or are credited to the disk.
func (t *Tracker) Rebase(base *buffer.Buffer) {
	t.settle()
	was, oldBase := t.rows, t.base
	t.base = base.Snapshot()
	if t.base.SameText(oldBase) {
		return
	}
	t.turn++
	t.rows = nil
	if !t.base.SameText(t.text) {
		t.rows = t.rebased(was, linediff.Lines(oldBase.String()))
	}
	for i := range t.rows {
		t.rows[i].unsettled = true
	}
	t.unsettled = true
	t.afterDisk(was, oldBase, t.text)
}

// rebased returns the rows against the new base. A line that is unchanged both in the text and in
// the new base stays unchanged, and only the lines between those are compared.
func (t *Tracker) rebased(rows []row, oldBase []string) []row {
	v := view{old: linediff.Lines(t.base.String()), now: linediff.Lines(t.text.String())}
	became := matches(len(oldBase), linediff.Diff(oldBase, v.old))
	inText := matches(len(oldBase), hunksOf(rows))
	var hunks []linediff.Hunk
	var from pair
	compareUpTo := func(to pair) {
		if from != to {
			for _, h := range differences(v.old[from.old:to.old], v.now[from.now:to.now]) {
				h.Old, h.New = h.Old+from.old, h.New+from.now
				hunks = append(hunks, h)
			}
		}
		from = pair{to.old + 1, to.now + 1}
	}
	for i := range oldBase {
		if became[i] >= 0 && inText[i] >= 0 {
			compareUpTo(pair{became[i], inText[i]})
		}
	}
	compareUpTo(pair{len(v.old), len(v.now)})

	known := t.split(rows)
	for i := range known.removed {
		known.removed[i].line = became[known.removed[i].line]
	}
	known.removed = slices.DeleteFunc(known.removed, func(s side) bool { return s.line < 0 })
	all, _ := v.sides(hunks, known, t.credit(Disk, time.Time{}))
	all.hunks(0, func(h sides, _, _ int) { v.adopt(h) })
	return all.rows(0)
}

// adopt pairs the lines of a hunk that are new in the base with added lines that replace no
// other. Such a line was committed as it was at some moment, and has been changed since.
func (v view) adopt(h sides) {
	partnered := h.partnered()
	var old, now []*side
	for i, s := range h.removed {
		if s.rank == 0 {
			old = append(old, &h.removed[i])
		}
	}
	for i, s := range h.added {
		if s.rank != 0 && !partnered[s.rank] {
			now = append(now, &h.added[i])
		}
	}
	oldText := func(i int) string { return v.old[old[i].line] }
	nowText := func(j int) string { return v.now[now[j].line] }
	for _, p := range pairUp(len(old), len(now), oldText, nowText) {
		removed, added := old[p.old], now[p.now]
		added.credit = added.credit.since(removed.hash)
		removed.rank, removed.credit = added.rank, added.credit
	}
}

// matches returns the new line that each of n old lines is, or -1 for one that is removed.
func matches(n int, hunks []linediff.Hunk) []int {
	became, shift := make([]int, 0, n), 0
	for _, h := range append(hunks, linediff.Hunk{Old: n}) {
		for len(became) < h.Old {
			became = append(became, len(became)+shift)
		}
		for range h.Removed {
			became = append(became, -1)
		}
		shift += h.Added - h.Removed
	}
	return became
}
