package buffer

import "slices"

// The document is a B-tree. A leaf holds its visible text, and beside it the run
// lengths of visible and deleted characters: the delta model of the TTF paper, in
// which a tombstone is only a count and a depth. Every node sums what is below
// it, so any position converts to any other in O(log n). Nodes are shared between
// snapshots and copied on the first write. A leaf borrows its text, in one part
// or several, until it is typed in: so neither opening a file nor replacing a word
// all through it copies the file.
const (
	maxText  = 4096 // bytes in a leaf; but see wideText
	maxSpans = 48   // spans in a leaf
	maxKids  = 24
)

// sum measures a subtree, or everything to the left of one.
type sum struct {
	model  int // characters, visible or not
	chars  int // visible characters
	bytes  int
	breaks int
}

func (s *sum) add(t sum) {
	s.model += t.model
	s.chars += t.chars
	s.bytes += t.bytes
	s.breaks += t.breaks
}

// measure is one of the things that a sum counts.
type measure uint8

const (
	byModel measure = iota
	byChars
	byBreaks
)

func (s *sum) by(m measure) int {
	switch m {
	case byModel:
		return s.model
	case byChars:
		return s.chars
	}
	return s.breaks
}

// span is n neighbouring characters at one depth.
type span struct {
	n     int
	depth int32
}

func (s span) visible() int {
	if s.depth == 0 {
		return s.n
	}
	return 0
}

// owner marks the nodes that one Buffer may change in place.
type owner struct{ _ byte }

type node struct {
	sum
	kids  []*node // nil in a leaf
	text  []byte
	parts []string // in place of text
	spans []span
	owner *owner // nil if the node is never written, as when its text is borrowed
}

func (n *node) leaf() bool { return n.kids == nil }

// own returns n, or a copy of it, that o may change.
func (n *node) own(o *owner) *node {
	if n.owner == o {
		return n
	}
	if !n.leaf() {
		return &node{sum: n.sum, kids: slices.Clone(n.kids), owner: o}
	}
	return &node{sum: n.sum, text: n.appendText(nil), spans: slices.Clone(n.spans), owner: o}
}

func newInner(kids []*node, o *owner) *node {
	n := &node{kids: kids, owner: o}
	for _, kid := range kids {
		n.add(kid.sum)
	}
	return n
}

// group puts siblings under as few parents as will hold them.
func group(kids []*node, o *owner) []*node {
	parents := make([]*node, (len(kids)+maxKids-1)/maxKids)
	for i := range parents {
		n := len(kids) / (len(parents) - i)
		parents[i] = newInner(slices.Clone(kids[:n]), o)
		kids = kids[n:]
	}
	return parents
}

// rootOf builds the levels above a row of siblings.
func rootOf(row []*node, o *owner) *node {
	if len(row) == 0 {
		return &node{}
	}
	for len(row) > 1 {
		row = group(row, o)
	}
	root := row[0]
	for len(root.kids) == 1 {
		root = root.kids[0]
	}
	return root
}

// appendMerged adds n to a row of siblings, joining it to the last if both are small.
func appendMerged(row []*node, n *node, o *owner) []*node {
	if len(row) == 0 {
		return append(row, n)
	}
	last := row[len(row)-1]
	switch {
	case !n.leaf() && len(last.kids)+len(n.kids) <= maxKids/2:
		kids := slices.Clone(last.kids)
		for _, kid := range n.kids {
			kids = appendMerged(kids, kid, o)
		}
		row[len(row)-1] = newInner(kids, o)
	case n.leaf() && last.bytes+n.bytes <= maxText/2 && len(last.spans)+len(n.spans) <= maxSpans/2:
		text := n.appendText(last.appendText(make([]byte, 0, last.bytes+n.bytes)))
		joined := &node{sum: last.sum, text: text, spans: slices.Clone(last.spans), owner: o}
		joined.add(n.sum)
		for _, s := range n.spans {
			joined.spans = appendSpan(joined.spans, s)
		}
		row[len(row)-1] = joined
	default:
		row = append(row, n)
	}
	return row
}

func appendSpan(spans []span, s span) []span {
	if last := len(spans) - 1; last >= 0 && spans[last].depth == s.depth {
		spans[last].n += s.n
		return spans
	}
	return append(spans, s)
}
