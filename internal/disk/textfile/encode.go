package textfile

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"tted/buffer"
	"tted/ttf"
)

// UnencodableError says which character a file's encoding cannot hold.
type UnencodableError struct {
	Char         rune
	At           buffer.Offset
	Line, Column int // Line and Column count from 1.
	Encoding     string
}

func (e *UnencodableError) Error() string {
	return fmt.Sprintf("%s cannot hold %#U at line %d, column %d", e.Encoding, e.Char, e.Line, e.Column)
}

// Encode writes a text as its file's bytes.
func (f Format) Encode(w io.Writer, doc *buffer.Buffer) error {
	out := bufio.NewWriterSize(w, 1<<16) // It keeps the first error for Flush.
	if f.BOM {
		_, _ = out.WriteString(boms[f.Encoding])
	}
	put, finish, err := f.encoder(out)
	if err != nil {
		return err
	}
	eol := cmp.Or(f.EOL, "\n")
	var at buffer.Offset
	for chunk := range doc.Chunks() {
		if f.Encoding == "" && utf8.ValidString(chunk) {
			_, err = out.WriteString(strings.ReplaceAll(chunk, "\n", eol))
			chunk = "" // No position is needed for an error, as UTF-8 can encode anything.
		}
		for ; chunk != ""; at++ {
			char := chunk[:ttf.Skip(chunk, 1)]
			chunk = chunk[len(char):]
			if putChar(put, char, eol) {
				continue
			}
			line := doc.LineOf(at)
			r, _ := utf8.DecodeRuneInString(char)
			return &UnencodableError{r, at, line + 1, int(at-doc.LineStart(line)) + 1, f.Encoding}
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(finish(), out.Flush())
}

// Holding returns f if it can hold a text, and otherwise f in UTF-8.
func (f Format) Holding(doc *buffer.Buffer) Format {
	if f.Encoding != "" && f.Encode(io.Discard, doc) != nil {
		return f.AsUTF8()
	}
	return f
}

var breaks = map[string]string{ttf.BreakLF: "\n", ttf.BreakCRLF: "\r\n", ttf.BreakCR: "\r"}

func putChar(put func(rune) bool, char, eol string) bool {
	if b, ok := ttf.AsRawByte(char); ok {
		return put(-1 - rune(b))
	}
	if char[0] == '\n' {
		char = cmp.Or(breaks[char], eol)
	}
	for _, r := range char {
		if !put(r) {
			return false
		}
	}
	return true
}

// encoder returns a function that writes one character, if the encoding has
// it. A raw byte b comes as -1-b.
func (f Format) encoder(out *bufio.Writer) (put func(rune) bool, finish func() error, err error) {
	finish = func() error { return nil }
	var enc encoding.Encoding
	var char func(rune) bool
	switch f.Encoding {
	case "":
		char = func(r rune) bool { _, _ = out.WriteRune(r); return true }
	case utf16LE:
		return wideEncoder(out, binary.LittleEndian, 2), finish, nil
	case utf16BE:
		return wideEncoder(out, binary.BigEndian, 2), finish, nil
	case utf32LE:
		return wideEncoder(out, binary.LittleEndian, 4), finish, nil
	case utf32BE:
		return wideEncoder(out, binary.BigEndian, 4), finish, nil
	case iso2022JP:
		w := newJISWriter(out, f.Spellings)
		return w.put, w.finish, nil
	default:
		enc, _, err = lookup(f.Encoding)
		if err != nil {
			return nil, nil, err
		}
		if m := newMultiByte(f.Encoding, enc); m != nil {
			char = m.encoder(out, f.Spellings)
			break
		}
		table, ok := enc.(*charmap.Charmap)
		if !ok {
			return streamEncoder(out, enc)
		}
		char = func(r rune) bool {
			b, ok := table.EncodeRune(r)
			_ = out.WriteByte(b)
			return ok && r != utf8.RuneError
		}
	}
	return func(r rune) bool {
		if r < 0 {
			_ = out.WriteByte(byte(-1 - r))
			return true
		}
		return char(r)
	}, finish, nil
}

// wideEncoder serves UTF-16 and UTF-32, by the size of their units.
func wideEncoder(out *bufio.Writer, order binary.AppendByteOrder, size int) func(rune) bool {
	var raw int // A stray raw byte would garble all that follows it.
	var units []uint16
	return func(r rune) bool {
		switch {
		case r < 0:
			_ = out.WriteByte(byte(-1 - r))
			raw++
			return true
		case size == 4:
			_, _ = out.Write(order.AppendUint32(out.AvailableBuffer(), uint32(r)))
		default:
			units = utf16.AppendRune(units[:0], r)
			for _, unit := range units {
				_, _ = out.Write(order.AppendUint16(out.AvailableBuffer(), unit))
			}
		}
		return raw%size == 0
	}
}

// streamEncoder is the reverse of fromLines.
func streamEncoder(out *bufio.Writer, enc encoding.Encoding) (func(rune) bool, func() error, error) {
	w, probe := transform.NewWriter(out, enc.NewEncoder()), enc.NewEncoder()
	var char []byte
	return func(r rune) bool {
		if r < 0 {
			_ = out.WriteByte(byte(-1 - r))
			return true
		}
		char = utf8.AppendRune(char[:0], r)
		if r >= utf8.RuneSelf {
			if _, err := probe.Bytes(char); err != nil {
				return false
			}
		}
		_, _ = w.Write(char) // Only the underlying writer can fail now.
		return true
	}, w.Close, nil
}
