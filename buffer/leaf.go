package buffer

import (
	"slices"
	"strings"
	"unsafe"

	"tted/ttf"
)

// view returns the text of a leaf that has no parts, without copying. It is good
// until the next edit.
func (n *node) view() string { return unsafe.String(unsafe.SliceData(n.text), len(n.text)) }

// read yields a leaf's text between two bytes, without copying.
func (n *node) read(from, to int, yield func(string) bool) bool {
	if n.parts == nil {
		return from >= to || yield(n.view()[from:to])
	}
	for _, part := range n.parts {
		if to <= max(from, 0) {
			break
		}
		if from < len(part) && !yield(part[max(from, 0):min(to, len(part))]) {
			return false
		}
		from, to = from-len(part), to-len(part)
	}
	return true
}

// appendText adds a leaf's text to a slice.
func (n *node) appendText(to []byte) []byte {
	to = append(slices.Grow(to, n.bytes), n.text...)
	for _, part := range n.parts {
		to = append(to, part...)
	}
	return to
}

// breaksIn counts a leaf's line breaks between two bytes.
func (n *node) breaksIn(from, to int) (breaks int) {
	n.read(from, to, func(piece string) bool {
		breaks += strings.Count(piece, "\n")
		return true
	})
	return breaks
}

// spot is a place in a leaf's visible text.
type spot struct{ chars, bytes int }

// spotAt returns the place after some characters of a leaf. It costs least near
// one that is known.
func (n *node) spotAt(chars int, known spot) spot {
	switch {
	case n.chars == n.bytes:
		return spot{chars, chars}
	case chars == n.chars:
		return spot{chars, n.bytes}
	case chars == known.chars:
		return known
	case chars < known.chars:
		known = spot{}
	}
	n.read(known.bytes, n.bytes, func(piece string) bool {
		size := ttf.Skip(piece, chars-known.chars)
		known.bytes += size
		if size < len(piece) {
			return false
		}
		known.chars += ttf.Count(piece)
		return true
	})
	return spot{chars, known.bytes}
}

// A leaf is filled only so far, to leave room for typing.
const (
	fillText  = maxText * 7 / 8
	fillSpans = maxSpans * 2 / 3
)

// minPart is the least mean size, in bytes, of the parts that a leaf borrows.
// Smaller ones would take more room than a copy.
const minPart = 32

// leafWriter packs a stream of text and tombstones into leaves.
type leafWriter struct {
	owner  *owner
	tight  bool // it leaves no room for typing
	wide   bool // It makes leaves of wideText, and is only for plain text that they borrow.
	leaves []*node

	// The open leaf.
	sum
	spans []span
	parts []string
}

// wideText is the size of a leaf in a long text that has just been read. Most such leaves are never
// edited, so there are fewer of them, to save memory. The first edit in one splits it.
const wideText = 2 * maxText

// fill returns how much text goes into a leaf that leaves room for typing.
func (w *leafWriter) fill() int {
	if w.wide {
		return wideText
	}
	return fillText
}

func (w *leafWriter) makeRoom(bytes int) {
	text, spans := w.fill(), fillSpans
	if w.tight {
		text, spans = maxText, maxSpans
	}
	if w.bytes+bytes > text || len(w.spans) >= spans {
		w.close()
	}
}

func (w *leafWriter) close() {
	if w.model == 0 {
		return
	}
	leaf := &node{sum: w.sum, spans: slices.Clone(w.spans)}
	switch {
	case w.bytes < minPart*max(len(w.parts), 1):
		leaf.text, leaf.owner = make([]byte, 0, w.bytes), w.owner
		for _, part := range w.parts {
			leaf.text = append(leaf.text, part...)
		}
	case len(w.parts) == 1:
		leaf.text = unsafe.Slice(unsafe.StringData(w.parts[0]), w.bytes)
	default:
		leaf.parts = slices.Clone(w.parts)
	}
	w.leaves = append(w.leaves, leaf)
	w.sum, w.spans, w.parts = sum{}, w.spans[:0], w.parts[:0]
}

// take returns the leaves written so far. They are good until the next write.
func (w *leafWriter) take() []*node {
	w.close()
	leaves := w.leaves
	w.leaves = leaves[:0]
	return leaves
}

func (w *leafWriter) hidden(n int, depth int32) {
	w.makeRoom(0)
	w.spans = appendSpan(w.spans, span{n, depth})
	w.model += n
}

// visible adds text that never changes, as leaves may borrow it, and returns its
// line breaks.
func (w *leafWriter) visible(text string) (breaks int) { return w.write(text, false) }

// write is visible for text that may be known to be ASCII.
func (w *leafWriter) write(text string, ascii bool) (breaks int) {
	for text != "" {
		size := min(len(text), w.fill())
		for size < len(text) && text[size]&0xC0 == 0x80 {
			size--
		}
		piece := text[:size]
		text = text[size:]
		chars, lines := size, strings.Count(piece, "\n")
		if !ascii {
			chars = ttf.Count(piece)
		}
		w.makeRoom(size)
		w.parts = append(w.parts, piece)
		w.spans = appendSpan(w.spans, span{chars, 0})
		w.add(sum{chars, chars, size, lines})
		breaks += lines
	}
	return breaks
}
