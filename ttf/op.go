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
	// The runs are in order, apart, and with like neighbours joined, so equal edits
	// have equal runs. The first is held in place, so that a key allocates nothing.
	first Run
	rest  []Run
	site  Site
}

// set makes an empty o into one run. It goes field by field, as copying a Run
// about costs a key as much as its edit.
func (o *Op) set(site Site, at Pos, n int, text string, depth int32, isNew bool) {
	o.site = site
	if r := &o.first; n > 0 {
		r.At, r.Len, r.Text, r.Depth, r.New = at, n, text, depth, isNew
	}
}

func opOf(runs []Run, site Site) Op {
	switch len(runs) {
	case 0:
		return Op{site: site}
	case 1:
		return Op{first: runs[0], site: site}
	}
	return Op{runs[0], runs[1:], site}
}

// list returns a copy of the runs.
func (o Op) list() []Run { return slices.AppendSeq(make([]Run, 0, o.NumRuns()), o.Runs()) }

// Insert adds text before the character at a position.
func Insert(site Site, at Pos, text string) (o Op) {
	o.set(site, at, Count(text), text, 0, true)
	return o
}

// Delete hides n characters one level deeper.
func Delete(site Site, at Pos, n int) (o Op) {
	o.set(site, at, n, "", 1, false)
	return o
}

// Restore takes back the site's own Delete. It carries the text because
// buffers forget what is hidden.
func Restore(site Site, at Pos, text string) (o Op) {
	o.set(site, at, Count(text), text, -1, false)
	return o
}

// Update overwrites characters in place. Hidden ones stay hidden.
func Update(site Site, at Pos, text string) (o Op) {
	o.set(site, at, Count(text), text, 0, false)
	return o
}

// Site returns the author.
func (o Op) Site() Site { return o.site }

// Empty reports whether o changes nothing.
func (o Op) Empty() bool { return o.first.Len == 0 }

// NumRuns returns the number of runs.
func (o Op) NumRuns() int { return min(o.first.Len, 1) + len(o.rest) }

// Run returns the i'th run.
func (o Op) Run(i int) Run {
	if i == 0 && !o.Empty() {
		return o.first
	}
	return o.rest[i-1]
}

// Runs yields the runs from left to right.
func (o Op) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for r, i := o.first, 0; r.Len > 0 && yield(r) && i < len(o.rest); i++ {
			r = o.rest[i]
		}
	}
}

// Equal reports whether two operations have the same author and effect.
func (o Op) Equal(p Op) bool {
	return o.site == p.site && o.first == p.first && slices.Equal(o.rest, p.rest)
}

// runOverhead is more than a run takes encoded, without its text.
const runOverhead = 32

// Size returns the bytes to budget for storing or sending o.
func (o Op) Size() int {
	size := runOverhead*o.NumRuns() + len(o.first.Text)
	for i := range o.rest {
		size += len(o.rest[i].Text)
	}
	return size
}

// Shift carries a caret over o. An insert exactly at the caret leaves it in
// place, so two people typing at one spot do not mix their letters.
func (o Op) Shift(p Pos) Pos {
	if o.first.At >= p {
		return p
	}
	shifted := p + o.first.growth()
	for i := 0; i < len(o.rest) && o.rest[i].At < p; i++ {
		shifted += o.rest[i].growth()
	}
	return shifted
}

// Follow returns where the character at p is after o.
func (o Op) Follow(p Pos) Pos { return o.Shift(p+1) - 1 }

// Unshift carries a caret back to before o. One inside inserted text goes to
// where that text was inserted.
func (o Op) Unshift(p Pos) Pos {
	for r := range o.Runs() {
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
	parts := make([]string, o.NumRuns())
	for i, r := range o.list() {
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
