package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"tted/ttf"
)

var boms = map[string]string{
	"": "\xEF\xBB\xBF", utf16LE: "\xFF\xFE", utf16BE: "\xFE\xFF", utf32LE: "\xFF\xFE\x00\x00", utf32BE: "\x00\x00\xFE\xFF",
}

// Decode returns the text of a file's bytes, in the named encoding or, with no
// name, the one that they show. It may keep data, which must not change after.
func Decode(data []byte, name string) (string, Format, error) {
	text, f, _, err := decode(data, name)
	return text, f, err
}

func decode(data []byte, name string) (text string, f Format, guessed bool, err error) {
	var plain bool // It is set if the data is known to be valid UTF-8.
	if name == "" {
		f.Encoding, plain = detect(data)
	} else if f.Encoding, err = named(name, data); err != nil {
		return "", f, false, err
	}
	if bom, ok := boms[f.Encoding]; ok {
		data, f.BOM = bytes.CutPrefix(data, []byte(bom))
	}
	out, fits := data, true
	if !plain {
		out, fits = f.toUTF8(data)
	}
	if !fits && name != "" {
		return "", f, false, fmt.Errorf("it is not valid %s; name another encoding, or utf-8 to see its bytes as they are", f.Encoding)
	}
	if !fits { // The guess was made from only a part of the file.
		out, f = ttf.FromUTF8(data), Format{}
	}
	out = f.unifyBreaks(out)
	return unsafe.String(unsafe.SliceData(out), len(out)), f, name == "" && !plain && !f.BOM, nil
}

// named returns the Format.Encoding that a name means for a file.
func named(name string, data []byte) (string, error) {
	_, known, err := lookup(name)
	if known != "utf-16" && known != "utf-32" {
		return strings.TrimPrefix(known, "utf-8"), err
	}
	if found, _ := detect(data); found == known+"be" { // These encodings' names leave the byte order to the file.
		return found, nil
	}
	return known + "le", nil
}

// toUTF8 decodes data and notes its spellings in f. A little damage becomes raw
// bytes; with much of it, the encoding does not fit.
func (f *Format) toUTF8(data []byte) (text []byte, fits bool) {
	switch f.Encoding {
	case "":
		return ttf.FromUTF8(data), true
	case utf16LE:
		return fromUTF16(data, binary.LittleEndian), true
	case utf16BE:
		return fromUTF16(data, binary.BigEndian), true
	case utf32LE:
		return fromUTF32(data, binary.LittleEndian), true
	case utf32BE:
		return fromUTF32(data, binary.BigEndian), true
	case iso2022JP:
		text, f.Spellings, fits = fromJIS(data)
		return text, fits
	}
	enc, _, err := lookup(f.Encoding)
	if err != nil {
		return nil, false
	}
	if table, ok := enc.(*charmap.Charmap); ok {
		return fromTable(data, table), true
	}
	if m := newMultiByte(f.Encoding, enc); m != nil {
		text, f.Spellings, fits = m.decode(data)
		return text, fits
	}
	return fromLines(data, enc), true
}

func appendRaw(text, raw []byte) []byte {
	for _, b := range raw {
		text = append(text, ttf.RawByte(b)...)
	}
	return text
}

// fromLines serves encodings whose state ends with each line. A line that would
// not come back the same is left raw.
func fromLines(data []byte, enc encoding.Encoding) []byte {
	var out []byte
	decoder, encoder := enc.NewDecoder(), enc.NewEncoder()
	for line := range bytes.Lines(data) {
		text, _ := decoder.Bytes(line)
		if again, err := encoder.Bytes(text); err == nil && bytes.Equal(again, line) {
			out = append(out, text...)
			continue
		}
		body := bytes.TrimRight(line, "\r\n")
		out = append(appendRaw(out, body), line[len(body):]...)
	}
	return out
}

func fromUTF32(data []byte, order binary.ByteOrder) []byte {
	out := make([]byte, 0, len(data)/4)
	for ; len(data) >= 4; data = data[4:] {
		if r := rune(order.Uint32(data)); utf8.ValidRune(r) {
			out = utf8.AppendRune(out, r)
		} else {
			out = appendRaw(out, data[:4])
		}
	}
	return appendRaw(out, data)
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
			out = appendRaw(out, data[:2])
		} else {
			out = utf8.AppendRune(out, r)
		}
		data = data[n:]
	}
	return appendRaw(out, data)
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
		if char := chars[b]; len(char) == 1 {
			out = append(out, char[0])
		} else {
			out = append(out, char...)
		}
	}
	return out
}

// unifyBreaks takes the commonest line end as the file's, makes it "\n", and
// tags the others.
func (f *Format) unifyBreaks(text []byte) []byte {
	if allParts(text, hasNoCR) {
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
	out := text[:0] // With one kind of line end the text only shrinks, so it is rewritten in place.
	f.Mixed = max(lf, crlf, cr) < lf+crlf+cr
	if f.Mixed {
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
