package split

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/loop"
)

// Mouse takes an event anywhere on the screen. A click gives a slot the focus; a
// divider, or the title of a slot below another, can be dragged.
func (t *Tree) Mouse(msg tea.MouseMsg, l *loop.Loop) {
	e, to := msg.Mouse(), t.focus
	switch msg.(type) {
	case tea.MouseWheelMsg:
		to = t.under(e)
	case tea.MouseClickMsg:
		to = t.click(e)
	case tea.MouseMotionMsg:
		if n := t.dragged; n != nil && n.across {
			n.share = min(max((float64(e.X-n.box.X)+0.5)/float64(n.box.Width), 0), 1)
		} else if n != nil {
			n.share = min(max((float64(e.Y-n.box.Y)+0.5)/float64(n.box.Height), 0), 1)
		}
	case tea.MouseReleaseMsg:
		t.dragged = nil
	}
	if to != nil && to.isSlot() {
		e.X, e.Y = e.X-to.box.X, e.Y-to.box.Y-t.titles()
		to.pane().Mouse(msg, e, l)
	}
}

// under returns the slot at a cell, or the node whose divider is there, or nil.
func (t *Tree) under(e tea.Mouse) *node {
	n := t.shown()
	if !n.box.holds(e.X, e.Y) {
		return nil
	}
	for !n.isSlot() {
		switch {
		case n.first.box.holds(e.X, e.Y):
			n = n.first
		case n.second.box.holds(e.X, e.Y):
			n = n.second
		default:
			return n
		}
	}
	return n
}

// click returns the slot whose text was clicked, or nil.
func (t *Tree) click(e tea.Mouse) *node {
	n := t.under(e)
	t.dragged = nil
	switch {
	case n == nil:
		return nil
	case !n.isSlot():
		t.dragged = n
		return nil
	}
	t.focus = n
	if e.Y >= n.box.Y+t.titles() {
		return n
	}
	if e.X >= n.box.X+n.box.Width-len([]rune(closer)) {
		t.Unsplit()
		return nil
	}
	for above := n.parent; above != nil && t.dragged == nil; above = above.parent {
		if !above.across && above.second.box.Y == e.Y {
			t.dragged = above
		}
	}
	return nil
}
