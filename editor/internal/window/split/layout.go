package split

import (
	"math"
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/internal/service/layout"
)

// Layout describes the slots, and the position in each of some documents. Those are its tabs.
func (t *Tree) Layout(docs []*doc.Doc) (l layout.Layout) {
	for _, d := range docs {
		tab := layout.Tab{Path: d.Status().Path}
		if i := t.focus.index(d); i >= 0 {
			tab.Position = t.focus.panes[i].Position()
		} else if p := t.anyPane(d); p != nil {
			tab.Position = p.Position()
		}
		l.Tabs = append(l.Tabs, tab)
	}
	var walk func(n *node)
	walk = func(n *node) {
		if n.isSlot() {
			l.Nodes = append(l.Nodes, layout.Node{Tab: slices.Index(docs, n.pane().Doc()), Position: n.pane().Position(), Focus: n == t.focus})
			return
		}
		l.Nodes = append(l.Nodes, layout.Node{Divider: true, Across: n.across, Share: int(math.Round(n.share * 1000))})
		walk(n.first)
		walk(n.second)
	}
	walk(t.root)
	if len(l.Nodes) > layout.MaxNodes {
		l.Nodes = slices.DeleteFunc(l.Nodes, func(n layout.Node) bool { return !n.Focus })
	}
	return l
}

// Restore replaces the slots with those of a layout that has passed its Check. Docs has the
// document of each tab, or nil; a slot without one is left out, as are those past maxSlots.
// It reports whether the focus is where it was.
func (t *Tree) Restore(l layout.Layout, docs []*doc.Doc, maxSlots int) (focused bool) {
	b := builder{config: t.config, nodes: l.Nodes, docs: docs, room: maxSlots}
	if root := b.next(); root != nil {
		for _, n := range t.root.slots() {
			for _, p := range n.panes {
				p.Close()
			}
		}
		t.root, t.focus, t.dragged = root, b.focus, nil
		if b.focus == nil {
			t.focus = root.slots()[0]
		}
	}
	for i, d := range docs {
		if d != nil && t.focus.index(d) < 0 {
			p := pane.New(d, t.config)
			p.SetPosition(l.Tabs[i].Position)
			t.focus.panes = slices.Insert(t.focus.panes, 0, p)
		}
	}
	return b.focus != nil
}

// builder makes a tree from the nodes of a layout.
type builder struct {
	config *pane.Config
	nodes  []layout.Node // These are yet to be used.
	docs   []*doc.Doc
	room   int // This many more slots may be made.
	focus  *node
}

// next builds the next subtree. It returns nil if that has no slot.
func (b *builder) next() *node {
	if len(b.nodes) == 0 {
		return nil
	}
	from := b.nodes[0]
	b.nodes = b.nodes[1:]
	if !from.Divider {
		return b.slot(from)
	}
	first := b.next()
	second := b.next()
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	}
	n := &node{first: first, second: second, across: from.Across, share: min(max(float64(from.Share)/1000, 0), 1)}
	first.parent, second.parent = n, n
	return n
}

func (b *builder) slot(from layout.Node) *node {
	if from.Tab == layout.NoTab || b.docs[from.Tab] == nil || b.room == 0 {
		return nil
	}
	b.room--
	p := pane.New(b.docs[from.Tab], b.config)
	p.SetPosition(from.Position)
	n := &node{panes: []*pane.Pane{p}}
	if from.Focus {
		b.focus = n
	}
	return n
}
