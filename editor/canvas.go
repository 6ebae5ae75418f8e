package editor

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// canvas builds one row of the screen.
type canvas struct {
	theme *theme
	out   strings.Builder
	pen   pen
	x     int
}

// put adds text that is safe to send to a terminal.
func (c *canvas) put(p pen, text string, width int) {
	if p != c.pen {
		if c.theme.codes[p] == "" {
			c.theme.codes[p] = p.code()
		}
		c.pen = p
		c.out.WriteString(c.theme.codes[p])
	}
	c.out.WriteString(text)
	c.x += width
}

func (c *canvas) padTo(x int, p pen) {
	if x > c.x {
		c.put(p, strings.Repeat(" ", x-c.x), x-c.x)
	}
}

func (c *canvas) String() string {
	c.put(pen{}, "", 0)
	return c.out.String()
}

// piece is any text, from anywhere, and how it should look.
type piece struct {
	text string
	pen  pen
}

func (m *model) width(pieces ...piece) (n int) {
	for _, p := range pieces {
		n += m.method.StringWidth(m.metrics().Safe(p.text))
	}
	return n
}

// fit returns text made safe, and cut to a width.
func (m *model) fit(text string, width int) string { return m.metrics().Head(text, width, "…") }

// spread returns a row with pieces at its left and right. The left gives way.
func (m *model) spread(base pen, left, right []piece) string {
	var out strings.Builder
	x, width := 0, m.view.size.Width
	add := func(p piece, limit int) {
		if text := m.fit(p.text, limit-x); text != "" {
			out.WriteString(m.theme.render(piece{text, base.under(p.pen)}))
			x += m.method.StringWidth(text)
		}
	}
	split := max(width-m.width(right...), 0)
	for _, p := range left {
		add(p, split)
	}
	if base != (pen{}) || len(right) > 0 {
		add(piece{text: strings.Repeat(" ", split-x)}, split)
	}
	for _, p := range right {
		add(p, width)
	}
	return out.String()
}

// wrapped returns text as rows of at most a width, broken between words if it can be.
func (m *model) wrapped(text string, width int) []string {
	text, width = m.metrics().Safe(text), max(width, 2)
	if m.method == ansi.WcWidth {
		return strings.Split(ansi.WrapWc(text, width, ""), "\n")
	}
	return strings.Split(ansi.Wrap(text, width, ""), "\n")
}
