// Package buffer owns the document: a D-TTF text that takes operations,
// converts between model and view positions, and keeps one site's undo.
//
// It is pure. One goroutine owns each Buffer and hands others a Snapshot.
package buffer

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"tted/ttf"
)

// Offset is a view position: the number of visible characters before it.
type Offset int

// Buffer is one copy of a document. Methods that read clamp their arguments to it.
type Buffer struct {
	root    *node
	owner   *owner // nil until the first write after a snapshot
	recent  finger
	authors *Buffer // see TrackAuthors
}

// New returns a document holding text, which it shares rather than copies.
// The text must be ttf.Valid.
func New(text string) *Buffer {
	const partSize = 1 << 23 // a long text is measured on several cores
	parts := make([][]*node, len(text)/partSize+1)
	var workers sync.WaitGroup
	measure := func(i int, part string) {
		var w leafWriter
		w.visible(part, true)
		parts[i] = w.leaves
	}
	for i := range len(parts) - 1 {
		size := partSize
		for size < len(text) && text[size]&0xC0 == 0x80 {
			size--
		}
		part := text[:size]
		workers.Go(func() { measure(i, part) })
		text = text[size:]
	}
	measure(len(parts)-1, text)
	workers.Wait()
	return &Buffer{root: rootOf(slices.Concat(parts...), nil)}
}

// Snapshot returns an independent copy in constant time. A snapshot that is
// never edited may be read, and snapshot again, by any number of goroutines.
func (b *Buffer) Snapshot() *Buffer {
	if b.owner != nil {
		b.owner, b.recent = nil, finger{}
	}
	c := &Buffer{root: b.root}
	if b.authors != nil {
		c.authors = b.authors.Snapshot()
	}
	return c
}

// Len returns the number of visible characters.
func (b *Buffer) Len() Offset { return Offset(b.root.chars) }

// ModelLen returns the number of characters, tombstones included.
func (b *Buffer) ModelLen() ttf.Pos { return ttf.Pos(b.root.model) }

// Size returns the size of the visible text in bytes.
func (b *Buffer) Size() int { return b.root.bytes }

// Lines returns the number of lines: one more than the line breaks.
func (b *Buffer) Lines() int { return b.root.breaks + 1 }

// seek returns the first leaf at whose end the chosen measure reaches target,
// or the last leaf, with the sum of everything before it.
func (b *Buffer) seek(target int, measure func(*sum) int) (n *node, before sum) {
	for n = b.root; !n.leaf(); {
		i := 0
		for ; i < len(n.kids)-1 && measure(&n.kids[i].sum) < target; i++ {
			target -= measure(&n.kids[i].sum)
			before.add(n.kids[i].sum)
		}
		n = n.kids[i]
	}
	return n, before
}

func byModel(s *sum) int  { return s.model }
func byChars(s *sum) int  { return s.chars }
func byBreaks(s *sum) int { return s.breaks }

func (b *Buffer) clamp(at Offset) int { return int(min(max(at, 0), b.Len())) }

// ToModel returns the caret for a view position: directly after the visible
// character before it, and so before any tombstones there.
func (b *Buffer) ToModel(at Offset) ttf.Pos {
	chars := b.clamp(at)
	leaf, before := b.seek(chars, byChars)
	_, _, model := leaf.afterChar(chars - before.chars)
	return ttf.Pos(before.model + model)
}

// afterChar finds the place in a leaf just after its n'th visible character:
// the span, the offset in that span, and the offset in the leaf's model.
func (n *node) afterChar(chars int) (index, offset, model int) {
	if chars == 0 {
		return 0, 0, 0
	}
	for i, s := range n.spans {
		if s.depth == 0 {
			if chars <= s.n {
				return i, chars, model + chars
			}
			chars -= s.n
		}
		model += s.n
	}
	panic("buffer: a leaf is shorter than its sum")
}

// ToView returns the number of visible characters before a model position.
func (b *Buffer) ToView(p ttf.Pos) Offset {
	leaf, before := b.seek(int(p), byModel)
	model, chars := max(int(p)-before.model, 0), before.chars
	for _, s := range leaf.spans {
		if s.depth == 0 {
			chars += min(s.n, model)
		}
		model -= s.n
		if model <= 0 {
			break
		}
	}
	return Offset(chars)
}

