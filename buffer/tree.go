package buffer

import (
	"slices"
	"strings"
	"unsafe"

	"tted/ttf"
)

// The document is a B-tree. A leaf holds its visible text as one slice, and
// beside it the run lengths of visible and deleted characters: the delta model
// of the TTF paper, in which a tombstone is only a count and a depth. Every
// node sums what is below it, so any position converts to any other in
// O(log n). Nodes are shared between snapshots and copied on the first write,
// and a leaf's text may be borrowed from the string that it was loaded from,
// so opening a file does not copy it.
const (
	maxText  = 4096 // bytes in a leaf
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

// span is n neighbouring characters at one depth.
type span struct {
	n     int
	depth int32
}

// owner marks the nodes that one Buffer may change in place.
type owner struct{ _ byte }

type node struct {
	sum
	kids  []*node // nil in a leaf
	text  []byte
	spans []span
	owner *owner // nil if the node is never written, as when its text is borrowed
}

func (n *node) leaf() bool { return n.kids == nil }

// view returns a leaf's text without copying. It is good until the next edit.
func (n *node) view() string { return unsafe.String(unsafe.SliceData(n.text), len(n.text)) }

// byteOf returns where a leaf's i'th visible character starts in its text.
func (n *node) byteOf(i int) int {
	if n.chars == n.bytes {
		return i
	}
	return ttf.Skip(n.view(), i)
}

// own returns n, or a copy of it, that o may change.
func (n *node) own(o *owner) *node {
	if n.owner == o {
		return n
	}
	return &node{n.sum, slices.Clone(n.kids), slices.Clone(n.text), slices.Clone(n.spans), o}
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
		joined := &node{sum: last.sum, text: slices.Concat(last.text, n.text), spans: slices.Clone(last.spans), owner: o}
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

// leafWriter packs a stream of text and tombstones into leaves, leaving each
// some room to be typed in.
type leafWriter struct {
	leaves []*node
	open   *node
	owner  *owner
}

const (
	fillText  = maxText * 7 / 8
	fillSpans = maxSpans * 2 / 3
)

func (w *leafWriter) room(bytes int) *node {
	if w.open == nil || w.open.bytes+bytes > fillText || len(w.open.spans) >= fillSpans {
		w.open = &node{owner: w.owner}
		w.leaves = append(w.leaves, w.open)
	}
	return w.open
}

func (w *leafWriter) hidden(n int, depth int32) {
	leaf := w.room(0)
	leaf.spans = appendSpan(leaf.spans, span{n, depth})
	leaf.model += n
}

// visible adds text. If it is constant, whole leaves borrow it.
func (w *leafWriter) visible(text string, constant bool) {
	for text != "" {
		size := min(len(text), fillText)
		for size < len(text) && text[size]&0xC0 == 0x80 {
			size--
		}
		piece := text[:size]
		text = text[size:]
		chars := ttf.Count(piece)
		measure := sum{chars, chars, size, strings.Count(piece, "\n")}
		if constant && text != "" {
			w.open = nil
			w.leaves = append(w.leaves, &node{sum: measure, text: unsafe.Slice(unsafe.StringData(piece), size), spans: []span{{chars, 0}}})
			continue
		}
		leaf := w.room(size)
		leaf.text = append(leaf.text, piece...)
		leaf.spans = appendSpan(leaf.spans, span{chars, 0})
		leaf.add(measure)
	}
}
