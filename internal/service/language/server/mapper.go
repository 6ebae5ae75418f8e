package server

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/ttf"
)

// Mapper converts between a server's positions and the offsets of one text. It clamps what is
// out of range, as the protocol asks.
type Mapper struct {
	Text *buffer.Buffer
	// Encoding is the unit of the server's columns. The default is UTF-16.
	Encoding protocol.PositionEncodingKind
}

func (m Mapper) width(r rune) int {
	switch m.Encoding {
	case protocol.PositionEncodingKindUTF32:
		return 1
	case protocol.PositionEncodingKindUTF8:
		return utf8.RuneLen(r)
	default:
		return utf16.RuneLen(r)
	}
}

// Position returns the server's position for an offset.
func (m Mapper) Position(at buffer.Offset) protocol.Position {
	line, column := m.Text.LineOf(at), 0
	for _, r := range ttf.Plain(m.Text.Slice(m.Text.LineStart(line), at)) {
		column += m.width(r)
	}
	return protocol.Position{Line: uint32(line), Character: uint32(column)}
}

// Offset returns the offset for a server's position. One inside a character goes to its start.
func (m Mapper) Offset(p protocol.Position) buffer.Offset {
	if int64(p.Line) >= int64(m.Text.Lines()) {
		return m.Text.Len()
	}
	at, left := m.Text.LineStart(int(p.Line)), int64(p.Character)
	length := min(int64(m.Text.LineEnd(int(p.Line))-at), left)
	for _, r := range ttf.Plain(m.Text.Slice(at, at+buffer.Offset(length))) {
		left -= int64(m.width(r))
		if left < 0 {
			break
		}
		at++
	}
	return at
}

// Offsets returns the ends of a server's range. The second is never before the first.
func (m Mapper) Offsets(r protocol.Range) (from, to buffer.Offset) {
	from = m.Offset(r.Start)
	return from, max(from, m.Offset(r.End))
}

// Range returns the server's range for two offsets.
func (m Mapper) Range(from, to buffer.Offset) protocol.Range {
	return protocol.Range{Start: m.Position(from), End: m.Position(to)}
}

// Plain returns the text as a server is sent it, with as many characters and lines. A
// carriage return that is no line break here would be one there, so it becomes a space.
func (m Mapper) Plain() string { return strings.ReplaceAll(ttf.Plain(m.Text.String()), "\r", " ") }
