package textfile

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf8"
)

// sampleSize bounds the work of a guess, whatever the size of the file.
const sampleSize = 8 << 10

// detect returns a file's likeliest encoding, as a Format names it.
func detect(data []byte) (name string, validUTF8 bool) {
	for _, name := range []string{"", utf32LE, utf32BE, utf16LE, utf16BE} {
		// A NUL after UTF-16LE's mark makes that of UTF-32LE.
		if bytes.HasPrefix(data, []byte(boms[name])) && (name != utf32LE || len(data)%4 == 0 || unmarkedUTF32(data[4:]) == name) {
			return name, false
		}
	}
	if name := unmarkedUTF32(data); name != "" {
		return name, false
	}
	if name := unmarkedUTF16(data); name != "" {
		return name, false
	}
	head := data[:min(len(data), sampleSize)]
	valid := allParts(data, utf8.Valid)
	if valid && looksLikeJIS(data) {
		return iso2022JP, false
	}
	if len(data)%2 == 0 && len(data) >= 8 && (!valid || slices.ContainsFunc(head, isControl)) {
		if name := wideByLanguage(head, valid); name != "" {
			return name, false
		}
	}
	if valid || bytes.IndexByte(data, 0) >= 0 { // NUL is evidence of no text at all
		return "", valid
	}
	name, _ = likeliest(sampleOf(data))
	return name, false
}

func isControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != 0x1B }

func looksLikeJIS(data []byte) bool {
	head := data[:min(len(data), 1<<20)]
	return (bytes.Contains(head, []byte("\x1b$B")) || bytes.Contains(head, []byte("\x1b$@"))) && firstHigh(data) == len(data)
}

// firstHigh returns the offset of the first byte that is not ASCII, or the end.
func firstHigh(data []byte) int {
	i := 0
	for i+8 <= len(data) && binary.LittleEndian.Uint64(data[i:])&0x8080808080808080 == 0 {
		i += 8
	}
	for i < len(data) && data[i] < utf8.RuneSelf {
		i++
	}
	return i
}

// sampleOf gathers the first stretches that are not ASCII, each with the byte
// on either side.
func sampleOf(data []byte) []byte {
	var sample []byte
	for at := firstHigh(data); at < len(data) && len(sample) < sampleSize; at += firstHigh(data[at:]) {
		from := max(at-1, 0)
		for at < len(data) && at-from < sampleSize && (data[at] >= utf8.RuneSelf || data[at-1] >= utf8.RuneSelf) {
			at++
		}
		sample = append(sample, data[from:min(at+1, len(data))]...)
		if sample[len(sample)-1] >= utf8.RuneSelf && at < len(data) {
			sample = sample[:len(sample)-1] // That byte starts the next stretch.
		}
		sample = append(sample, ' ')
	}
	return sample
}

// unmarkedUTF32 spots UTF-32, in which hardly any other four bytes are a character.
func unmarkedUTF32(data []byte) string {
	head := data[:min(len(data), sampleSize)]
	for i, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		var good, all int
		for unit := range slices.Chunk(head[:len(head)&^3], 4) {
			r := rune(order.Uint32(unit))
			// Planes 4 to 13 are empty, and are where UTF-16 with a line end would fall.
			all++
			if utf8.ValidRune(r) && r < 0x40000 && (r >= ' ' || !isControl(byte(r))) && r&0xFFFF != 0 {
				good++
			}
		}
		if all > 1 && 8*good > 7*all {
			return []string{utf32LE, utf32BE}[i]
		}
	}
	return ""
}

// unmarkedUTF16 spots UTF-16 with no byte-order mark, by the zero that comes
// with each ASCII character, always on the same side.
func unmarkedUTF16(data []byte) string {
	if len(data) < 4 || len(data)%2 == 1 {
		return ""
	}
	sample := data[:min(len(data), 4096)]
	var ascii [2]int
	for i, b := range sample {
		if b != 0 {
			continue
		}
		if other := sample[i^1]; other == 0 {
			return ""
		} else if other >= ' ' && other < 0x7F || other == '\n' || other == '\r' || other == '\t' {
			ascii[i&1]++
		}
	}
	for side, name := range []string{utf16BE, utf16LE} {
		if n := ascii[side]; n >= 2 && 4*n >= len(sample) && n > 8*ascii[1-side] {
			return name
		}
	}
	return ""
}

// wideByLanguage spots UTF-16 with little ASCII: it reads as some language, and
// better than in any narrower encoding.
func wideByLanguage(head []byte, validUTF8 bool) string {
	plausible := 7.0 // This is in bits per byte.
	if validUTF8 {
		plausible = 4.5
	}
	best, least := "", plausible*float64(len(head))
	for _, name := range []string{utf16LE, utf16BE} {
		text, _ := (&Format{Encoding: name}).toUTF8(head)
		for _, l := range languages() {
			if l.script == latin { // Such text has enough ASCII for unmarkedUTF16 to find it.
				continue
			}
			if cost := rareEncoding + l.cost(string(text), least); cost < least {
				best, least = name, cost
			}
		}
	}
	if best == "" {
		return ""
	}
	narrow := costAsUTF8(head) - float64(len(head)) // Allow one bit per byte, as text may have a few control characters.
	if !validUTF8 {
		_, narrow = likeliest(head)
	}
	if narrow <= least {
		return ""
	}
	return best
}

// likeliest reads a sample in the encodings of each language, and returns the
// one in which it is the least surprising text, with that cost in bits.
func likeliest(sample []byte) (best string, least float64) {
	least = math.Inf(1)
	if hasUTF8(sample) {
		least = costAsUTF8(sample)
	}
	readings := map[string]string{}
	for _, l := range languages() {
		for i, name := range l.encodings {
			if _, ok := readings[name]; !ok {
				text, _ := (&Format{Encoding: name}).toUTF8(sample)
				readings[name] = string(text)
			}
			if cost := l.rarity + 3*float64(i) + l.cost(readings[name], least); cost < least {
				best, least = name, cost
			}
		}
	}
	return best, least
}

func hasUTF8(sample []byte) bool {
	return bytes.ContainsFunc(sample, func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError })
}
