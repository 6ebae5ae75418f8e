package buffer

import (
	"slices"
	"strings"

	"tted/ttf"
)

// finger remembers the leaf that was last edited, so that typing changes it in
// place without a search. Whatever does not fit in one leaf takes a pass.
type finger struct {
	path   []*node // root to leaf, all owned; empty when nothing is remembered
	before sum     // only model and chars are kept up
}

// point moves the finger to the leaf that seek would find, and returns it.
func (b *Buffer) point(target int, inModel bool) *node {
	measure := func(s *sum) int {
		if inModel {
			return s.model
		}
		return s.chars
	}
	f := &b.recent
	if len(f.path) > 0 {
		leaf := f.path[len(f.path)-1]
		if inside := target - measure(&f.before); inside > 0 && inside <= measure(&leaf.sum) {
			return leaf
		}
	}
	if b.owner == nil {
		b.owner = new(owner)
	}
	b.root = b.root.own(b.owner)
	n := b.root
	f.path, f.before = append(f.path[:0], n), sum{}
	for !n.leaf() {
		i := 0
		for ; i < len(n.kids)-1 && measure(&f.before)+measure(&n.kids[i].sum) < target; i++ {
			f.before.model += n.kids[i].model
			f.before.chars += n.kids[i].chars
		}
		n.kids[i] = n.kids[i].own(b.owner)
		n = n.kids[i]
		f.path = append(f.path, n)
	}
	return n
}

// place is a spot in the finger's leaf.
type place struct {
	span, offset int // a span, and how far into it
	chars        int // visible characters before the spot
}

// applyInLeaf carries out a plain insert or delete that stays inside one span.
func (b *Buffer) applyInLeaf(r ttf.Run) bool {
	insert := r.New && r.Depth == 0
	if !insert && (r.New || r.Depth != 1 || r.Text != "") {
		return false
	}
	leaf := b.point(int(r.End()), true)
	end := place{offset: int(r.End()) - b.recent.before.model}
	for i, s := range leaf.spans {
		if s.depth == 0 {
			end.chars += min(s.n, end.offset)
		}
		end.span = i
		if end.offset <= s.n {
			break
		}
		end.offset -= s.n
	}
	if insert {
		return b.insertInLeaf(leaf, end, r)
	}
	return b.deleteInLeaf(leaf, end, r.Len)
}

func (b *Buffer) insertInLeaf(leaf *node, at place, r ttf.Run) bool {
	if leaf.bytes+len(r.Text) > maxText || len(leaf.spans)+2 > maxSpans || len(leaf.spans) == 0 {
		return false
	}
	i, s := at.span, leaf.spans[at.span]
	switch {
	case s.depth == 0:
		leaf.spans[i].n += r.Len
	case at.offset == 0:
		leaf.spans = slices.Insert(leaf.spans, i, span{r.Len, 0})
	case at.offset < s.n:
		leaf.spans[i].n = at.offset
		leaf.spans = slices.Insert(leaf.spans, i+1, span{r.Len, 0}, span{s.n - at.offset, s.depth})
	case i+1 < len(leaf.spans) && leaf.spans[i+1].depth == 0:
		leaf.spans[i+1].n += r.Len
	default:
		leaf.spans = slices.Insert(leaf.spans, i+1, span{r.Len, 0})
	}
	from := leaf.byteOf(at.chars)
	leaf.text = append(leaf.text, r.Text...)
	copy(leaf.text[from+len(r.Text):], leaf.text[from:])
	copy(leaf.text[from:], r.Text)
	b.recent.grow(sum{r.Len, r.Len, len(r.Text), countBreaks(r.Text)})
	return true
}

// deleteInLeaf deletes the n characters that end at a place.
func (b *Buffer) deleteInLeaf(leaf *node, end place, n int) bool {
	i, s := end.span, leaf.spans[end.span]
	if s.depth != 0 || end.offset < n || len(leaf.spans)+2 > maxSpans {
		return false
	}
	from, to := leaf.byteOf(end.chars-n), leaf.byteOf(end.chars)
	if cap(leaf.text) > 64+4*(leaf.bytes-(to-from)) {
		return false // a pass gives the room back, and joins small leaves
	}
	// Rewrite the span with its neighbours, which the tombstones may join.
	lo, hi := max(i-1, 0), min(i+2, len(leaf.spans))
	parts := append(make([]span, 0, 5), leaf.spans[lo:i]...)
	for _, part := range [...]span{{end.offset - n, 0}, {n, 1}, {s.n - end.offset, 0}} {
		if part.n > 0 {
			parts = appendSpan(parts, part)
		}
	}
	if i+1 < hi {
		parts = appendSpan(parts, leaf.spans[i+1])
	}
	leaf.spans = slices.Replace(leaf.spans, lo, hi, parts...)
	b.recent.grow(sum{0, -n, from - to, -countBreaks(leaf.view()[from:to])})
	leaf.text = append(leaf.text[:from], leaf.text[to:]...)
	return true
}

func (f *finger) grow(by sum) {
	for _, n := range f.path {
		n.add(by)
	}
}

func countBreaks(text string) int {
	if len(text) == 1 && text[0] != '\n' {
		return 0
	}
	return strings.Count(text, "\n")
}
