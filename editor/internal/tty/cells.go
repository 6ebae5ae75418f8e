package tty

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// cell is one column of a row: a character, and its pen's place in a palette.
type cell struct {
	char rune
	pen  int32
}

var blank = cell{char: ' '}

// palette is the escapes that set each pen. The first is the plain one.
type palette []string

const plainPen = "\x1b[m"

func (p *palette) index(pen string) int32 {
	i := slices.Index(*p, pen)
	if i < 0 {
		i, *p = len(*p), append(*p, pen)
	}
	return int32(i)
}

// cellsOf reads a row into as many cells as there are. It reports false if the row
// has a character whose width terminals disagree on: a wide one, or one with marks.
func (p *palette) cellsOf(row string, cells []cell) bool {
	x, pen := 0, int32(0)
	for row != "" {
		r, size := utf8.DecodeRuneInString(row)
		switch {
		case r == ansi.ESC:
			size = strings.IndexByte(row, 'm') + 1
			if size == 0 {
				return false
			}
			pen = p.index(plainly(row[:size]))
		case x == len(cells) || r >= utf8.RuneSelf && !narrow(r):
			return false
		default:
			cells[x] = cell{r, pen}
			x++
		}
		row = row[size:]
	}
	for ; x < len(cells); x++ {
		cells[x] = blank
	}
	return true
}

func plainly(pen string) string {
	if pen == "\x1b[0m" {
		return plainPen
	}
	return pen
}

// narrow is true of the alphabets, punctuation, arrows and lines that take one column everywhere.
func narrow(r rune) bool {
	return r >= 0xA0 && r < 0x300 && r != 0xAD || r >= 0x370 && r < 0x483 || r >= 0x2010 && r < 0x2028 || r >= 0x2030 && r < 0x205F ||
		r >= 0x2190 && r < 0x2200 || r >= 0x2500 && r < 0x25A0
}

func differing(a, b []cell) (n int) {
	for x, c := range a {
		if c != b[x] {
			n++
		}
	}
	return n
}

// slide moves cells right or left, as inserting or deleting characters does.
func slide(to, from []cell, by int) {
	for x := range to {
		to[x] = blank
	}
	if by > 0 {
		copy(to[by:], from)
	} else {
		copy(to, from[-by:])
	}
}
