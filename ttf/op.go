// Package ttf owns text operations and their algebra: the tombstone
// transformation functions of Oster, Molli, Urso and Imine (2006), over runs.
//
// The model of a document is every character ever inserted. Each has a depth,
// the number of deletions in force on it, and is visible at depth 0. Nothing
// leaves the model, so only an insert ever moves a position.
//
// The package is pure, and an Op never changes once it is built.
package ttf

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Pos is a model position: the number of characters, visible or not, before it.
type Pos int

// Site numbers an author. The lower site wins every tie.
type Site uint32

// Run is one stretch of an operation.
//
//	insert   New, Text
//	delete   Depth 1
//	restore  Depth -1, Text
//	update   Text
//
// Composing makes the other mixes, such as New with a Depth: an insert that
// its author has already deleted, which has no Text but still takes up room.
type Run struct {
	At    Pos    // in the model as it is before the operation
	Len   int    // in characters
	Text  string // the characters to set, or empty to leave them
	Depth int32  // added to each character's depth
	New   bool   // the characters are inserted before At
}

// End returns the position after the existing characters that r covers.
func (r Run) End() Pos {
	if r.New {
		return r.At
	}
	return r.At + Pos(r.Len)
}

// Cut splits r after n characters.
func (r Run) Cut(n int) (head, tail Run) {
	head, tail = r, r
	head.Len, tail.Len = n, r.Len-n
	if !r.New {
		tail.At += Pos(n)
	}
	if r.Text != "" {
		i := n
		if tail.Len == 0 {
			i = len(r.Text)
		} else if len(r.Text) != r.Len {
			i = Skip(r.Text, n)
		}
		head.Text, tail.Text = r.Text[:i], r.Text[i:]
	}
	return head, tail
}

// Op is one site's edit, of any size. The zero Op changes nothing.
type Op struct {
	runs []Run // in order, apart, and with like neighbours joined, so equal edits are equal slices
	site Site
}

func single(site Site, r Run) Op {
	if r.Len <= 0 {
		return Op{site: site}
	}
	return Op{[]Run{r}, site}
}

// Insert adds text before the character at a position.
func Insert(site Site, at Pos, text string) Op {
	return single(site, Run{At: at, Len: Count(text), Text: text, New: true})
}

// Delete hides n characters one level deeper.
func Delete(site Site, at Pos, n int) Op {
	return single(site, Run{At: at, Len: n, Depth: 1})
}

// Restore takes back the site's own Delete. It carries the text because
// buffers forget what is hidden.
func Restore(site Site, at Pos, text string) Op {
	return single(site, Run{At: at, Len: Count(text), Text: text, Depth: -1})
}

// Update overwrites characters in place. Hidden ones stay hidden.
func Update(site Site, at Pos, text string) Op {
	return single(site, Run{At: at, Len: Count(text), Text: text})
}

// Site returns the author.
func (o Op) Site() Site { return o.site }

// Empty reports whether o changes nothing.
func (o Op) Empty() bool { return len(o.runs) == 0 }

// NumRuns returns the number of runs.
func (o Op) NumRuns() int { return len(o.runs) }

// Run returns the i'th run.
func (o Op) Run(i int) Run { return o.runs[i] }

// Runs yields the runs from left to right.
func (o Op) Runs() iter.Seq[Run] { return slices.Values(o.runs) }

// Equal reports whether two operations have the same author and effect.
func (o Op) Equal(p Op) bool { return o.site == p.site && slices.Equal(o.runs, p.runs) }

// runOverhead is more than a run takes encoded, without its text.
const runOverhead = 32

// Size returns the bytes to budget for storing or sending o.
func (o Op) Size() int {
	size := 0
	for _, r := range o.runs {
		size += runOverhead + len(r.Text)
	}
	return size
}

// Shift carries a caret over o. An insert exactly at the caret leaves it in
// place, so two people typing at one spot do not mix their letters.
func (o Op) Shift(p Pos) Pos {
	shifted := p
	for _, r := range o.runs {
		if r.At >= p {
			break
		}
		if r.New {
			shifted += Pos(r.Len)
		}
	}
	return shifted
}

// Follow returns where the character at p is after o.
func (o Op) Follow(p Pos) Pos { return o.Shift(p+1) - 1 }

// Unshift carries a caret back to before o. One inside inserted text goes to
// where that text was inserted.
func (o Op) Unshift(p Pos) Pos {
	for _, r := range o.runs {
		if r.At >= p {
			break
		}
		if r.New {
			p = max(r.At, p-Pos(r.Len))
		}
	}
	return p
}

// String shows o for people, as in `2:[ins 1 "x"; del 4+2]`.
func (o Op) String() string {
	parts := make([]string, len(o.runs))
	for i, r := range o.runs {
		switch {
		case r.New && r.Depth == 0:
			parts[i] = fmt.Sprintf("ins %d %q", r.At, r.Text)
		case r.New:
			parts[i] = fmt.Sprintf("ins %d+%d depth %d", r.At, r.Len, r.Depth)
		case r.Depth == 1 && r.Text == "":
			parts[i] = fmt.Sprintf("del %d+%d", r.At, r.Len)
		default:
			parts[i] = fmt.Sprintf("set %d+%d %q depth %+d", r.At, r.Len, r.Text, r.Depth)
		}
	}
	return fmt.Sprintf("%d:[%s]", o.site, strings.Join(parts, "; "))
}
