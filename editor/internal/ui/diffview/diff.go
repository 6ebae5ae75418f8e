// Package diffview shows the diff of one file, unified or side by side, with line numbers,
// syntax colours and the changed words marked. Long lines wrap. It works only on the rows
// near the screen, and it does not know where a diff comes from.
package diffview

import (
	"strconv"

	"tted/editor/internal/ui"
)

// Kind says what has happened to a line.
type Kind uint8

// The kinds.
const (
	Context Kind = iota
	Removed
	Added
)

// Line is one line of a diff. Its text may be untrusted.
type Line struct {
	Kind Kind
	Text string
	// Label is a short word that shows before the line.
	Label string
	// Faded shows a changed line without its tint, as one that does not matter here.
	Faded bool
}

// Author is someone whom a hunk's heading names.
type Author struct {
	Name  string
	Color int
	// Neutral reports that the author is no person, and so has no colour.
	Neutral bool
}

// Piece returns the author's name in their colour.
func (a Author) Piece(t *ui.Theme) ui.Piece {
	if a.Neutral {
		return ui.Piece{Text: a.Name, Pen: t.Dim}
	}
	return ui.Piece{Text: a.Name, Pen: t.Person(a.Color).Mark}
}

// Hunk is some adjacent lines under one heading. Removed lines come before those that replace them.
type Hunk struct {
	// Old and New are the numbers of the first of Lines on each side, from 0.
	Old, New int
	Authors  []Author
	Note     string // Note follows the authors in the heading.
	Lines    []Line
}

// none stands for no line.
const none = -1

// line is a Line in its place. On a side that lacks it, its number is that of the next line there.
type line struct {
	Line
	old, new int
	// partner is the line that this one replaces or is replaced by, or none.
	partner int
}

// row is a hunk's heading, one line, or two lines side by side. Each is an index, or none.
type row struct{ hunk, left, right int }

func (r row) heading() bool { return r.left == none && r.right == none }

// Diff is hunks that are ready to show. It never changes.
type Diff struct {
	path   string
	hunks  []Hunk // These have no Lines.
	starts []int  // This has the index of each hunk's first line.
	lines  []line

	unified, split          []row
	twoSided                bool // Both the old text and the new have lines here.
	numberWidth, labelWidth int
}

// New prepares a diff, which takes time in proportion to its lines. Any goroutine may call it.
// The path tells the language.
func New(path string, hunks []Hunk) *Diff {
	d := &Diff{path: path}
	var hasOld, hasNew bool
	highest := 0
	for _, h := range hunks {
		if len(h.Lines) == 0 {
			continue
		}
		d.starts = append(d.starts, len(d.lines))
		oldNumber, newNumber := h.Old, h.New
		for _, l := range h.Lines {
			d.lines = append(d.lines, line{l, oldNumber, newNumber, none})
			d.labelWidth = max(d.labelWidth, len(l.Label))
			if l.Kind != Added {
				oldNumber++
				hasOld = true
			}
			if l.Kind != Removed {
				newNumber++
				hasNew = true
			}
		}
		highest = max(highest, oldNumber, newNumber)
		h.Lines = nil
		d.hunks = append(d.hunks, h)
		d.addRows(len(d.hunks) - 1)
	}
	d.twoSided = hasOld && hasNew
	d.numberWidth = max(len(strconv.Itoa(highest)), 2)
	return d
}

// addRows adds the rows of the last hunk, and pairs its removed lines with its added ones in order.
func (d *Diff) addRows(hunk int) {
	d.unified = append(d.unified, row{hunk, none, none})
	d.split = append(d.split, row{hunk, none, none})
	for i := d.starts[hunk]; i < len(d.lines); i++ {
		d.unified = append(d.unified, row{hunk, none, i})
	}
	for i := d.starts[hunk]; i < len(d.lines); {
		if d.lines[i].Kind == Context {
			d.split = append(d.split, row{hunk, i, i})
			i++
			continue
		}
		removed := d.runLength(i, Removed)
		added := d.runLength(i+removed, Added)
		for n := range max(removed, added) {
			r := row{hunk, none, none}
			if n < removed {
				r.left = i + n
			}
			if n < added {
				r.right = i + removed + n
			}
			if n < min(removed, added) {
				d.lines[r.left].partner, d.lines[r.right].partner = r.right, r.left
			}
			d.split = append(d.split, r)
		}
		i += max(removed+added, 1)
	}
}

func (d *Diff) runLength(from int, kind Kind) (n int) {
	for from+n < len(d.lines) && d.lines[from+n].Kind == kind {
		n++
	}
	return n
}

// lineOf returns the line that a row stands for. A heading stands for its hunk's first.
func (d *Diff) lineOf(r row) int {
	switch {
	case r.heading():
		return d.starts[r.hunk]
	case r.right != none:
		return r.right
	}
	return r.left
}

// firstChange returns a hunk's first line that is not context.
func (d *Diff) firstChange(hunk int) int {
	start := d.starts[hunk]
	return min(start+d.runLength(start, Context), len(d.lines)-1)
}
