package authors

import (
	"slices"
	"sort"
)

// row is a removed line of the base, an added line of the text, or one of each if the added
// line took the place of the removed one. A row is reverted whole or not at all. Rows are in the
// order of both texts, and the lines between them are unchanged.
type row struct {
	old, now       int // These count the lines before it in the base and in the text.
	removed, added bool
	unsettled      bool   // It has not been compared with the lines around it since an edit.
	oldHash        uint64 // This is the hash of the removed line.
	hash           uint64 // This is the hash of the added line, or of the line when it was deleted.
	credit         *credit
}

func (r row) oldEnd() int { return r.old + oneIf(r.removed) }
func (r row) nowEnd() int { return r.now + oneIf(r.added) }

// follows reports whether no unchanged line lies between an earlier row and r.
func (r row) follows(earlier row) bool { return r.now == earlier.nowEnd() }

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// firstFrom returns the index of the first row that is not above a line of the text.
func firstFrom(rows []row, line int) int {
	return sort.Search(len(rows), func(i int) bool { return rows[i].now >= line })
}

// lagBefore returns how many more lines the base has than the text, above rows[i].
func lagBefore(rows []row, i int) int {
	if i == 0 {
		return 0
	}
	return rows[i-1].oldEnd() - rows[i-1].nowEnd()
}

// hunkLen returns how many of some rows belong to the first one's hunk.
func hunkLen(rows []row) int {
	n := 1
	for n < len(rows) && rows[n].follows(rows[n-1]) {
		n++
	}
	return n
}

// side is the removed or the added line of a row, while rows are being rearranged.
type side struct {
	line   int
	hash   uint64
	credit *credit
	rank   int  // Ranks give the order of rows, and the two sides of one row share one. 0 is none.
	paired bool // Its row had both sides.
	// deleted is the row's hash, for a removed line with no added one.
	deleted uint64
}

// sides are the changed lines of the base and of the text, each in order.
type sides struct{ removed, added []side }

func (s sides) of(removed bool) []side {
	if removed {
		return s.removed
	}
	return s.added
}

func appendSides(list []side, lines []string, from, n int, c *credit) []side {
	for i := from; i < from+n; i++ {
		list = append(list, side{line: i, hash: hashOf(lines[i]), credit: c})
	}
	return list
}

// split takes rows apart.
func (t *Tracker) split(rows []row) (s sides) {
	for _, r := range rows {
		t.ranks++
		one := side{credit: r.credit, rank: t.ranks, paired: r.removed && r.added}
		if r.added {
			one.line, one.hash = r.now, r.hash
			s.added = append(s.added, one)
		} else {
			one.deleted = r.hash
		}
		if r.removed {
			one.line, one.hash = r.old, r.oldHash
			s.removed = append(s.removed, one)
		}
	}
	return s
}

// hunks calls visit for each run of changed lines, with its place in the base and in the text.
// The base has lag more lines than the text above the first.
func (s sides) hunks(lag int, visit func(hunk sides, old, now int)) {
	for len(s.removed)+len(s.added) > 0 {
		var now int
		if len(s.added) == 0 || len(s.removed) > 0 && s.removed[0].line-lag < s.added[0].line {
			now = s.removed[0].line - lag
		} else {
			now = s.added[0].line
		}
		m, n := runLen(s.removed, now+lag), runLen(s.added, now)
		visit(sides{s.removed[:m], s.added[:n]}, now+lag, now)
		s, lag = sides{s.removed[m:], s.added[n:]}, lag+m-n
	}
}

// runLen counts the sides that are on consecutive lines from some line on.
func runLen(list []side, line int) (n int) {
	for n < len(list) && list[n].line == line+n {
		n++
	}
	return n
}

// partnered returns the ranks that both sides have.
func (s sides) partnered() map[int]bool {
	if len(s.removed) == 0 || len(s.added) == 0 {
		return nil
	}
	both := make(map[int]bool, len(s.removed))
	for _, one := range s.removed {
		both[one.rank] = false
	}
	for _, one := range s.added {
		if _, ok := both[one.rank]; ok && one.rank != 0 {
			both[one.rank] = true
		}
	}
	return both
}

// rows puts sides together. Those of one rank share a row, and so do a removed line and an
// added one that have no partners but the same authors. Lag is as for hunks.
func (s sides) rows(lag int) []row {
	rows := make([]row, 0, max(len(s.removed), len(s.added)))
	s.hunks(lag, func(h sides, old, now int) {
		partnered := h.partnered()
		for len(h.removed)+len(h.added) > 0 {
			r := row{old: old, now: now, removed: len(h.removed) > 0, added: len(h.added) > 0}
			if r.removed && r.added {
				r.removed, r.added = nextRow(h.removed[0], h.added[0], partnered)
			}
			if r.removed {
				one := h.removed[0]
				r.oldHash, r.hash, r.credit = one.hash, one.hash, one.credit
				if one.deleted != 0 {
					r.hash = one.deleted
				}
				h.removed = h.removed[1:]
			}
			if r.added {
				r.hash, r.credit = h.added[0].hash, h.added[0].credit
				h.added = h.added[1:]
			}
			rows = append(rows, r)
			old, now = r.oldEnd(), r.nowEnd()
		}
	})
	return rows
}

// nextRow says which of the next removed line and the next added line are in the next row.
func nextRow(old, now side, partnered map[int]bool) (removed, added bool) {
	oldWaits, nowWaits := partnered[old.rank], partnered[now.rank]
	switch {
	case oldWaits && old.rank == now.rank:
		return true, true
	case oldWaits != nowWaits:
		return nowWaits, oldWaits
	case !oldWaits && slices.Equal(old.credit.authors, now.credit.authors):
		return true, true
	}
	first := old.rank <= now.rank
	return first, !first
}
