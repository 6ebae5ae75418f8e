// Package split owns how the screen is shared among panes: a tree of slots, side
// by side or one above the other. A slot keeps a pane for each file that it has shown.
package split

import (
	"iter"
	"slices"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
)

// Tree is the slots of one screen.
type Tree struct {
	root, focus *node
	method      ansi.Method
	config      *pane.Config
	crowded     bool  // The screen is so small that only the focused slot shows.
	dragged     *node // The mouse is dragging this node's divider.
}

// node is a slot, or two nodes with a divider between them.
type node struct {
	parent *node
	box    Box

	panes []*pane.Pane // The last pane is the one that shows.

	first, second *node
	across        bool    // The two nodes are side by side.
	share         float64 // The first node gets this fraction of the space.
}

func (n *node) isSlot() bool     { return n.first == nil }
func (n *node) pane() *pane.Pane { return n.panes[len(n.panes)-1] }

func (n *node) slots() []*node {
	if n.isSlot() {
		return []*node{n}
	}
	return append(n.first.slots(), n.second.slots()...)
}

func (n *node) index(d *doc.Doc) int {
	return slices.IndexFunc(n.panes, func(p *pane.Pane) bool { return p.Doc() == d })
}

// New returns one slot that shows a document.
func New(d *doc.Doc, config *pane.Config) *Tree {
	n := &node{panes: []*pane.Pane{pane.New(d, config)}}
	return &Tree{root: n, focus: n, config: config}
}

// Focus returns the pane that has the focus.
func (t *Tree) Focus() *pane.Pane { return t.focus.pane() }

// Shown yields the pane of each slot.
func (t *Tree) Shown() iter.Seq[*pane.Pane] {
	return func(yield func(*pane.Pane) bool) {
		for _, n := range t.root.slots() {
			if !yield(n.pane()) {
				return
			}
		}
	}
}

// Shows reports whether any slot shows a document.
func (t *Tree) Shows(d *doc.Doc) bool {
	return slices.ContainsFunc(t.root.slots(), func(n *node) bool { return n.pane().Doc() == d })
}

// Show has a document take the place of a pane, and returns its own pane there.
// It returns nil if the first no longer shows.
func (t *Tree) Show(d *doc.Doc, over *pane.Pane) *pane.Pane {
	for _, n := range t.root.slots() {
		if n.pane() == over {
			t.show(n, d)
			return n.pane()
		}
	}
	return nil
}

func (t *Tree) show(n *node, d *doc.Doc) {
	var p *pane.Pane
	if i := n.index(d); i >= 0 {
		p = n.panes[i]
		n.panes = slices.Delete(n.panes, i, i+1)
	} else if other := t.anyPane(d); other != nil {
		p = other.Clone()
	} else {
		p = pane.New(d, t.config)
	}
	n.panes = append(n.panes, p)
	t.fit(n)
}

func (t *Tree) anyPane(d *doc.Doc) *pane.Pane {
	for _, n := range t.root.slots() {
		if i := n.index(d); i >= 0 {
			return n.panes[i]
		}
	}
	return nil
}

// Forget closes a document's panes. A slot that has shown nothing else shows another.
func (t *Tree) Forget(d, another *doc.Doc) {
	for _, n := range t.root.slots() {
		i := n.index(d)
		if i < 0 {
			continue
		}
		n.panes[i].Close()
		n.panes = slices.Delete(n.panes, i, i+1)
		if len(n.panes) == 0 {
			t.show(n, another)
		}
		t.fit(n)
	}
}

// Split halves the slot that has the focus, and gives it to the new half. It
// reports false if there is no room.
func (t *Tree) Split(across bool) bool {
	n := t.focus
	if t.crowded || across && n.box.Width < 2*minWidth+1 || !across && n.box.Height < 2*minHeight {
		return false
	}
	n.first, n.second = &node{parent: n, panes: n.panes}, &node{parent: n, panes: []*pane.Pane{n.pane().Clone()}}
	n.panes, n.across, n.share = nil, across, 0.5
	t.focus = n.second
	return true
}

// Next gives the focus to the next slot, and reports whether there is another.
func (t *Tree) Next() bool {
	all := t.root.slots()
	t.focus = all[(slices.Index(all, t.focus)+1)%len(all)]
	return len(all) > 1
}

// Unsplit closes the slot that has the focus, and reports false if it is the only
// one. Files that no other slot has shown keep their caret and view.
func (t *Tree) Unsplit() bool {
	n, parent := t.focus, t.focus.parent
	if parent == nil {
		return false
	}
	other := parent.first
	if other == n {
		other = parent.second
	}
	other.parent = parent.parent
	*parent = *other
	if !parent.isSlot() {
		parent.first.parent, parent.second.parent = parent, parent
	}
	t.focus, t.dragged = parent.slots()[0], nil
	for _, p := range n.panes {
		if t.anyPane(p.Doc()) == nil {
			t.focus.panes = slices.Insert(t.focus.panes, 0, p)
		} else {
			p.Close()
		}
	}
	return true
}

// Grow gives the slot that has the focus more room, and reports whether there is another.
func (t *Tree) Grow() bool {
	parent, step := t.focus.parent, 0.05
	if parent == nil {
		return false
	}
	if t.focus == parent.second {
		step = -step
	}
	parent.share = min(max(parent.share+step, 0), 1)
	return true
}
