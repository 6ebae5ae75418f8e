package ttf

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// Text in an operation is UTF-8 with two more kinds of character, so that any
// file can be edited and written back byte for byte:
//
//   - A raw byte, one that the file's encoding cannot explain, is the lone
//     surrogate U+DC00 plus its value. No real text has those, and being whole
//     characters, two of them cannot fuse when the text between is deleted.
//   - A line break that ends unlike the rest of its file is "\n" and a tag.
//
// Every character is thus one lead byte and any continuation bytes, and every
// line break holds one '\n'. These are the tagged breaks.
const (
	BreakLF   = "\n\x81"
	BreakCRLF = "\n\x82"
	BreakCR   = "\n\x83"
)

// FromUTF8 returns data as Valid text, with a RawByte for each byte that is not
// UTF-8. If there is none, that is data itself.
func FromUTF8(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	out := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if r == utf8.RuneError && n == 1 {
			out = append(out, RawByte(data[0])...)
		} else {
			out = append(out, data[:n]...)
		}
		data = data[n:]
	}
	return out
}

// RawByte returns the character that stands for the byte b.
func RawByte(b byte) string {
	return string([]byte{0xED, 0xB0 | b>>6, 0x80 | b&0x3F})
}

// AsRawByte reports whether text starts with a raw byte, and which.
func AsRawByte(text string) (byte, bool) {
	if len(text) < 3 || text[0] != 0xED || text[1]&0xFC != 0xB0 || utf8.RuneStart(text[2]) {
		return 0, false
	}
	return text[1]<<6 | text[2]&0x3F, true
}

// Valid reports whether text is made of whole characters.
func Valid(text string) bool {
	if utf8.ValidString(text) {
		return true
	}
	for text != "" {
		_, n := decode(text)
		if n == 0 {
			return false
		}
		text = text[n:]
	}
	return true
}

// decode returns the first character as Plain shows it, and its size: 0 if malformed.
func decode(text string) (rune, int) {
	r, n := utf8.DecodeRuneInString(text)
	switch {
	case r == '\n' && len(text) > 1 && BreakLF[1] <= text[1] && text[1] <= BreakCR[1]:
		return r, 2
	case r != utf8.RuneError || n > 1:
		return r, n
	}
	if _, ok := AsRawByte(text); ok {
		return r, 3
	}
	return r, 0
}

// Plain returns text as standard UTF-8 with the same number of characters:
// line breaks lose their tags, and raw bytes become U+FFFD.
func Plain(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var out strings.Builder
	out.Grow(len(text))
	for text != "" {
		r, n := decode(text)
		out.WriteRune(r)
		text = text[max(n, 1):]
	}
	return out.String()
}

// Count returns the number of characters in text.
func Count(text string) int {
	n := 0
	for len(text) >= 8 {
		ascii := asciiBlocks(text)
		n, text = n+ascii, text[ascii:]
		for i := 0; i < 16 && len(text) >= 8; i++ {
			n, text = n+leads(word(text)), text[8:]
		}
	}
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			n++
		}
	}
	return n
}

// Skip returns the size in bytes of the first n characters of text.
func Skip(text string, n int) int {
	i := 0
	for n >= 8 && i+8 <= len(text) {
		chars := leads(word(text[i:]))
		i, n = i+8, n-chars
		if chars == 8 {
			more := asciiBlocks(text[i:][:min(n, len(text)-i)])
			i, n = i+more, n-more
		}
	}
	for ; i < len(text); i++ {
		if utf8.RuneStart(text[i]) {
			if n == 0 {
				break
			}
			n--
		}
	}
	return i
}

const highBits = 0x8080808080808080

// word returns the first eight bytes of s.
func word(s string) uint64 {
	return binary.LittleEndian.Uint64(unsafe.Slice(unsafe.StringData(s[:8]), 8))
}

// leads counts the characters that start in eight bytes.
func leads(w uint64) int { return 8 - bits.OnesCount64(w&^(w<<1)&highBits) }

// asciiBlocks returns the size of the ASCII that text starts with, in whole
// blocks of 32 bytes. Opening a large file is mostly this loop.
func asciiBlocks(text string) (n int) {
	for ; len(text) >= 32 && (word(text)|word(text[8:])|word(text[16:])|word(text[24:]))&highBits == 0; text = text[32:] {
		n += 32
	}
	return n
}
