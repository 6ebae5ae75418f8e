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
	typists typists
}

// New returns a document holding text, which it shares rather than copies.
// The text must be ttf.Valid.
func New(text string) *Buffer {
	const partSize = 1 << 23 // a long text is measured on several cores
	parts := make([][]*node, len(text)/partSize+1)
	var workers sync.WaitGroup
	measure := func(i int, part string) {
		w := leafWriter{wide: len(parts) > 1}
		w.visible(part)
		parts[i] = w.take()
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

func (b *Buffer) clamp(at Offset) int { return int(min(max(at, 0), b.Len())) }

// ToModel returns the caret for a view position: directly after the visible
// character before it, and so before any tombstones there.
func (b *Buffer) ToModel(at Offset) ttf.Pos { return b.cursor().toModel(at) }

// ToView returns the number of visible characters before a model position.
func (b *Buffer) ToView(p ttf.Pos) Offset { return b.cursor().toView(p) }

// LineOf returns the line, from 0, that holds a position.
func (b *Buffer) LineOf(at Offset) int { return b.cursor().lineOf(at) }

// LineStart returns where a line begins, or Len if there is no such line.
func (b *Buffer) LineStart(line int) Offset {
	if line <= 0 {
		return 0
	}
	if line >= b.Lines() {
		return b.Len()
	}
	c := b.cursor()
	breaks, chars := c.seek(line, byBreaks), 0
	c.leaf.read(0, c.leaf.bytes, func(piece string) bool {
		end := 0
		for ; breaks > 0; breaks-- {
			i := strings.IndexByte(piece[end:], '\n')
			if i < 0 {
				end = len(piece)
				break
			}
			end += i + 1
		}
		chars += ttf.Count(piece[:end])
		return breaks > 0
	})
	return Offset(c.before.chars + chars)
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

// Chunks yields the whole visible text, in pieces of whole characters, without
// copying it. They are read from a Snapshot taken now.
func (b *Buffer) Chunks() iter.Seq[string] { return b.Snapshot().pieces(0, b.Len()) }

// ChunksIn is Chunks for the text between two positions.
func (b *Buffer) ChunksIn(from, to Offset) iter.Seq[string] { return b.Snapshot().pieces(from, to) }

// Slice returns a copy of the visible text between two positions.
func (b *Buffer) Slice(from, to Offset) string { return b.cursor().slice(from, to) }

// String returns the visible text.
func (b *Buffer) String() string { return b.Slice(0, b.Len()) }

// SameText reports whether two buffers show the same text.
func (b *Buffer) SameText(c *Buffer) bool {
	if b.root.bytes != c.root.bytes || b.root.chars != c.root.chars {
		return false
	}
	if b.root == c.root {
		return true
	}
	at, other := Offset(0), c.cursor()
	for piece := range b.pieces(0, b.Len()) {
		n := ttf.Count(piece)
		if !other.shows(at, n, piece) {
			return false
		}
		at += Offset(n)
	}
	return true
}
