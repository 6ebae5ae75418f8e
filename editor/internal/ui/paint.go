package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/text/layout"
)

// Piece is text with its pen. The text may be untrusted, since a Painter makes it safe.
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
		n += p.Method.StringWidth(p.Safe(piece.Text))
	}
	return n
}

// Fit returns text made safe, and cut to a width.
func (p Painter) Fit(text string, width int) string { return p.Head(text, width, "…") }

// ShortenPaths cuts the starts off the paths in a sentence that is over a width, so that
// they do not push its other words out of sight.
func (p Painter) ShortenPaths(sentence string, width int) string {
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

// spreadKey is all that a row of a few pieces depends on.
type spreadKey struct {
	paint Painter
	base  Pen
	left  [6]Piece
	right [2]Piece
	// padded reports that the row has a right side, even if that is empty.
	padded bool
}

// Spread returns a row with pieces at its left and right, each laid over a base pen.
// If they do not fit, the left is cut.
func (p Painter) Spread(base Pen, left, right []Piece) string {
	key := spreadKey{paint: p, base: base, padded: len(right) > 0}
	if len(left) > len(key.left) || len(right) > len(key.right) {
		return p.renderSpread(base, left, right)
	}
	copy(key.left[:], left)
	copy(key.right[:], right)
	return p.Theme.rows.spread.get(key, func() string { return p.renderSpread(base, left, right) })
}

func (p Painter) renderSpread(base Pen, left, right []Piece) string {
	// Neighbours that have one pen are joined, so that Lip Gloss renders them at once.
	var runs []Piece
	x := 0
	add := func(piece Piece, limit int) {
		text, pen := p.Fit(piece.Text, limit-x), base.Under(piece.Pen)
		x += p.Method.StringWidth(text)
		if last := len(runs) - 1; last >= 0 && runs[last].Pen == pen {
			runs[last].Text += text
		} else if text != "" {
			runs = append(runs, Piece{text, pen})
		}
	}
	split := max(p.Width-p.Measure(right...), 0)
	for _, piece := range left {
		add(piece, split)
	}
	if base != (Pen{}) || len(right) > 0 {
		add(Piece{Text: spaces(split - x)}, split)
	}
	for _, piece := range right {
		add(piece, p.Width)
	}
	var row strings.Builder
	for _, run := range runs {
		row.WriteString(cached(p.Theme.rendered, run, func() string { return run.Pen.Style().Render(run.Text) }))
	}
	return row.String()
}

// Pad cuts or pads a styled row to exactly the painter's width. Lip Gloss and Bubbles
// measure graphemes, and the terminal may not, so their rows pass through here.
func (p Painter) Pad(row string) string {
	width := p.Method.StringWidth(row)
	if width <= p.Width {
		return row + spaces(p.Width-width)
	}
	// The library's Truncate leaves a row alone if it fits when counted in graphemes, so
	// the row is first made too long by any count.
	row = p.Method.Truncate(row+spaces(p.Width+1), p.Width, "")
	return row + spaces(p.Width-p.Method.StringWidth(row))
}

// Narrowed returns p with another width.
func (p Painter) Narrowed(width int) Painter {
	p.Width = width
	return p
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Banner returns text as rows in the warning style. It breaks them between words where it can.
func (p Painter) Banner(text string) []string {
	wrap := ansi.Wrap
	if p.Method == ansi.WcWidth {
		wrap = ansi.WrapWc
	}
	// The library also breaks after any hyphen, as in a path, so it is given a stand-in for those.
	const hyphen = string(rune(disguised + '-'))
	wrapped := wrap(strings.ReplaceAll(p.Safe(text), "-", hyphen), max(p.Width-2, 2), "")
	rows := strings.Split(strings.ReplaceAll(wrapped, hyphen, "-"), "\n")
	for i, row := range rows {
		rows[i] = p.Spread(p.Theme.Warn, []Piece{{Text: " " + row}}, nil)
	}
	return rows
}

// Segment is part of a bar. When room is short, the highest rank is dropped first.
// RankAlways is never dropped.
type Segment struct {
	Rank  Rank
	Right bool
	Piece
	// Short, if set, takes the place of the text when that saves a RankResult from being dropped.
	Short string
}

// barWidth returns the columns that segments take in a bar.
func (p Painter) barWidth(segments []Segment) (width int) {
	for _, s := range segments {
		width += p.Measure(s.Piece) + 2
	}
	return width
}

// shortened gives segments their short texts, from the last one back, until they fit. It reports whether they do.
func (p Painter) shortened(segments []Segment) ([]Segment, bool) {
	short := slices.Clone(segments)
	for i, s := range slices.Backward(short) {
		if s.Short == "" {
			continue
		}
		short[i].Text = s.Short
		if p.barWidth(short) <= p.Width {
			return short, true
		}
	}
	return nil, false
}

// Bar returns a row, such as the status line, of as many segments as fit.
func (p Painter) Bar(segments []Segment) string {
	for width := p.barWidth(segments); width > p.Width; {
		worst := 0
		for i, s := range segments {
			if s.Rank >= segments[worst].Rank {
				worst = i
			}
		}
		if segments[worst].Rank == RankAlways {
			break
		}
		if segments[worst].Rank == RankResult {
			if short, fits := p.shortened(segments); fits {
				segments = short
				break
			}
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

// When returns text if on is true, and otherwise "".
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
