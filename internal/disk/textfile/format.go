// Package textfile owns files on disk: their encodings and line ends, reading
// them, and saving them whole or not at all.
//
// Decoding and then encoding gives back the same bytes for every input. The
// extra characters that make this possible are described in package ttf.
package textfile

import "strings"

// MaxSize is the largest file, and the largest text, in bytes.
const MaxSize = 1 << 30

// Format is how a text is written to its file. The zero value is UTF-8 with LF.
// It is stored in journals and sent to guests.
type Format struct {
	Encoding string `cbor:"1,keyasint,omitempty"` // Encoding is an IANA name in lower case. It is empty for UTF-8.
	BOM      bool   `cbor:"2,keyasint,omitempty"`
	EOL      string `cbor:"3,keyasint,omitempty"` // "\r\n" or "\r"; empty for LF
	Mixed    bool   `cbor:"4,keyasint,omitempty"` // Mixed reports that the file had several kinds of line end.
	// Spellings lists, in hex, the bytes that the file uses for characters (and
	// ISO-2022-JP escapes) that the encoding would write otherwise.
	Spellings string `cbor:"5,keyasint,omitempty"`
}

// String names what is unusual about f, and is empty if nothing is.
func (f Format) String() string {
	var words []string
	if f.Encoding != "" {
		words = append(words, strings.ToUpper(f.Encoding))
	}
	if f.BOM && f.Encoding == "" {
		words = append(words, "UTF-8 BOM")
	}
	if f.Mixed {
		words = append(words, "mixed")
	}
	switch {
	case f.EOL == "\r\n":
		words = append(words, "CRLF")
	case f.EOL == "\r":
		words = append(words, "CR")
	case f.Mixed:
		words = append(words, "LF")
	}
	return strings.Join(words, " ")
}

// AsUTF8 returns f with its line ends kept and its encoding changed.
func (f Format) AsUTF8() Format { return Format{EOL: f.EOL, Mixed: f.Mixed} }
