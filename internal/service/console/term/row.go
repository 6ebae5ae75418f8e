// Package term owns the messages between a host and its guests about the shared terminal and the run:
// rows of styled text, changes to a screen of them, and requests. It is pure, and holds none of a
// program's raw output.
package term

import (
	"bytes"
	"encoding/binary"
	"iter"
)

// Limits on a screen.
const (
	MaxWidth   = 512
	MaxHeight  = 256
	MaxHistory = 10_000  // MaxHistory limits the rows that are kept after they scroll off.
	MaxText    = 4 << 10 // MaxText limits the bytes in a row.
	MaxLinks   = 1000
)

// Color is the terminal's own if it is 0, and else a kind plus a value.
type Color uint32

// The kinds of colour.
const (
	Indexed Color = 1 << 24 // Indexed is added to an index in the 256-colour palette.
	RGB     Color = 2 << 24 // RGB is added to 0xRRGGBB.
)

// Attrs is a set of ways in which text stands out.
type Attrs uint8

// The attributes.
const (
	Bold Attrs = 1 << iota
	Faint
	Italic
	Underline
	Reverse
)

// Style is how a cell looks.
type Style struct {
	Fg, Bg Color
	Attrs  Attrs
}

// Row is one row of cells. It is never changed once made.
type Row struct {
	Text   string `cbor:"1,keyasint,omitempty"`
	Styles []byte `cbor:"2,keyasint,omitempty"` // AppendStyle writes Styles. Text past the last style is plain.
	Wraps  bool   `cbor:"3,keyasint,omitempty"` // Wraps reports that the line continues in the next row.
}

const (
	styleSize = 11
	// MaxStyles is the most bytes of Styles in a row.
	MaxStyles = MaxWidth * styleSize
)

// AppendStyle adds the style of a row's text up to a byte: that place, the two
// colours and the attributes, big-endian.
func AppendStyle(styles []byte, end int, s Style) []byte {
	styles = binary.BigEndian.AppendUint16(styles, uint16(end))
	styles = binary.BigEndian.AppendUint32(styles, uint32(s.Fg))
	return append(binary.BigEndian.AppendUint32(styles, uint32(s.Bg)), byte(s.Attrs))
}

// Spans yields the row's text in pieces of one style, whatever Styles holds.
func (r Row) Spans() iter.Seq2[string, Style] {
	return func(yield func(string, Style) bool) {
		from := 0
		for s := r.Styles; len(s) >= styleSize; s = s[styleSize:] {
			to := min(max(int(binary.BigEndian.Uint16(s)), from), len(r.Text))
			style := Style{Color(binary.BigEndian.Uint32(s[2:])), Color(binary.BigEndian.Uint32(s[6:])), Attrs(s[10])}
			if !yield(r.Text[from:to], style) {
				return
			}
			from = to
		}
		yield(r.Text[from:], Style{})
	}
}

func (r Row) equal(other Row) bool {
	return r.Text == other.Text && r.Wraps == other.Wraps && bytes.Equal(r.Styles, other.Styles)
}

func (r Row) tooLong() bool { return len(r.Text) > MaxText || len(r.Styles) > MaxStyles }
