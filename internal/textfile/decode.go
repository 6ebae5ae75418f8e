package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"

	"tted/ttf"
)

var boms = map[string]string{"": "\xEF\xBB\xBF", utf16LE: "\xFF\xFE", utf16BE: "\xFE\xFF"}

// Decode returns the text of a file's bytes, in the named encoding or, with no
// name, the one that they show. It may keep data, which must not change after.
func Decode(data []byte, name string) (string, Format, error) {
	text, f, _, err := decode(data, name)
	return text, f, err
}

func decode(data []byte, name string) (text string, f Format, guessed bool, err error) {
	var plain bool // known to be valid UTF-8
	if name == "" {
		f.Encoding, plain = detect(data)
	} else {
		_, known, err := lookup(name)
		if err != nil {
			return "", f, false, err
		}
		f.Encoding = strings.TrimPrefix(known, "utf-8")
		if known == "utf-16" { // which leaves the order to the file
			if f.Encoding, _ = detect(data); f.Encoding != utf16BE {
				f.Encoding = utf16LE
			}
		}
	}
	if bom, ok := boms[f.Encoding]; ok {
		data, f.BOM = bytes.CutPrefix(data, []byte(bom))
	}
	if !plain {
		if data, err = toUTF8(data, f.Encoding); err != nil {
			return "", f, false, err
		}
	}
	data = f.unifyBreaks(data)
	return unsafe.String(unsafe.SliceData(data), len(data)), f, name == "" && !plain && !f.BOM, nil
}

func detect(data []byte) (name string, validUTF8 bool) {
	for name, bom := range boms {
		if bytes.HasPrefix(data, []byte(bom)) {
			return name, false
		}
	}
	if name := unmarkedUTF16(data); name != "" {
		return name, false
	}
	if utf8.Valid(data) {
		return "", true
	}
	// Well-formed sequences, which Windows-1252 makes only by rare chance, are
	// evidence of damaged UTF-8. NUL is evidence of no text at all.
	var good, bad int
	for rest := data; len(rest) > 0; {
		r, n := utf8.DecodeRune(rest)
		if n > 1 {
			good++
		} else if r == utf8.RuneError {
			bad++
		}
		rest = rest[n:]
	}
	if 8*good > bad || bytes.IndexByte(data, 0) >= 0 {
		return "", false
	}
	return windows1252, false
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

func toUTF8(data []byte, name string) ([]byte, error) {
	switch name {
	case "":
		return ttf.FromUTF8(data), nil
	case utf16LE:
		return fromUTF16(data, binary.LittleEndian), nil
	case utf16BE:
		return fromUTF16(data, binary.BigEndian), nil
	}
	enc, _, err := lookup(name)
	if err != nil {
		return nil, err
	}
	if table, ok := enc.(*charmap.Charmap); ok {
		return fromTable(data, table), nil
	}
	text, err := enc.NewDecoder().Bytes(data)
	if err == nil {
		var again []byte
		if again, err = enc.NewEncoder().Bytes(text); err == nil && bytes.Equal(again, data) {
			return text, nil
		}
	}
	return nil, fmt.Errorf("its bytes would not come back the same as %s; name another encoding, or utf-8 to see them as they are", name)
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	out := make([]byte, 0, len(data)/2)
	for len(data) >= 2 {
		r, n := rune(order.Uint16(data)), 2
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, n = pair, 4
			}
		}
		if utf16.IsSurrogate(r) {
			out = append(out, ttf.RawByte(data[0])+ttf.RawByte(data[1])...)
		} else {
			out = utf8.AppendRune(out, r)
		}
		data = data[n:]
	}
	if len(data) == 1 {
		out = append(out, ttf.RawByte(data[0])...)
	}
	return out
}

func fromTable(data []byte, table *charmap.Charmap) []byte {
	var chars [256]string
	for b := range chars {
		r := table.DecodeByte(byte(b))
		if back, ok := table.EncodeRune(r); ok && back == byte(b) && r != utf8.RuneError {
			chars[b] = string(r)
		} else {
			chars[b] = ttf.RawByte(byte(b))
		}
	}
	out := make([]byte, 0, len(data)+len(data)/16)
	for _, b := range data {
		out = append(out, chars[b]...)
	}
	return out
}

// unifyBreaks takes the commonest line end as the file's, makes it "\n", and
// tags the others.
func (f *Format) unifyBreaks(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	crlf := bytes.Count(text, []byte("\r\n"))
	lf, cr := bytes.Count(text, []byte("\n"))-crlf, bytes.Count(text, []byte("\r"))-crlf
	asLF, asCRLF, asCR := ttf.BreakLF, ttf.BreakCRLF, ttf.BreakCR
	switch most := max(lf, crlf, cr); most {
	case lf:
		asLF = "\n"
	case crlf:
		asCRLF, f.EOL = "\n", "\r\n"
	default:
		asCR, f.EOL = "\n", "\r"
	}
	out := text[:0] // with one kind of line end the text only shrinks
	if f.Mixed = max(lf, crlf, cr) < lf+crlf+cr; f.Mixed {
		out = make([]byte, 0, len(text)+lf+cr)
	}
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '\n':
			out = append(out, asLF...)
		case b != '\r':
			out = append(out, b)
		case i+1 < len(text) && text[i+1] == '\n':
			out = append(out, asCRLF...)
			i++
		default:
			out = append(out, asCR...)
		}
	}
	return out
}
