// Package literal owns finding fixed text quickly, and the fixed texts that a match of
// a regular expression must hold. It is pure.
package literal

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf8"
)

// Literal searches for a fixed text. One that ignores case must be ASCII, and is stored in lower case.
type Literal struct {
	text []byte
	fold bool
	rare [2]int // These are the offsets of the text's two least common bytes.
}

// commonest lists the most frequent bytes of source and prose, in falling order.
const commonest = " \te\nt0ra,insoxlc.udfp1m)(_2g/h=\"b:vy"

func rarity(b byte) int {
	if at := strings.IndexByte(commonest, b); at >= 0 {
		return at
	}
	if b >= 0xC0 { // The letters of one script share their first UTF-8 byte, so it is common.
		return 0
	}
	return len(commonest)
}

// New returns a Literal for a text, which must not be empty. With fold, it ignores case.
func New(text string, fold bool) Literal {
	if fold {
		text = strings.ToLower(text)
	}
	l := Literal{text: []byte(text), fold: fold}
	for i := 1; i < len(text); i++ {
		switch {
		case rarity(text[i]) > rarity(text[l.rare[0]]):
			l.rare = [2]int{i, l.rare[0]}
		case l.rare[0] == l.rare[1] || rarity(text[i]) > rarity(text[l.rare[1]]):
			l.rare[1] = i
		}
	}
	return l
}

func (l *Literal) starts(data []byte) bool {
	if !l.fold || len(data) < len(l.text) {
		return bytes.HasPrefix(data, l.text)
	}
	for i, want := range l.text {
		if b := data[i]; b != want && (b-'A' >= 26 || b|0x20 != want) {
			return false
		}
	}
	return true
}

// Index returns the offset of the first match, or len(data) if there is none. It jumps between
// occurrences of the rarest byte while those are far apart, and otherwise uses sweep.
func (l *Literal) Index(data []byte) int {
	const stretch = 4 << 10 // Searching in parts keeps an absent letter case from costing a whole scan each time.
	b := l.text[l.rare[0]]
	for from := 0; from < len(data); from += stretch {
		part := data[from:min(from+stretch+len(l.text)-1, len(data))]
		at, ok := l.hop(part, b)
		if ok && l.fold && b-'a' < 26 {
			var upper int
			before := part[:min(at+len(l.text)-1, len(part))]
			if upper, ok = l.hop(before, b&^0x20); upper < len(before) {
				at = upper
			}
		}
		if !ok {
			at = l.sweep(part)
		}
		if at < len(part) {
			return from + at
		}
	}
	return len(data)
}

// hop finds the first match by jumping between occurrences of b. It gives up if b is too common.
func (l *Literal) hop(data []byte, b byte) (at int, ok bool) {
	for tries := 0; at+len(l.text) <= len(data); at++ {
		step := bytes.IndexByte(data[at+l.rare[0]:], b)
		if step < 0 {
			break
		}
		if at += step; l.starts(data[at:]) {
			return at, true
		}
		if tries++; tries > 4+at/64 {
			return 0, false
		}
	}
	return len(data), true
}

// sweep tests both rare bytes at sixteen places at once, whatever their case.
func (l *Literal) sweep(data []byte) int {
	const ones, highs, lower = 0x0101010101010101, 0x8080808080808080, 0x2020202020202020
	if len(data) < len(l.text) {
		return len(data)
	}
	places := len(data) - len(l.text) + 1
	first, second := data[l.rare[0]:][:places], data[l.rare[1]:][:places]
	a, b := ones*uint64(l.text[l.rare[0]]), ones*uint64(l.text[l.rare[1]])
	for at := 0; at < places; {
		for ; at+16 <= places; at += 16 {
			p, q := (*[16]byte)(first[at:at+16]), (*[16]byte)(second[at:at+16])
			x := ((binary.LittleEndian.Uint64(p[:8]) ^ a) | (binary.LittleEndian.Uint64(q[:8]) ^ b)) &^ lower
			y := ((binary.LittleEndian.Uint64(p[8:]) ^ a) | (binary.LittleEndian.Uint64(q[8:]) ^ b)) &^ lower
			if ((x-ones)&^x|(y-ones)&^y)&highs != 0 { // A zero byte in x or y marks a candidate.
				break
			}
		}
		for end := min(at+16, places); at < end; at++ {
			if ((first[at]^byte(a))|(second[at]^byte(b)))&^0x20 == 0 && l.starts(data[at:]) {
				return at
			}
		}
	}
	return len(data)
}

// Len returns the text's size in bytes.
func (l *Literal) Len() int { return len(l.text) }

// ASCII reports whether the text has only ASCII characters.
func (l *Literal) ASCII() bool {
	return !bytes.ContainsFunc(l.text, func(r rune) bool { return r >= utf8.RuneSelf })
}
