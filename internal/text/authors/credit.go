package authors

import (
	"slices"
	"time"
)

// credit says who had a part in a changed line. It never changes, so lines may share one.
type credit struct {
	authors []ID  // The latest comes last.
	when    int64 // This is in milliseconds since 1970, or 0 if it is not known.
	turn    int   // This is the Tracker's turn in which the credit was given.

	// The line had the credit before, and the hash beforeHash, until its latest author came to it.
	before     *credit
	beforeHash uint64
}

// maxVersions is how many earlier credits a line keeps.
const maxVersions = 8

func (t *Tracker) credit(by ID, at time.Time) *credit {
	c := &credit{authors: []ID{by}, turn: t.turn}
	if !at.IsZero() {
		c.when = at.UnixMilli()
	}
	return c
}

func (c *credit) latest() ID { return c.authors[len(c.authors)-1] }

func (c *credit) only(id ID) bool { return len(c.authors) == 1 && c.authors[0] == id }

// sameEdit reports whether two credits have the same authors and time.
func (c *credit) sameEdit(other *credit) bool {
	return c.when == other.when && slices.Equal(c.authors, other.authors)
}

func (c *credit) time() time.Time {
	if c.when == 0 {
		return time.Time{}
	}
	return time.UnixMilli(c.when)
}

// then returns the credit of a line with some hash once an edit has changed it.
// A line that has not changed before has a nil credit.
func (c *credit) then(edit *credit, hash uint64) *credit {
	if c == nil || c.before == nil && c.only(edit.latest()) {
		return edit
	}
	next := *c
	next.when, next.turn = edit.when, edit.turn
	if c.latest() != edit.latest() {
		next.authors = union(c.authors, edit.authors)
		next.before, next.beforeHash = c.shortened(maxVersions-1), hash
	}
	return &next
}

// shortened returns c with at most n earlier credits.
func (c *credit) shortened(n int) *credit {
	if c.before == nil {
		return c
	}
	short := *c
	short.before = nil
	if n > 0 {
		short.before = c.before.shortened(n - 1)
	}
	if short.before == c.before {
		return c
	}
	return &short
}

// at returns the credit that the line had when it last had some hash, or nil.
func (c *credit) at(hash uint64) *credit {
	for ; c != nil && c.before != nil; c = c.before {
		if c.beforeHash == hash {
			return c.before
		}
	}
	return nil
}

// since returns the credit for only what was done after the line had some hash.
// If it is not known to have had it, that is all of c.
func (c *credit) since(hash uint64) *credit {
	var authors []ID
	for v := c; v.before != nil; v = v.before {
		authors = union([]ID{v.latest()}, authors)
		if v.beforeHash == hash {
			return &credit{authors: authors, when: c.when, turn: c.turn}
		}
	}
	return c
}

// with returns c with some earlier authors as well.
func (c *credit) with(earlier *credit) *credit {
	next := *c
	next.authors = union(earlier.authors, c.authors)
	return &next
}

// union returns the authors of both lists, those of the later one last.
func union(earlier, later []ID) []ID {
	all := make([]ID, 0, len(earlier)+len(later))
	for _, id := range earlier {
		if !slices.Contains(later, id) {
			all = append(all, id)
		}
	}
	return append(all, later...)
}
