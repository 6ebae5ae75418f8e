package diffview

import (
	"sort"

	"tted/editor/internal/text/layout"
)

// minSplitWidth is the narrowest view that shows the two sides next to each other by itself.
const minSplitWidth = 116

// position is one row of the screen: a row of the diff, and which part of it if it wraps.
type position struct{ row, part int }

// View is a window on a Diff, with a cursor that is always in it. The zero value shows nothing.
type View struct {
	diff          *Diff
	metrics       layout.Metrics
	width, height int
	split         bool
	flipped       bool // The user wants the layout that the width does not suggest.

	cursor position
	y      int // The cursor is this many rows below the top of the view.

	colors colors
}

// Place is where a view was in a diff. It goes by the old text's lines, which typing does not move.
// The zero value is the start.
type Place struct {
	known, heading bool
	line           line
	// nth counts the lines before this one that have the same number in the old text.
	nth     int
	part, y int
}

// Empty reports whether there are no rows to show.
func (v *View) Empty() bool { return len(v.rows()) == 0 }

func (v *View) rows() []row {
	switch {
	case v.diff == nil:
		return nil
	case v.split:
		return v.diff.split
	}
	return v.diff.unified
}

// Place returns where the view is.
func (v *View) Place() Place {
	if v.Empty() {
		return Place{}
	}
	r := v.rows()[v.cursor.row]
	i := v.diff.lineOf(r)
	if r.heading() {
		i = v.diff.firstChange(r.hunk)
	}
	l := v.diff.lines[i]
	return Place{known: true, heading: r.heading(), line: l, nth: i - v.diff.firstAt(l.old), part: v.cursor.part, y: v.y}
}

// firstAt returns the first line that is at a line of the old text or after it.
func (d *Diff) firstAt(old int) int {
	return sort.Search(len(d.lines), func(i int) bool { return d.lines[i].old >= old })
}

// find returns the line that best matches a place: the nearest with its text, or else the one in its stead.
func (d *Diff) find(p Place) int {
	const reach = 1000
	first, end := d.firstAt(p.line.old), d.firstAt(p.line.old+1)
	guess := min(max(min(first+p.nth, end-1), first), len(d.lines)-1)
	for distance := range reach {
		for _, i := range [2]int{guess + distance, guess - distance} {
			if i < 0 || i >= len(d.lines) || d.lines[i].Text != p.line.Text || d.lines[i].Kind != p.line.Kind {
				continue
			}
			// An added line's number in the old text changes when its hunk grows.
			if i >= first && i < end || p.line.Kind == Added && d.hunkOf(i) == d.hunkOf(guess) {
				return i
			}
		}
	}
	return guess
}

func (d *Diff) hunkOf(line int) int { return sort.SearchInts(d.starts, line+1) - 1 }

// Show shows a diff, or nothing for nil. The line of the place comes on the row of the screen that it had.
func (v *View) Show(d *Diff, at Place) {
	if d != v.diff {
		v.colors.forget(v.diff)
	}
	v.diff, v.cursor, v.y = d, position{}, 0
	v.split = d != nil && d.twoSided && v.width >= minSplitWidth != v.flipped
	if v.Empty() || !at.known {
		return
	}
	i := d.find(at)
	row := v.headingOf(d.hunkOf(i))
	for rows := v.rows(); !at.heading && rows[row].left != i && rows[row].right != i; {
		row++
	}
	v.cursor = position{row, min(at.part, v.parts(row)-1)}
	v.setY(at.y)
}

func (v *View) headingOf(hunk int) int {
	rows := v.rows()
	return sort.Search(len(rows), func(i int) bool { return rows[i].hunk >= hunk })
}

// resize keeps the place when the view's size or its way of measuring changes.
func (v *View) resize(metrics layout.Metrics, width, height int) {
	if metrics != v.metrics || width != v.width || height != v.height {
		at := v.Place()
		v.metrics, v.width, v.height = metrics, width, height
		v.Show(v.diff, at)
	}
}

// Flip switches between unified and side by side.
func (v *View) Flip() {
	at := v.Place()
	v.flipped = !v.flipped
	v.Show(v.diff, at)
}

// SideBySide reports whether the two sides show next to each other.
func (v *View) SideBySide() bool { return v.split }

