package search

import (
	"context"
	"encoding/binary"
	"iter"
	"strings"
	"unicode/utf8"
	"unsafe"

	"tted/buffer"
	"tted/ttf"
)

// blockSize is how much text is gathered and searched at a time, within a core's cache.
const blockSize = 1 << 15

// streams reports whether the pattern can be sought in a document's own bytes, in
// which a line break may have a tag, and a raw byte is not yet U+FFFD.
func (p *Pattern) streams() bool {
	return p.re == nil && p.literal != "" && !strings.ContainsAny(p.literal, "\n\uFFFD") && utf8.ValidString(p.literal)
}

// rarest returns where two of a literal's least common bytes are, in order.
func rarest(literal string) [2]int {
	const commonest = " etaonirs\tlcdhupmf\xD0\xD1\xE0\xE3" // the last start much that is not ASCII
	rarity := func(i int) uint {
		b := literal[i]
		if b-'A' < 26 {
			b |= 0x20
		}
		return uint(strings.IndexByte(commonest, b))
	}
	best, second := 0, max(len(literal)-1, 0)
	for i := 1; i < len(literal); i++ {
		if rarity(i) > rarity(best) {
			best, second = i, best
		} else if rarity(i) >= rarity(second) {
			second = i
		}
	}
	return [2]int{min(best, second), max(best, second)}
}

// index returns where the literal first is in text, or -1.
func (p *Pattern) index(text string) int {
	data, n := unsafe.Slice(unsafe.StringData(text), len(text)), len(p.literal)
	first, last := p.rare[0], p.rare[1]
	for at := 0; at+n <= len(text); {
		at += unlikely(data[at+first:], data[at+last:], p.literal[first], p.literal[last])
		for end := min(at+8, len(text)-n+1); at < end; at++ {
			if p.starts(text[at:]) {
				return at
			}
		}
	}
	return -1
}

// unlikely counts the places, eight at a time, where no match can start: one of
// its bytes is not in starts, or a later one not in ends, in either case.
func unlikely(starts, ends []byte, firstByte, lastByte byte) (n int) {
	const ones, highs, cases = 0x0101010101010101, 0x8080808080808080, 0x2020202020202020
	first, last := ones*uint64(firstByte)|cases, ones*uint64(lastByte)|cases
	likely := func(a, b []byte) uint64 {
		differ := (binary.LittleEndian.Uint64(a) | cases ^ first) | (binary.LittleEndian.Uint64(b) | cases ^ last)
		return (differ - ones) &^ differ & highs
	}
	for ; n+32 <= len(ends); n += 32 {
		a, b := (*[32]byte)(starts[n:]), (*[32]byte)(ends[n:])
		if likely(a[:], b[:])|likely(a[8:], b[8:])|likely(a[16:], b[16:])|likely(a[24:], b[24:]) != 0 {
			break
		}
	}
	for n+8 <= len(ends) && likely(starts[n:], ends[n:]) == 0 {
		n += 8
	}
	return n
}

func (p *Pattern) starts(text string) bool {
	for i := range len(p.literal) {
		b := text[i]
		if p.fold && b-'A' < 26 {
			b |= 0x20
		}
		if b != p.literal[i] {
			return false
		}
	}
	return true
}

// stream is From for a pattern that streams. It makes no garbage, and needs no lines.
func (s Scan) stream(ctx context.Context, at, end buffer.Offset) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		size, chars := len(s.literal), buffer.Offset(ttf.Count(s.literal))
		var block []byte // which starts at at
		search := func() bool {
			text := unsafe.String(unsafe.SliceData(block), len(block))
			for i := s.index(text); i >= 0; i = s.index(text) {
				from := at + buffer.Offset(ttf.Count(text[:i]))
				if from >= end || !yield(Match{From: from, To: from + chars}) {
					return false
				}
				at, text = from+chars, text[i+size:]
			}
			done := max(len(text)-size+1, 0) // a match may start in the rest
			at += buffer.Offset(ttf.Count(text[:done]))
			block = append(block[:0], text[done:]...)
			s.Progress(at)
			return ctx.Err() == nil
		}
		for piece := range s.Doc.ChunksIn(at, min(end, s.Doc.Len())+chars) {
			block = append(block, piece...)
			if len(block) >= blockSize+size && !search() {
				return
			}
		}
		search()
	}
}
