package search

import (
	"context"
	"encoding/binary"
	"iter"
	"math/bits"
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

// index returns where the literal first is in text, or -1. It tries eight places at
// once by their first and last bytes, whatever their case.
func (p *Pattern) index(text string) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	const cases = ones * 0x20
	data, n := unsafe.Slice(unsafe.StringData(text), len(text)), len(p.literal)
	first, last := ones*uint64(p.literal[0])|cases, ones*uint64(p.literal[n-1])|cases
	at := 0
	for ; at+n+7 <= len(data); at += 8 {
		differ := (binary.LittleEndian.Uint64(data[at:]) | cases ^ first) | (binary.LittleEndian.Uint64(data[at+n-1:]) | cases ^ last)
		for likely := (differ - ones) &^ differ & highs; likely != 0; likely &= likely - 1 {
			if start := at + bits.TrailingZeros64(likely)/8; p.starts(text[start:]) {
				return start
			}
		}
	}
	for ; at+n <= len(text); at++ {
		if p.starts(text[at:]) {
			return at
		}
	}
	return -1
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
