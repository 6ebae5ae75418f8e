package pane

import (
	"github.com/charmbracelet/x/ansi"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/layout"
)

// Viewport is the part of a text that is on the screen.
type Viewport struct {
	doc      *doc.Doc
	layout   layout.Layout
	config   *Config
	cache    rowCache
	unwatch  func()
	top      *doc.Pin // This is the first character shown, so edits above it move nothing.
	left     int      // This is the first column shown.
	wrap     bool
	detached bool // The user has scrolled away from the caret.
	cramped  bool // The view has shrunk or the caret has jumped, so the caret may need rows around it.

	width, rows int
	method      ansi.Method

	// lay works these out. They are the widths of the gutter's columns, the gutter and the text.
	columnWidths    [numColumns]int
	gutter, columns int

	shown []layout.Row // These rows are on the screen, as listRows found them.
}

func newViewport(d *doc.Doc, config *Config) *Viewport {
	v := &Viewport{doc: d, config: config, top: d.Pin(), wrap: config.Wrap, width: 1, rows: 1}
	v.unwatch = d.Watch(func(first, kept buffer.Offset) {
		v.layout.Changed(first)
		v.cache.changed(first, kept)
	})
	return v
}

func (v *Viewport) close() {
	v.unwatch()
	v.top.Release()
}

// Resize gives the view its size, and the terminal's way of measuring text.
func (v *Viewport) Resize(width, rows int, method ansi.Method) {
	if width != v.width {
		v.left = 0
	}
	v.cramped = v.cramped || max(rows, 1) < v.rows
	v.width, v.rows, v.method = max(width, 1), max(rows, 1), method
}

// Rows returns the view's height.
func (v *Viewport) Rows() int { return v.rows }

// Detached reports whether the user has scrolled away from the caret.
func (v *Viewport) Detached() bool { return v.detached }

// lay returns the layout for the text and the size as they are now. The view's last
// column is kept for marks, and for a caret at the end of a full row.
func (v *Viewport) lay() *layout.Layout {
	v.measureGutter()
	v.columns = max(v.width-v.gutter-1, 1)
	wrap := 0
	if v.wrap {
		wrap, v.left = v.columns, 0
	}
	v.layout.Use(v.doc.Text(), layout.Metrics{Method: v.method, TabWidth: v.doc.TabWidth()}, wrap)
	return &v.layout
}

func (v *Viewport) topRow() layout.Row { return v.lay().RowAt(v.top.Get()) }

// scrollBy stops where the last row is at the bottom.
func (v *Viewport) scrollBy(rows int) {
	l, top := &v.layout, v.topRow()
	lowest := l.Step(l.Step(top, max(rows, 0)+v.rows-1), 1-v.rows)
	v.top.Set(min(l.Step(top, rows).Start, max(lowest.Start, top.Start)))
}

func (v *Viewport) listRows() {
	row := v.topRow()
	v.shown = append(v.shown[:0], row)
	for len(v.shown) < v.rows && !row.Holds(v.doc.Text().Len()) {
		row = v.layout.Step(row, 1)
		v.shown = append(v.shown, row)
	}
}

// reveal scrolls as little as it takes to show a position, with some rows around it.
func (v *Viewport) reveal(at buffer.Offset, margin int) {
	l, top := &v.layout, v.topRow()
	row := l.RowAt(at)
	if above := l.Step(row, -margin); above.Start < top.Start {
		v.top.Set(above.Start)
	} else if highest := l.Step(l.Step(row, margin), 1-v.rows); highest.Start > top.Start {
		v.top.Set(highest.Start)
	}
	// Sideways it goes in strides, so that typing does not redraw every row for each key.
	if col := l.Column(row, at); !v.wrap && (col < v.left || col >= v.left+v.columns) {
		switch {
		case col < v.columns:
			v.left = 0
		case col < v.left:
			v.left = col - v.columns/4
		default:
			v.left = col - v.columns*3/4
		}
	}
}

// takeMargin returns how many rows to show around the caret. Ordinary moves need none.
func (v *Viewport) takeMargin() int {
	if !v.cramped {
		return 0
	}
	v.cramped = false
	return min(3, v.rows/3)
}

// ScrollTo shows a position so many rows from the top.
func (v *Viewport) ScrollTo(at buffer.Offset, row int) {
	l := v.lay()
	v.top.Set(l.Step(l.RowAt(at), -row).Start)
}

func (v *Viewport) centerOn(at buffer.Offset) { v.ScrollTo(at, v.rows/2) }

// CenterIfFar shows the surroundings of a place that is off the screen.
func (v *Viewport) CenterIfFar(at buffer.Offset) {
	v.cramped = true
	if top := v.topRow(); at < top.Start || at > v.layout.Step(top, v.rows-1).End {
		v.centerOn(at)
	}
}

// visible returns the stretch from the first character on the screen to the last.
func (v *Viewport) visible() (from, to buffer.Offset) {
	first, last := v.shown[0], v.shown[len(v.shown)-1]
	return v.layout.OffsetAt(first, v.left), min(v.layout.OffsetAt(last, v.left+v.columns)+1, last.End)
}

// rowsAway returns the position at a column, n rows down. Past the first or the
// last row, that is the text's end.
func (v *Viewport) rowsAway(at buffer.Offset, n, column int) buffer.Offset {
	l := v.lay()
	row := l.RowAt(at)
	switch next := l.Step(row, n); {
	case next != row:
		return l.OffsetAt(next, column)
	case n < 0:
		return 0
	}
	return v.doc.Text().Len()
}

// under returns the position nearest to a cell of the view.
func (v *Viewport) under(x, y int) buffer.Offset {
	top := v.topRow()
	return v.layout.OffsetAt(v.layout.Step(top, min(max(y, 0), v.rows)), max(v.left+x-v.gutter, 0))
}

// Lines returns the first and the last line that are on the screen, counted from 0.
func (v *Viewport) Lines() (first, last int) {
	top, text := v.topRow(), v.doc.Text()
	return text.LineOf(top.Start), text.LineOf(v.layout.Step(top, v.rows-1).Start)
}
