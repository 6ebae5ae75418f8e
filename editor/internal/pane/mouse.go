package pane

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/loop"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/motion"
)

const (
	clickTime = 400 * time.Millisecond
	wheelStep = 3
	dragEvery = 50 * time.Millisecond
)

type mouse struct {
	clicks    int // One, two or three clicks in a row select by character, word or line.
	clickedAt time.Time
	x, y      int // This is where the mouse last was.
	dragging  bool
	scrolling bool      // A drag is being held past the edge of the view.
	origin    *doc.Mark // The drag began in this character, word or line.
	adding    bool      // The drag changes one selection and keeps the others.
}

// Mouse takes an event whose position is counted from the pane's corner.
func (p *Pane) Mouse(msg tea.MouseMsg, e tea.Mouse, l *loop.Loop) {
	switch msg.(type) {
	case tea.MouseWheelMsg:
		p.wheel(e)
	case tea.MouseClickMsg:
		switch e.Button {
		case tea.MouseLeft:
			p.mouse.click(p, e)
		case tea.MouseRight:
			p.MoveTo(p.view.under(e.X, e.Y))
		}
	case tea.MouseMotionMsg:
		if p.mouse.dragging {
			p.mouse.x, p.mouse.y = e.X, e.Y
			p.mouse.drag(p, l)
		}
	case tea.MouseReleaseMsg:
		p.mouse.dragging = false
	}
}

func (p *Pane) wheel(e tea.Mouse) {
	step := wheelStep
	if e.Button == tea.MouseWheelUp || e.Button == tea.MouseWheelLeft {
		step = -step
	}
	p.view.detached, p.leader = true, 0
	if e.Button == tea.MouseWheelLeft || e.Button == tea.MouseWheelRight || e.Mod&tea.ModShift != 0 {
		p.view.left = max(p.view.left+2*step, 0)
	} else {
		p.view.scrollBy(step)
	}
}

func (m *mouse) click(p *Pane, e tea.Mouse) {
	p.marking = false
	if e.X != m.x || e.Y != m.y || time.Since(m.clickedAt) > clickTime {
		m.clicks = 0
	}
	m.clicks, m.clickedAt = m.clicks%3+1, time.Now()
	m.x, m.y, m.dragging = e.X, e.Y, true
	m.adding = e.Mod&(tea.ModCtrl|tea.ModAlt) != 0
	if m.adding && m.clicks == 1 {
		m.dragging = p.toggleCaret(p.view.under(e.X, e.Y))
		if !m.dragging {
			return
		}
	}
	if e.Mod&tea.ModShift == 0 {
		from, to := m.unit(p)
		m.origin.Set(edit.Select(p.Text(), from, to))
	} else {
		m.origin.Set(edit.CaretAt(p.Main().Anchor))
	}
	m.extend(p)
}

// unit returns the character, word or line under the mouse.
func (m *mouse) unit(p *Pane) (from, to buffer.Offset) {
	text, at := p.Text(), p.view.under(m.x, m.y)
	switch m.clicks {
	case 2:
		return motion.WordAt(text, at)
	case 3:
		line := text.LineOf(at)
		return text.LineStart(line), text.LineStart(line + 1)
	}
	return at, at
}

// extend selects from the origin to the mouse.
func (m *mouse) extend(p *Pane) {
	start, end := m.origin.Range()
	from, to := m.unit(p)
	sel := edit.Select(p.Text(), start, max(to, end))
	if from < start {
		sel = edit.Select(p.Text(), end, from)
	}
	if m.adding {
		p.ReplaceMain(sel)
	} else {
		p.Place(sel)
	}
}

// drag goes on scrolling while the mouse is held on the top row or below the text.
func (m *mouse) drag(p *Pane, l *loop.Loop) {
	m.extend(p)
	if m.scrolling || m.y > 0 && m.y < p.view.rows {
		return
	}
	m.scrolling = true
	l.After(dragEvery, func() {
		m.scrolling = false
		if !m.dragging {
			return
		}
		if m.y <= 0 {
			p.view.scrollBy(-1)
		}
		m.drag(p, l)
	})
}

// EndDrag ends a drag whose release may never come, as when a key is pressed.
func (p *Pane) EndDrag() { p.mouse.dragging = false }

// Dragging reports whether the mouse is selecting.
func (p *Pane) Dragging() bool { return p.mouse.dragging }
