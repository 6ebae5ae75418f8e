package motion

import (
	"unicode"

	"tted/buffer"
)

// IndentEnd returns the position after a line's indentation.
func IndentEnd(doc *buffer.Buffer, line int) buffer.Offset {
	r := reader{doc: doc}
	return r.skip(doc.LineStart(line), +1, func(r rune) bool { return r == ' ' || r == '\t' })
}

// Home returns the end of the line's indentation or, from there, its start.
func Home(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	line := doc.LineOf(at)
	if indent := IndentEnd(doc, line); indent != at {
		return indent
	}
	return doc.LineStart(line)
}

// End returns the end of the line.
func End(doc *buffer.Buffer, at buffer.Offset) buffer.Offset { return doc.LineEnd(doc.LineOf(at)) }

func paragraph(doc *buffer.Buffer, at, way buffer.Offset) buffer.Offset {
	r := reader{doc: doc}
	breaks := 0
	return r.skip(r.skip(at, way, unicode.IsSpace), way, func(char rune) bool {
		if char == '\n' {
			breaks++
		} else if !isBlank(char) {
			breaks = 0
		}
		return breaks < 2
	})
}

// ParagraphUp returns the blank line above, or the start of the text.
func ParagraphUp(doc *buffer.Buffer, at buffer.Offset) buffer.Offset { return paragraph(doc, at, -1) }

// ParagraphDown returns the blank line below, or the end of the text.
func ParagraphDown(doc *buffer.Buffer, at buffer.Offset) buffer.Offset { return paragraph(doc, at, +1) }
