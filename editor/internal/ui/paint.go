package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/text/layout"
)

// Piece is any text, from anywhere, and how it should look.
type Piece struct {
	Text string
	Pen  Pen
}

// Painter draws rows of one width. It makes all text safe for a terminal.
type Painter struct {
	layout.Metrics
	Theme *Theme
	Width int
}

// Measure returns how wide pieces are.
func (p Painter) Measure(pieces ...Piece) (n int) {
	for _, piece := range pieces {
		n += p.Columns(p.Safe(piece.Text))
	}
	return n
}

// Fit returns text made safe, and cut to a width.
func (p Painter) Fit(text string, width int) string { return p.Head(text, width, "…") }

// Brief cuts the starts off the paths in a sentence that is over a width, so that
// they do not push its other words out of sight.
func (p Painter) Brief(sentence string, width int) string {
	const shortest = 16
	over := p.Measure(Piece{Text: sentence}) - width
	words := strings.Split(sentence, " ")
	for i, word := range words {
		if whole := p.Measure(Piece{Text: word}); over > 0 && whole > shortest && strings.ContainsAny(word, `/\`) {
			words[i] = p.Tail(word, max(whole-over, shortest))
			over -= whole - p.Measure(Piece{Text: words[i]})
		}
	}
	return strings.Join(words, " ")
}

// Row returns a row with pieces at its left.
func (p Painter) Row(pieces ...Piece) string { return p.Spread(Pen{}, pieces, nil) }

// Spread returns a row with pieces at its left and right. The left gives way.
func (p Painter) Spread(base Pen, left, right []Piece) string {
	c := p.Canvas()
	add := func(piece Piece, limit int) {
		if text := p.Fit(piece.Text, limit-c.x); text != "" {
			c.Put(base.Under(piece.Pen), text, p.Columns(text))
		}
	}
	split := max(p.Width-p.Measure(right...), 0)
	for _, piece := range left {
		add(piece, split)
	}
	if base != (Pen{}) || len(right) > 0 {
		c.PadTo(split, base)
	}
	for _, piece := range right {
		add(piece, p.Width)
	}
	return c.String()
}

// Banner returns text as warning rows, broken between words if it can be.
func (p Painter) Banner(text string) []string {
	wrap := ansi.Wrap
	if p.Method == ansi.WcWidth {
		wrap = ansi.WrapWc
	}
	rows := strings.Split(wrap(p.Safe(text), max(p.Width-2, 2), ""), "\n")
	for i, row := range rows {
		rows[i] = p.Spread(p.Theme.Warn, []Piece{{Text: " " + row}}, nil)
	}
	return rows
}

// Segment is part of a bar. When room is short, the highest rank goes first, and
// rank 0 stays.
type Segment struct {
	Rank  int
	Right bool
	Piece
}

// Bar returns a row, such as the status line, of as many segments as fit.
func (p Painter) Bar(segments []Segment) string {
	width := 0
	for _, s := range segments {
		width += p.Measure(s.Piece) + 2
	}
	for width > p.Width {
		worst := 0
		for i, s := range segments {
			if s.Rank >= segments[worst].Rank {
				worst = i
			}
		}
		if segments[worst].Rank == 0 {
			break
		}
		width -= p.Measure(segments[worst].Piece) + 2
		segments = slices.Delete(segments, worst, worst+1)
	}
	var left, right []Piece
	for _, s := range segments {
		side := &left
		if s.Right {
			side = &right
		}
		*side = append(*side, Piece{Text: " "}, s.Piece, Piece{Text: " "})
	}
	return p.Spread(p.Theme.Bar, left, right)
}

// Canvas builds one row of the screen.
type Canvas struct {
	theme *Theme
	out   strings.Builder
	pen   Pen
	x     int
}

// Canvas returns an empty row.
func (p Painter) Canvas() Canvas { return Canvas{theme: p.Theme} }

// X returns how wide the row is so far.
func (c *Canvas) X() int { return c.x }

// Put adds text that is safe to send to a terminal.
func (c *Canvas) Put(p Pen, text string, width int) {
	if p != c.pen {
		c.pen = p
		c.out.WriteString(c.theme.codeOf(p))
	}
	c.out.WriteString(text)
	c.x += width
}

// PadTo adds spaces as far as a column.
func (c *Canvas) PadTo(x int, p Pen) {
	if x > c.x {
		c.Put(p, strings.Repeat(" ", x-c.x), x-c.x)
	}
}

// String returns the row, which leaves the terminal with the plain pen.
func (c *Canvas) String() string {
	c.Put(Pen{}, "", 0)
	return c.out.String()
}

func (t *Theme) codeOf(p Pen) string {
	code, ok := t.codes[p]
	if !ok {
		if len(t.codes) > 1<<10 { // a program may use any number of colours
			clear(t.codes)
		}
		code = p.code()
		t.codes[p] = code
	}
	return code
}

// When returns text, or else nothing.
func When(on bool, text string) string {
	if on {
		return text
	}
	return ""
}

// Count returns a number with its noun.
func Count(n int, one, many string) string {
	switch n {
	case 0:
		return "no " + many
	case 1:
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}
