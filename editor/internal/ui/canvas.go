package ui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// shortRow is enough bytes for a gutter, which is built for every row of every frame.
const shortRow = 48

// Canvas builds one row of a pane or the panel, a glyph at a time. It writes the
// pens' escape sequences directly, since such a row may change pen at every cell.
type Canvas struct {
	out strings.Builder
	pen Pen
	x   int
}

// Canvas returns an empty row.
func (Painter) Canvas() Canvas { return Canvas{} }

// X returns how wide the row is so far.
func (c *Canvas) X() int { return c.x }

// Put adds text that is safe to send to a terminal.
func (c *Canvas) Put(p Pen, text string, width int) {
	if c.out.Cap() == 0 && text != "" {
		c.out.Grow(shortRow)
	}
	if p != c.pen {
		if c.pen != (Pen{}) {
			c.out.WriteString(ansi.ResetStyle)
		}
		if p != (Pen{}) {
			c.out.WriteString(p.sequence)
		}
		c.pen = p
	}
	c.out.WriteString(text)
	c.x += width
}

// PadTo adds spaces as far as a column.
func (c *Canvas) PadTo(x int, p Pen) {
	if x > c.x {
		c.Put(p, spaces(x-c.x), x-c.x)
	}
}

// String returns the row, which ends in the terminal's default style.
func (c *Canvas) String() string {
	c.Put(Pen{}, "", 0)
	return c.out.String()
}
