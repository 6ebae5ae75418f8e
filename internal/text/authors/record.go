package authors

import (
	"fmt"
	"slices"
)

// Record is what a Tracker knows, for a store to keep. It holds hashes of lines and no text.
// The zero Record explains nothing. Its numbers and hashes are a stored format.
type Record struct {
	Credits []Credit `cbor:"1,keyasint,omitempty"`
	// Changed has the lines that differ from the base. It is empty if no person changed any.
	Changed []Entry `cbor:"2,keyasint,omitempty"`
	// Remembered has up to MaxRemembered lines that did differ, the oldest first.
	Remembered []Entry `cbor:"3,keyasint,omitempty"`
}

// Credit is the authors of some lines of a Record.
type Credit struct {
	_       struct{} `cbor:",toarray"`
	Authors []ID     // The latest comes last.
	When    int64    // This is in milliseconds since 1970, or 0 if it is not known.
}

// Entry is one line of a Record.
type Entry struct {
	_            struct{} `cbor:",toarray"`
	Removed      bool     // The line is one of the base, and not of the text.
	Line         int
	Hash         uint64
	Above, Below uint32 // These are hashes of the lines around it.
	Credit       int    // This is an index into Credits.
	Rank         int    // This orders the entries. A removed line shares it with its replacement.
	Paired       bool   // The line has a replacement, or is one.
	By           ID     // This is who took a remembered change away.
}

// Empty reports whether there is nothing in r to keep.
func (r Record) Empty() bool { return len(r.Changed)+len(r.Remembered) == 0 }

// Record returns what New needs to go on from here.
func (t *Tracker) Record() Record {
	t.settle()
	var r Record
	byPointer, byValue := map[*credit]int{}, map[string]int{}
	index := func(c *credit) int {
		if n, ok := byPointer[c]; ok {
			return n
		}
		key := fmt.Sprint(c.when, c.authors)
		n, ok := byValue[key]
		if !ok {
			n = len(r.Credits)
			r.Credits = append(r.Credits, Credit{Authors: slices.Clone(c.authors), When: c.when})
		}
		byPointer[c], byValue[key] = n, n
		return n
	}
	entries := func(list []memo) (out []Entry) {
		for _, m := range list {
			out = append(out, Entry{
				Removed: m.removed, Line: m.line, Hash: m.hash, Above: m.context.above, Below: m.context.below,
				Credit: index(m.credit), Rank: m.rank, Paired: m.paired, By: m.by,
			})
		}
		return out
	}
	r.Remembered = entries(t.memory)
	if slices.ContainsFunc(t.rows, func(r row) bool { return !r.credit.only(Disk) }) {
		ranks := t.ranks // Putting this back makes two records of one state equal.
		r.Changed = entries(memos(t.split(t.rows), Disk, t.base, t.text))
		t.ranks = ranks
	}
	return r
}

// maxRank is far above any rank that a Tracker reaches, and far below overflow.
const maxRank = int(^uint(0) >> 2)

// load takes in a record's memory and returns its changed lines. It skips entries that make no sense.
func (t *Tracker) load(r Record) (changed []memo) {
	credits := make([]*credit, len(r.Credits))
	for i, c := range r.Credits {
		if len(c.Authors) > 0 {
			credits[i] = &credit{authors: slices.Clone(c.Authors), when: c.When}
		}
	}
	read := func(entries []Entry) (list []memo) {
		for _, e := range entries {
			if e.Credit < 0 || e.Credit >= len(credits) || credits[e.Credit] == nil || e.Line < 0 || e.Rank > maxRank {
				continue
			}
			one := side{line: e.Line, hash: e.Hash, credit: credits[e.Credit], rank: e.Rank, paired: e.Paired}
			list = append(list, memo{one, e.Removed, context{e.Above, e.Below}, e.By})
			t.ranks = max(t.ranks, e.Rank)
		}
		return list
	}
	t.memory = read(r.Remembered)
	t.memory.trim()
	return read(r.Changed)
}

// restore takes a record's changed lines as they are, if they are just how the text differs
// from the base, and reports whether they are.
func (t *Tracker) restore(changed []memo, old, now []string) bool {
	var all sides
	for _, m := range changed {
		if m.removed {
			all.removed = append(all.removed, m.side)
		} else {
			all.added = append(all.added, m.side)
		}
	}
	restOfOld, oldFits := unchanged(old, all.removed)
	restOfNow, nowFits := unchanged(now, all.added)
	if !oldFits || !nowFits || !slices.Equal(restOfOld, restOfNow) {
		return false
	}
	t.rows = all.rows(0)
	return true
}

// unchanged returns some lines without the changed ones, if those are in order and have their hashes.
func unchanged(lines []string, changed []side) (rest []string, fits bool) {
	if len(changed) == 0 {
		return lines, true
	}
	from := 0
	for _, s := range changed {
		if s.line < from || s.line >= len(lines) || hashOf(lines[s.line]) != s.hash {
			return nil, false
		}
		rest, from = append(rest, lines[from:s.line]...), s.line+1
	}
	return append(rest, lines[from:]...), true
}
