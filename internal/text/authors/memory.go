package authors

import (
	"slices"

	"tted/buffer"
)

// MaxRemembered is how many lines that no longer differ a file remembers the authors of.
const MaxRemembered = 10_000

// memo is a line that was changed, as it is remembered.
type memo struct {
	side
	removed bool
	context context // For a removed line this is in the base, and else in the text.
	by      ID      // This is who took the change away. A commit counts as the disk.
}

// memory holds the changes that have gone and may return, the oldest first.
type memory []memo

func (m *memory) trim() {
	if extra := len(*m) - MaxRemembered; extra > 0 {
		*m = slices.Clone((*m)[extra:])
	}
}

// groupBefore returns where the memos start that were noted together with m[end-1], and how many
// more added lines they have than removed ones. A group has its removed lines first, each kind in order.
func (m memory) groupBefore(end int) (start, grows int) {
	for start = end - 1; ; start-- {
		this := &m[start]
		grows += 1 - 2*oneIf(this.removed)
		if start == 0 {
			return start, grows
		}
		before := &m[start-1]
		inOrder := before.removed && !this.removed || before.removed == this.removed && before.line < this.line
		if !inOrder || before.by != this.by {
			return start, grows
		}
	}
}

// hasAny reports whether some rows have a line that a person once took away.
func (m memory) hasAny(by ID, rows []row) bool {
	var hashes map[uint64]bool
	for i := range m {
		if m[i].by != by {
			continue
		}
		if hashes == nil {
			hashes = make(map[uint64]bool, len(rows))
			for _, r := range rows {
				hashes[r.hash] = true
			}
		}
		if hashes[m[i].hash] {
			return true
		}
	}
	return false
}

// memos notes where some changed lines stand in a base and a text.
func memos(s sides, by ID, base, text *buffer.Buffer) []memo {
	if len(s.removed)+len(s.added) == 0 {
		return nil
	}
	list := make([]memo, 0, len(s.removed)+len(s.added))
	inBase, inText := newHasher(base), newHasher(text)
	for _, one := range s.removed {
		list = append(list, memo{one, true, inBase.around(one.line), by})
	}
	for _, one := range s.added {
		list = append(list, memo{one, false, inText.around(one.line), by})
	}
	return list
}

func (t *Tracker) remember(s sides, by ID, base, text *buffer.Buffer) {
	s.removed = s.removed[max(len(s.removed)-MaxRemembered, 0):]
	s.added = s.added[max(len(s.added)-MaxRemembered, 0):]
	t.memory = append(t.memory, memos(s, by, base, text)...)
}

// afterDisk follows a change to the text or the base that no person made. It remembers which
// of the earlier rows have gone, and looks among the new rows for some that have returned.
func (t *Tracker) afterDisk(was []row, base, text *buffer.Buffer) {
	t.settle()
	gone, still := t.split(withPeople(was)), t.split(t.rows)
	gone = sides{without(gone.removed, still.removed), without(gone.added, still.added)}
	t.remember(gone, Disk, base, text)
	allNew := len(t.rows) > 0 && !slices.ContainsFunc(t.rows, func(r row) bool { return r.credit.turn != t.turn })
	if !allNew || !t.recallWhole() {
		t.recallRows(Disk)
	}
	t.memory.trim()
}

// withPeople returns the rows of the hunks in which some person had a part.
func withPeople(rows []row) (kept []row) {
	for len(rows) > 0 {
		hunk := rows[:hunkLen(rows)]
		if slices.ContainsFunc(hunk, func(r row) bool { return !r.credit.only(Disk) }) {
			kept = append(kept, hunk...)
		}
		rows = rows[len(hunk):]
	}
	return kept
}

// without returns the sides of a list that are not among some others, wherever those now are.
func without(list, others []side) []side {
	if len(list) == 0 {
		return nil
	}
	type key struct {
		hash   uint64
		credit *credit
	}
	counts := make(map[key]int, len(others))
	for _, s := range others {
		counts[key{s.hash, s.credit}]++
	}
	return slices.DeleteFunc(list, func(s side) bool {
		counts[key{s.hash, s.credit}]--
		return counts[key{s.hash, s.credit}] >= 0
	})
}
