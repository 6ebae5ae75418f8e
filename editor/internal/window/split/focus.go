package split

import (
	"slices"

	"tted/editor/internal/pane"
)

// Towards gives the focus to the slot that lies one step to the right and down, where each
// of the two is -1, 0 or 1. It reports whether there is one.
func (t *Tree) Towards(right, down int) bool {
	if t.crowded {
		return t.Next()
	}
	from := t.focus.box
	x, y := from.X, from.Y
	switch {
	case right < 0:
		x -= 2 // The divider takes a column.
	case right > 0:
		x += from.Width + 1
	case down < 0:
		y--
	case down > 0:
		y += from.Height
	}
	all := t.root.slots()
	i := slices.IndexFunc(all, func(n *node) bool {
		box := n.box
		box.Width++ // A divider counts for the slot at its left.
		return box.holds(x, y)
	})
	if i >= 0 {
		t.focus = all[i]
	}
	return i >= 0
}

// Previous gives the focus to the slot before, and reports whether there is another.
func (t *Tree) Previous() bool {
	all := t.root.slots()
	t.focus = all[(slices.Index(all, t.focus)+len(all)-1)%len(all)]
	return len(all) > 1
}

// Only closes every slot but the one that has the focus.
func (t *Tree) Only() {
	kept := t.Focus()
	for !t.root.isSlot() {
		all := t.root.slots()
		t.focus = all[slices.IndexFunc(all, func(n *node) bool { return n.pane() != kept })]
		t.Unsplit()
	}
}

// FocusAt gives the focus to a slot, counted from 0, or to the last if there are fewer.
func (t *Tree) FocusAt(index int) {
	all := t.root.slots()
	t.focus = all[min(index, len(all)-1)]
}

// FocusPane gives the focus to the slot that shows a pane, and reports whether one does.
func (t *Tree) FocusPane(p *pane.Pane) bool {
	index := slices.Index(slices.Collect(t.Shown()), p)
	if index >= 0 {
		t.FocusAt(index)
	}
	return index >= 0
}
