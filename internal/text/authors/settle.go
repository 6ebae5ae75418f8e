package authors

import (
	"slices"
	"strings"

	"tted/internal/text/linediff"
)

// margin is how many lines on each side of an edited line are compared again.
const margin = 200

// settle reads the lines around the latest edits as git diff would. An edit alone cannot tell,
// for one, that the line which it adds is the one that was removed just above.
func (t *Tracker) settle() {
	if !t.unsettled {
		return
	}
	t.unsettled = false
	if t.text.SameText(t.base) {
		t.rows = nil
		return
	}
	// The rows are rebuilt from the first area on, so that a large change is not copied for a key.
	var out []row
	start, done := 0, 0 // Out takes the place of rows[start:done].
	for i := 0; i < len(t.rows); i++ {
		if !t.rows[i].unsettled {
			continue
		}
		area, first, end := areaFrom(t.rows, i)
		if done == 0 {
			start, done = first, first
		}
		out = append(out, t.rows[done:first]...)
		out = append(out, t.settleArea(t.rows[first:end], area)...)
		i, done = end-1, end
	}
	t.rows = slices.Replace(t.rows, start, done, out...)
}

// retypedRow returns the index of the settled row whose added line is all that an edit has changed,
// if the base has nothing like that line nearby. Most keys are such edits, and comparing again would
// find nothing new. Otherwise it returns -1. The text has had the edit, and the rows have not.
func (t *Tracker) retypedRow(touched []linediff.Hunk) int {
	h := touched[0]
	i := firstFrom(t.rows, h.Old)
	if len(touched) > 1 || h.Removed != 1 || h.Added != 1 || i == len(t.rows) {
		return -1
	}
	r := t.rows[i]
	removedBelow := i+1 < len(t.rows) && t.rows[i+1].follows(r) && !t.rows[i+1].added // The line may be that one again.
	if r.now != h.Old || !r.added || r.unsettled || removedBelow {
		return -1
	}
	line, whole := strings.CutSuffix(textOf(t.text, h.New, h.New+1), "\n")
	if !whole || strings.Contains(textOf(t.base, r.old-margin, r.old+margin), line) {
		return -1
	}
	return i
}

// areaFrom returns the lines to compare for the unsettled rows[i] and those that come soon
// after it. The rows of those lines are rows[first:end].
func areaFrom(rows []row, i int) (area linediff.Hunk, first, end int) {
	from, to := max(rows[i].now-margin, 0), 0
	for j := i; j < len(rows) && (j == i || rows[j].now <= to+margin); j++ {
		if rows[j].unsettled {
			to = rows[j].nowEnd() + margin
		}
	}
	first, end = firstFrom(rows, from), i
	for end < len(rows) && rows[end].nowEnd() <= to {
		end++
	}
	area = linediff.Hunk{Old: from + lagBefore(rows, first), New: from, Added: to - from}
	area.Removed = to + lagBefore(rows, end) - area.Old
	return area, first, end
}

// settleArea returns the rows for some lines. Where the rows and git agree that a line is
// unchanged, the parts above and below it are settled apart.
func (t *Tracker) settleArea(rows []row, area linediff.Hunk) (out []row) {
	old := linesOf(t.base, area.Old, area.Old+area.Removed)
	now := linesOf(t.text, area.New, area.New+area.Added)
	v := view{pair{area.Old, area.New}, old, now}
	hunks := linediff.Diff(old, now)
	for len(rows) > 0 || len(hunks) > 0 {
		m, n := v.firstPart(rows, hunks)
		out = append(out, t.settlePart(rows[:m], hunks[:n], v)...)
		rows, hunks = rows[m:], hunks[n:]
	}
	return out
}

// view is some lines of the base and of the text, and where they start.
type view struct {
	start    pair
	old, now []string
}

// firstPart counts the rows and the hunks above the first line after them that both leave
// unchanged, and match with the same line.
func (v view) firstPart(rows []row, hunks []linediff.Hunk) (m, n int) {
	end, ahead := -1, 0 // The rows so far add ahead more lines than the hunks do.
	for m < len(rows) || n < len(hunks) {
		isRow := n == len(hunks) || m < len(rows) && rows[m].old-v.start.old <= hunks[n].Old
		var next linediff.Hunk
		if isRow {
			next = linediff.Hunk{Old: rows[m].old - v.start.old, Removed: oneIf(rows[m].removed), Added: oneIf(rows[m].added)}
		} else {
			next = hunks[n]
		}
		if end >= 0 && next.Old > end && ahead == 0 {
			break
		}
		end = max(end, next.Old+next.Removed)
		if isRow {
			m, ahead = m+1, ahead+next.Added-next.Removed
		} else {
			n, ahead = n+1, ahead-next.Added+next.Removed
		}
	}
	return m, n
}

// settlePart takes git's reading of some rows if it marks no other lines, or if they all have the
// same authors. Otherwise it only drops the lines that are both removed and added in one hunk.
func (t *Tracker) settlePart(rows []row, hunks []linediff.Hunk, v view) []row {
	if !slices.ContainsFunc(rows, func(r row) bool { return r.unsettled }) {
		return rows
	}
	lag, known := rows[0].old-rows[0].now, t.split(rows)
	common := commonCredit(rows)
	wanted, others := v.sides(hunks, known, common)
	if others && common == nil {
		hunks = nil
		known.hunks(lag, func(h sides, old, now int) {
			old, now = old-v.start.old, now-v.start.now
			for _, within := range differences(v.old[old:old+len(h.removed)], v.now[now:now+len(h.added)]) {
				within.Old, within.New = within.Old+old, within.New+now
				hunks = append(hunks, within)
			}
		})
		wanted, _ = v.sides(hunks, known, nil)
	}
	return wanted.rows(lag)
}

// commonCredit returns the latest credit of some rows if they all have the same authors.
func commonCredit(rows []row) *credit {
	latest := rows[0].credit
	for _, r := range rows {
		if !slices.Equal(r.credit.authors, latest.authors) {
			return nil
		}
		if r.credit.turn > latest.turn {
			latest = r.credit
		}
	}
	return latest.shortened(0)
}

// sides returns the changed lines of some hunks. Those that are not known get the
// fallback credit, and others reports that there were some.
func (v view) sides(hunks []linediff.Hunk, known sides, fallback *credit) (found sides, others bool) {
	pick := func(list []side, known *[]side, lines []string, start, from, n int) []side {
		for i := from; i < from+n; i++ {
			for len(*known) > 0 && (*known)[0].line < start+i {
				*known = (*known)[1:]
			}
			if len(*known) > 0 && (*known)[0].line == start+i {
				list = append(list, (*known)[0])
				continue
			}
			list, others = append(list, side{line: start + i, hash: hashOf(lines[i]), credit: fallback}), true
		}
		return list
	}
	for _, h := range hunks {
		found.removed = pick(found.removed, &known.removed, v.old, v.start.old, h.Old, h.Removed)
		found.added = pick(found.added, &known.added, v.now, v.start.now, h.New, h.Added)
	}
	return found, others
}