// LineOf returns the line, from 0, that holds a position.
func (b *Buffer) LineOf(at Offset) int {
	chars := b.clamp(at)
	leaf, before := b.seek(chars, byChars)
	return before.breaks + strings.Count(leaf.view()[:leaf.byteOf(chars-before.chars)], "\n")
}

// LineStart returns where a line begins, or Len if there is no such line.
func (b *Buffer) LineStart(line int) Offset {
	if line <= 0 {
		return 0
	}
	if line >= b.Lines() {
		return b.Len()
	}
	leaf, before := b.seek(line, byBreaks)
	text, i := leaf.view(), 0
	for range line - before.breaks {
		i += strings.IndexByte(text[i:], '\n') + 1
	}
	return Offset(before.chars + ttf.Count(text[:i]))
}

// LineEnd returns the position before a line's break, or Len on the last line.
func (b *Buffer) LineEnd(line int) Offset {
	if line+1 >= b.Lines() {
		return b.Len()
	}
	return b.LineStart(max(line, 0)+1) - 1
}

// pieces yields the visible text between two positions, in whole characters.
// Each piece is good only until the next edit.
func (b *Buffer) pieces(from, to Offset) iter.Seq[string] {
	return func(yield func(string) bool) {
		b.root.eachPiece(b.clamp(from), b.clamp(to), yield)
	}
}

func (n *node) eachPiece(from, to int, yield func(string) bool) bool {
	if from >= to {
		return true
	}
	if n.leaf() {
		text := n.view()
		if to < n.chars {
			text = text[:n.byteOf(to)]
		}
		return yield(text[n.byteOf(from):])
	}
	for _, kid := range n.kids {
		if !kid.eachPiece(max(from, 0), min(to, kid.chars), yield) {
			return false
		}
		from, to = from-kid.chars, to-kid.chars
	}
	return true
}

// Chunks yields the whole visible text, in pieces of whole characters, without
// copying it. They are read from a Snapshot taken now.
func (b *Buffer) Chunks() iter.Seq[string] { return b.Snapshot().pieces(0, b.Len()) }

// ChunksIn is Chunks for the text between two positions.
func (b *Buffer) ChunksIn(from, to Offset) iter.Seq[string] { return b.Snapshot().pieces(from, to) }

// Slice returns a copy of the visible text between two positions.
func (b *Buffer) Slice(from, to Offset) string {
	size := 0
	for piece := range b.pieces(from, to) {
		size += len(piece)
	}
	var out strings.Builder
	out.Grow(size)
	for piece := range b.pieces(from, to) {
		out.WriteString(piece)
	}
	return out.String()
}

// String returns the visible text.
func (b *Buffer) String() string { return b.Slice(0, b.Len()) }

// SameText reports whether two buffers show the same text.
func (b *Buffer) SameText(c *Buffer) bool {
	if b.root.bytes != c.root.bytes || b.root.chars != c.root.chars {
		return false
	}
	at := 0
	for piece := range b.pieces(0, b.Len()) {
		end := at + ttf.Count(piece)
		if !c.root.eachPiece(at, end, func(other string) (same bool) {
			piece, same = strings.CutPrefix(piece, other)
			return same
		}) || piece != "" {
			return false
		}
		at = end
	}
	return true
}

// eachSpan yields the spans between two model positions, cut to fit them.
func (n *node) eachSpan(from, to int, yield func(span) bool) bool {
	for _, kid := range n.kids {
		if to <= 0 {
			break
		}
		if from < kid.model && !kid.eachSpan(from, to, yield) {
			return false
		}
		from, to = from-kid.model, to-kid.model
	}
	for _, s := range n.spans {
		if to <= 0 {
			break
		}
		if part := min(to, s.n) - max(from, 0); part > 0 && !yield(span{part, s.depth}) {
			return false
		}
		from, to = from-s.n, to-s.n
	}
	return true
}

// visible yields each stretch of visible characters between two model
// positions, as a run with no effect.
func (b *Buffer) visible(from, to ttf.Pos) iter.Seq[ttf.Run] {
	return func(yield func(ttf.Run) bool) {
		run, at := ttf.Run{At: from}, from
		if b.root.eachSpan(int(from), int(to), func(s span) bool {
			at += ttf.Pos(s.n)
			if s.depth == 0 {
				run.Len += s.n
				return true
			}
			done := run
			run = ttf.Run{At: at}
			return done.Len == 0 || yield(done)
		}) && run.Len > 0 {
			yield(run)
		}
	}
}