// step returns the position that is some rows of the screen away, and how many it could go.
func (v *View) step(p position, by int) (_ position, moved int) {
	for parts := v.parts(p.row); moved < by; moved++ {
		switch {
		case p.part+1 < parts:
			p.part++
		case p.row+1 < len(v.rows()):
			p = position{p.row + 1, 0}
			parts = v.parts(p.row)
		default:
			return p, moved
		}
	}
	for ; moved > by && p != (position{}); moved-- {
		if p.part == 0 {
			p = position{p.row - 1, v.parts(p.row - 1)}
		}
		p.part--
	}
	return p, moved
}

// setY puts the cursor on a row of the screen, or as near as the rows above it allow.
func (v *View) setY(y int) {
	_, moved := v.step(v.cursor, -min(max(y, 0), max(v.height-1, 0)))
	v.y = -moved
}

// fill is setY that also leaves no blank rows at the bottom while there are rows above the top.
func (v *View) fill(y int) {
	_, below := v.step(v.cursor, v.height)
	v.setY(max(y, v.height-1-below))
}

// Move moves the cursor, and scrolls to keep a few rows in view beyond it.
func (v *View) Move(by int) {
	if v.Empty() {
		return
	}
	margin := min(3, max(v.height-1, 0)/2)
	cursor, moved := v.step(v.cursor, by)
	v.cursor = cursor
	v.fill(min(max(v.y+moved, margin), v.height-1-margin))
}

// Scroll moves the text, and the cursor only if it would leave the view. At either end it moves the cursor.
func (v *View) Scroll(by int) {
	if v.Empty() {
		return
	}
	top, _ := v.step(v.cursor, -v.y)
	_, below := v.step(top, v.height-1+max(by, 0))
	top, moved := v.step(top, min(by, max(below-(v.height-1), 0)))
	if moved == 0 {
		v.Move(by)
		return
	}
	v.cursor, v.y = v.step(top, min(max(v.y-moved, 0), max(v.height-1, 0)))
}

// Page scrolls by a screen, down for 1 and up for -1.
func (v *View) Page(direction int) { v.Scroll(direction * max(v.height-2, 1)) }

// ToEnd moves the cursor to the last row for 1, and to the first for -1.
func (v *View) ToEnd(direction int) {
	if v.Empty() {
		return
	}
	v.cursor = position{}
	if last := len(v.rows()) - 1; direction > 0 {
		v.cursor = position{last, v.parts(last) - 1}
	}
	v.fill(0)
}

// StepHunk moves to the next heading for 1, and to the previous for -1. It reports false if there is none.
func (v *View) StepHunk(direction int) bool {
	if v.Empty() {
		return false
	}
	r := v.rows()[v.cursor.row]
	hunk := r.hunk + direction
	if direction < 0 && !r.heading() {
		hunk = r.hunk
	}
	if hunk < 0 || hunk >= len(v.diff.hunks) {
		return false
	}
	v.cursor = position{v.headingOf(hunk), 0}
	v.fill(0)
	return true
}

// Click puts the cursor on a row of the view, and reports whether it was there already.
func (v *View) Click(y int) (again bool) {
	if v.Empty() {
		return false
	}
	again = y == v.y
	cursor, moved := v.step(v.cursor, y-v.y)
	v.cursor, v.y = cursor, v.y+moved
	return again
}

// Target returns the line of the new text that the cursor stands for, from 0, with its text
// if the diff has that. A heading stands for its hunk's first change.
func (v *View) Target() (number int, text string) {
	l := v.Place().line
	if l.Kind == Removed && l.partner != none {
		l = v.diff.lines[l.partner]
	}
	if l.Kind == Removed {
		return l.new, ""
	}
	return l.new, l.Text
}

// Hunks returns which hunk the cursor is in, from 1, and how many there are.
func (v *View) Hunks() (current, all int) {
	if v.Empty() {
		return 0, 0
	}
	return v.rows()[v.cursor.row].hunk + 1, len(v.diff.hunks)
}

// More reports whether there are rows above the view, and below it.
func (v *View) More() (above, below bool) {
	if v.Empty() {
		return false, false
	}
	top, _ := v.step(v.cursor, -v.y)
	_, moved := v.step(v.cursor, v.height-v.y)
	return top != position{}, moved == v.height-v.y
}
