package editor

import (
	"strconv"

	"tted/buffer"
	"tted/editor/internal/layout"
	"tted/ttf"
)

// viewport is the part of the text that is on the screen.
type viewport struct {
	size     Size
	wrap     bool
	top      ttf.Pos // of the first character shown
	left     int     // the first column shown
	detached bool    // the user has scrolled away from the caret

	// Worked out by measure and scroll.
	rows, gutter, columns int
	shown                 []layout.Row
}

// shift keeps the top on its character, so that edits above move nothing on the
// screen. A view at the very start stays there, to show what is added.
func (v *viewport) shift(op ttf.Op) {
	if v.top > 0 {
		v.top = op.Follow(v.top)
	}
}

// measure shares out the screen. The gutter is an author's mark, the line number
// and a space. The last column is for marks, and for a caret at a full row's end.
func (m *model) measure() {
	v := &m.view
	v.size = Size{max(v.size.Width, 1), max(v.size.Height, 1)}
	v.rows = max(v.size.Height-2-len(m.alertLines()), 1)
	if v.gutter = max(len(strconv.Itoa(m.text.Lines())), 3) + 2; v.size.Width < 4*v.gutter {
		v.gutter = 0
	}
	v.columns = max(v.size.Width-v.gutter-1, 1)
	wrap := 0
	if v.wrap {
		wrap, v.left = v.columns, 0
	}
	m.layout.Use(m.text, m.metrics(), wrap)
}

func (m *model) topRow() layout.Row { return m.layout.RowAt(m.text.ToView(m.view.top)) }

func (m *model) setTop(at buffer.Offset) {
	if m.view.top = 0; at > 0 {
		m.view.top = max(m.text.ToModel(at+1)-1, m.text.ToModel(at))
	}
}

// scrollBy stops where the last row is at the bottom.
func (m *model) scrollBy(rows int) {
	top := m.topRow()
	lowest := m.layout.Step(m.layout.Step(top, max(rows, 0)+m.view.rows-1), 1-m.view.rows)
	m.setTop(min(m.layout.Step(top, rows).Start, max(lowest.Start, top.Start)))
}

// scroll brings into view the caret that is being watched, and lists the rows.
func (m *model) scroll() {
	v := &m.view
	if p := m.person(m.pair.following); p != nil {
		m.reveal(m.text.ToView(p.Selection.Caret), min(2, v.rows/4))
	} else if m.pair.following = 0; !v.detached {
		m.reveal(m.at(), 0)
	}
	v.shown = append(v.shown[:0], m.topRow())
	for row := v.shown[0]; len(v.shown) < v.rows && !row.Holds(m.text.Len()); v.shown = append(v.shown, row) {
		row = m.layout.Step(row, 1)
	}
}

// reveal scrolls as little as it takes to show a position, with some rows around it.
func (m *model) reveal(at buffer.Offset, margin int) {
	v := &m.view
	row, top := m.layout.RowAt(at), m.topRow()
	if above := m.layout.Step(row, -margin); above.Start < top.Start {
		m.setTop(above.Start)
	} else if highest := m.layout.Step(m.layout.Step(row, margin), 1-v.rows); highest.Start > top.Start {
		m.setTop(highest.Start)
	}
	// Sideways it goes in strides, so that typing does not redraw every row for each key.
	if col := m.layout.Column(row, at); !v.wrap && (col < v.left || col >= v.left+v.columns) {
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

func (m *model) centerOn(at buffer.Offset) {
	m.setTop(m.layout.Step(m.layout.RowAt(at), -m.view.rows/2).Start)
}

func (m *model) center() {
	m.place(m.sel)
	m.centerOn(m.at())
}

// centerIfFar shows the surroundings of a place that is off the screen.
func (m *model) centerIfFar(at buffer.Offset) {
	if top := m.topRow(); at < top.Start || at > m.layout.Step(top, m.view.rows-1).End {
		m.centerOn(at)
	}
}

// visible returns the stretch from the first character on the screen to the last.
func (m *model) visible() (from, to buffer.Offset) {
	v := &m.view
	first, last := v.shown[0], v.shown[len(v.shown)-1]
	return m.layout.OffsetAt(first, v.left), min(m.layout.OffsetAt(last, v.left+v.columns)+1, last.End)
}

func (m *model) switchWrap() { m.view.wrap = !m.view.wrap }
