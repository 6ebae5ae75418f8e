package locate

import "tted/buffer"

// cursor walks over a text's characters and line ends.
type cursor struct {
	*text
	at buffer.Offset
}

func (r Request) cursor() *cursor {
	t := read(r.Doc)
	return &cursor{text: t, at: max(min(r.At, t.end), 0)}
}

// step is what came of moving a cursor by one place.
type step int

const (
	blocked     step = iota // blocked means that the cursor is at an end of the text and did not move.
	withinLine              // withinLine means that it moved to another character of its line.
	ontoLineEnd             // ontoLineEnd means that it moved forward off its line's last character.
	acrossLines             // acrossLines means that it moved over a line break.
)

func (c *cursor) char() rune { return c.runeAt(c.at) }

func (c *cursor) forward() step {
	if c.at >= c.end {
		return blocked
	}
	if c.isLineEnd(c.at) {
		c.at++
		return acrossLines
	}
	c.at = c.next(c.at)
	if c.isLineEnd(c.at) {
		return ontoLineEnd
	}
	return withinLine
}

func (c *cursor) backward() step {
	if c.at <= 0 {
		return blocked
	}
	if c.isLineStart(c.at) {
		c.at--
		return acrossLines
	}
	c.at = c.previous(c.at)
	return withinLine
}

// forwardChar is forward, but passes over the end of a line that has characters.
func (c *cursor) forwardChar() step {
	moved := c.forward()
	if moved == ontoLineEnd {
		return c.forward()
	}
	return moved
}

// backwardChar is backward, but passes over the end of a line that has characters.
func (c *cursor) backwardChar() step {
	moved := c.backward()
	if moved == acrossLines && !c.isLineStart(c.at) {
		return c.backward()
	}
	return moved
}

// left moves to the previous character of the line, and reports whether there is one.
func (c *cursor) left() bool {
	from := c.at
	c.at = c.previous(from)
	return c.at != from
}
