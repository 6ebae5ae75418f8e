package authors

import (
	"slices"
	"time"

	"tted/internal/text/linediff"
)

// Change is a run of changed lines. Lines count from 0, and a final break starts no new line.
type Change struct {
	linediff.Hunk
	OldLines []Line // These are the lines removed from the base.
	NewLines []Line // These are the lines added to the text.
}

// Line is a removed or an added line.
type Line struct {
	Removed bool
	Number  int // This is its line in the base if it is removed, and else in the text.
	// At is its line in the text. For a removed line that is the line which replaced it
	// or, if none did, the line which follows it.
	At int
	// Paired reports that it was replaced by a line, or replaced one. The two have the same
	// authors, and are reverted together.
	Paired bool
	Hash   uint64 // This is a hash of its text, which is the same in every run.
	// Authors has everyone who had a part in the change, the latest last. It is never empty,
	// and must not be changed.
	Authors []ID
	When    time.Time // This is the time of the latest change. It is zero if that is not known.
}

// Latest returns who changed the line last.
func (l Line) Latest() ID { return l.Authors[len(l.Authors)-1] }

// Has reports whether an author had a part in the change.
func (l Line) Has(id ID) bool { return slices.Contains(l.Authors, id) }

// Only reports whether an author made the change alone, so that taking them back reverts it.
func (l Line) Only(id ID) bool { return len(l.Authors) == 1 && l.Authors[0] == id }

// Changes returns how the text differs from the base, in order. Its cost is in step with
// the number of changed lines.
func (t *Tracker) Changes() []Change {
	t.settle()
	hunks := hunksOf(t.rows)
	changes := make([]Change, len(hunks))
	rows := t.rows
	for i, h := range hunks {
		lines := make([]Line, h.Removed+h.Added)
		c := Change{h, lines[:0:h.Removed], lines[h.Removed:h.Removed]}
		n := hunkLen(rows)
		for _, r := range rows[:n] {
			if r.removed {
				c.OldLines = append(c.OldLines, r.line(true))
			}
			if r.added {
				c.NewLines = append(c.NewLines, r.line(false))
			}
		}
		changes[i], rows = c, rows[n:]
	}
	return changes
}

func hunksOf(rows []row) (hunks []linediff.Hunk) {
	for len(rows) > 0 {
		n := hunkLen(rows)
		first, last := rows[0], rows[n-1]
		hunks = append(hunks, linediff.Hunk{
			Old: first.old, Removed: last.oldEnd() - first.old,
			New: first.now, Added: last.nowEnd() - first.now,
		})
		rows = rows[n:]
	}
	return hunks
}

// line returns the removed or the added line of a row.
func (r row) line(removed bool) Line {
	l := Line{
		Removed: removed, Number: r.now, At: r.now, Paired: r.removed && r.added,
		Hash: r.hash, Authors: r.credit.authors, When: r.credit.time(),
	}
	if removed {
		l.Number, l.Hash = r.old, r.oldHash
	}
	return l
}
