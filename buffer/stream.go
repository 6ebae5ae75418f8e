package buffer

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"unsafe"

	"tted/ttf"
)

// Checksum hashes the visible text and where the tombstones lie in it. Copies
// that have taken the same operations agree on it, whatever their trees' shape.
func (b *Buffer) Checksum() uint64 {
	table := crc32.MakeTable(crc32.Castagnoli)
	var text, shape uint32
	var open span
	var scratch []byte
	flush := func() {
		scratch = binary.AppendUvarint(binary.AppendUvarint(scratch, uint64(open.n)), uint64(open.depth))
	}
	b.root.eachLeaf(func(leaf *node) {
		leaf.read(0, leaf.bytes, func(piece string) bool {
			text = crc32.Update(text, table, unsafe.Slice(unsafe.StringData(piece), len(piece)))
			return true
		})
		for _, s := range leaf.spans {
			if s.depth != open.depth {
				flush()
				open = span{0, s.depth}
			}
			open.n += s.n
		}
		shape, scratch = crc32.Update(shape, table, scratch), scratch[:0]
	})
	flush()
	return uint64(text)<<32 | uint64(crc32.Update(shape, table, scratch))
}

func (n *node) eachLeaf(visit func(*node)) {
	if n.leaf() {
		visit(n)
	}
	for _, kid := range n.kids {
		kid.eachLeaf(visit)
	}
}

// WithoutTombstones returns the same text and authors over a model that has no
// deleted characters. Model positions from b mean nothing in it.
func (b *Buffer) WithoutTombstones() *Buffer {
	c := b.Snapshot()
	var row []*node
	c.root.eachLeaf(func(leaf *node) {
		if leaf.chars > 0 {
			bare := &node{sum: leaf.sum, text: leaf.text, parts: leaf.parts, spans: []span{{leaf.chars, 0}}}
			bare.model = leaf.chars
			row = appendMerged(row, bare, nil)
		}
	})
	c.root = rootOf(row, nil)
	if c.authors != nil {
		c.authors = c.authors.WithoutTombstones()
	}
	return c
}

// maxPiece bounds one piece of text in the encoding.
const maxPiece = 1 << 16

// Encode writes the model and its authors, for Decode. Each is a list of
// pieces ending in a 0: the uvarint 2*size and that much visible text, or
// 2*count+1 and a depth for tombstones. The authors' list may be empty.
func (b *Buffer) Encode(w io.Writer) error {
	out := bufio.NewWriterSize(w, maxPiece) // keeps the first error for Flush
	number := func(n int) { _, _ = out.Write(binary.AppendUvarint(out.AvailableBuffer(), uint64(n))) }
	write := func(piece string) bool {
		_, _ = out.WriteString(piece)
		return true
	}
	for _, part := range []*Buffer{b, b.authors} {
		if part != nil {
			part.root.eachLeaf(func(leaf *node) {
				var from spot
				for _, s := range leaf.spans {
					if s.depth > 0 {
						number(2*s.n + 1)
						number(int(s.depth))
						continue
					}
					to := leaf.spotAt(from.chars+s.n, from)
					number(2 * (to.bytes - from.bytes))
					leaf.read(from.bytes, to.bytes, write)
					from = to
				}
			})
		}
		number(0)
	}
	return out.Flush()
}

var errEncoding = errors.New("malformed document")

// Decode reads what Encode wrote, from an untrusted source. It refuses a text
// of more than limit bytes, and uses memory in step with limit at most.
func Decode(r io.Reader, limit int) (*Buffer, error) {
	in := bufio.NewReaderSize(r, maxPiece)
	b, err := decodeModel(in, limit)
	if err != nil {
		return nil, err
	}
	authors, err := decodeModel(in, 4*b.Lines())
	switch {
	case err != nil:
		return nil, err
	case int(authors.Len()) == b.Lines():
		b.authors = authors
	case authors.Len() != 0:
		return nil, errEncoding
	}
	return b, nil
}

func decodeModel(in *bufio.Reader, limit int) (*Buffer, error) {
	var w leafWriter
	var bytes, model int
	for pieces := 0; ; pieces++ {
		head, err := binary.ReadUvarint(in)
		if err != nil {
			return nil, fmt.Errorf("reading a document: %w", err)
		}
		if head == 0 {
			return &Buffer{root: rootOf(w.take(), nil)}, nil
		}
		n := int(head >> 1)
		if n == 0 || n > maxModel-model || pieces > limit/16+1<<20 {
			return nil, errEncoding
		}
		model += n
		if head&1 == 1 {
			depth, err := binary.ReadUvarint(in)
			if err != nil || depth == 0 || depth > maxDepth {
				return nil, errors.Join(errEncoding, err)
			}
			w.hidden(n, int32(depth))
			continue
		}
		bytes += n
		if bytes > limit {
			return nil, fmt.Errorf("the document is over the limit of %d bytes", limit)
		}
		piece, err := in.Peek(min(n, maxPiece))
		text := string(piece)
		if len(piece) != n || !ttf.Valid(text) {
			return nil, errors.Join(errEncoding, err)
		}
		w.visible(text)
		_, _ = in.Discard(n) // cannot fail after Peek
	}
}
