// Package motion owns where a caret can go. Each motion is a pure function of
// a text and a position.
package motion

import (
	"tted/buffer"
	"tted/editor/internal/text/layout"
	"tted/ttf"
)

// reader gives cheap access to the characters near the last one asked for.
type reader struct {
	doc   *buffer.Buffer
	start buffer.Offset
	chars []rune
}

const edge rune = -1 // edge stands for any position outside the text.

func (r *reader) at(i buffer.Offset) rune {
	if i < 0 || i >= r.doc.Len() {
		return edge
	}
	if i < r.start || i >= r.start+buffer.Offset(len(r.chars)) {
		reach := buffer.Offset(min(64+len(r.chars), 1<<14))
		r.start = max(i-reach, 0)
		r.chars = []rune(ttf.Plain(r.doc.Slice(r.start, i+reach)))
	}
	return r.chars[i-r.start]
}

// maxRun bounds one motion, so that a file that is all one word cannot stall a key.
const maxRun = 1 << 20

// skip moves right (+1) or left (-1) over the characters that pass a test.
func (r *reader) skip(at, way buffer.Offset, over func(rune) bool) buffer.Offset {
	for range maxRun {
		if char := r.at(at + min(way, 0)); char == edge || !over(char) {
			break
		}
		at += way
	}
	return at
}

// Left returns the position one grapheme back.
func Left(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	from, _ := layout.Around(doc, max(at-1, 0))
	return from
}

// Right returns the position one grapheme on.
func Right(doc *buffer.Buffer, at buffer.Offset) buffer.Offset {
	_, to := layout.Around(doc, at)
	return to
}
