package editor

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/motion"
)

const (
	clickTime = 400 * time.Millisecond
	wheelStep = 3
	dragEvery = 50 * time.Millisecond
)

type mouse struct {
	clicks    int // in a row: a character, a word or a line is the unit
	clickedAt time.Time
	x, y      int // where it last was
	dragging  bool
	scrolling bool             // a drag is being held past the edge
	origin    buffer.Selection // the unit that the drag began in
}

func (m *model) onMouse(msg tea.MouseMsg) {
	e, state := msg.Mouse(), &m.mouse
	if list, ok := m.overlay.(*menu); ok {
		list.mouse(m, msg)
		return
	}
	switch msg.(type) {
	case tea.MouseWheelMsg:
		m.wheel(e)
	case tea.MouseClickMsg:
		if e.Button == tea.MouseLeft && e.Y < m.view.rows && m.overlay == nil {
			m.click(e)
		}
	case tea.MouseMotionMsg:
		if state.dragging && m.overlay == nil {
			state.x, state.y = e.X, e.Y
			m.drag()
		}
	case tea.MouseReleaseMsg:
		state.dragging = false
	}
}

func (m *model) wheel(e tea.Mouse) {
	step := wheelStep
	if e.Button == tea.MouseWheelUp || e.Button == tea.MouseWheelLeft {
		step = -step
	}
	m.view.detached, m.pair.following = true, 0
	if e.Button == tea.MouseWheelLeft || e.Button == tea.MouseWheelRight || e.Mod&tea.ModShift != 0 {
		m.view.left = max(m.view.left+2*step, 0)
	} else {
		m.scrollBy(step)
	}
}

func (m *model) click(e tea.Mouse) {
	state := &m.mouse
	m.keyboard.presses++
	m.keyboard.last, m.marking = "", false
	if e.X != state.x || e.Y != state.y || time.Since(state.clickedAt) > clickTime {
		state.clicks = 0
	}
	state.clicks, state.clickedAt, state.x, state.y, state.dragging = state.clicks%3+1, time.Now(), e.X, e.Y, true
	if from, to := m.unitUnderMouse(); e.Mod&tea.ModShift == 0 {
		state.origin = selectionOf(m.text, from, to)
	} else {
		state.origin = buffer.Selection{Anchor: m.sel.Anchor, Caret: m.sel.Anchor}
	}
	m.selectToMouse()
}

func (m *model) unitUnderMouse() (from, to buffer.Offset) {
	row := m.layout.Step(m.topRow(), min(max(m.mouse.y, 0), m.view.rows))
	at := m.layout.OffsetAt(row, max(m.view.left+m.mouse.x-m.view.gutter, 0))
	switch m.mouse.clicks {
	case 2:
		return motion.WordAt(m.text, at)
	case 3:
		return m.text.LineStart(row.Line), m.text.LineStart(row.Line + 1)
	}
	return at, at
}

func (m *model) selectToMouse() {
	start, end := rangeOf(m.text, m.mouse.origin)
	if from, to := m.unitUnderMouse(); from < start {
		m.selectRange(end, from)
	} else {
		m.selectRange(start, max(to, end))
	}
}

// drag goes on scrolling while the mouse is held on the top row or below the text.
func (m *model) drag() {
	state := &m.mouse
	m.selectToMouse()
	if state.scrolling || state.y > 0 && state.y < m.view.rows {
		return
	}
	state.scrolling = true
	presses := m.keyboard.presses
	m.after(dragEvery, func() {
		if state.scrolling = false; state.dragging && presses == m.keyboard.presses {
			if state.y <= 0 {
				m.scrollBy(-1)
			}
			m.drag()
		}
	})
}
