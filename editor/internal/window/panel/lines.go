package panel

import (
	"strings"

	"tted/editor/internal/text/layout"
	"tted/internal/service/console/term"
	"tted/ttf"
)

// wrappedScreen is a screen at the panel's width. A row that is wider takes several lines.
type wrappedScreen struct {
	*term.Screen
	layout.Metrics
	width int
}

// line is the part of a row that starts at a spot.
type line struct {
	term.Position
	end  int  // This is the offset of the byte after the line.
	last bool // The line is the last of its row.
}

func (l line) holds(at term.Position) bool {
	return at.Row == l.Row && at.At >= l.At && (at.At < l.end || l.last)
}

func (s wrappedScreen) linesOf(row int) (lines []line) {
	text, from, left := s.Row(row).Text, 0, 0
	for at, g := range s.Each(text) {
		if g.Col+g.Width-left > s.width && at > from {
			lines, from, left = append(lines, line{term.Position{Row: row, At: from}, at, false}), at, g.Col
		}
	}
	return append(lines, line{term.Position{Row: row, At: from}, len(text), true})
}

func (s wrappedScreen) lineAt(at term.Position) (found line) {
	if at.Row < s.First {
		at = term.Position{Row: s.First}
	}
	for _, found = range s.linesOf(min(at.Row, s.bottom())) {
		if found.holds(at) {
			break
		}
	}
	return found
}

// bottom returns the last row that has text or the cursor.
func (s wrappedScreen) bottom() int {
	row := s.End() - 1
	for row > s.Cursor.Row && s.Row(row).Text == "" {
		row--
	}
	return max(row, s.First)
}

// step goes so many lines down, or as far as there are any.
func (s wrappedScreen) step(l line, by int) line {
	for ; by > 0 && (!l.last || l.Row < s.bottom()); by-- {
		if l.last {
			l = s.lineAt(term.Position{Row: l.Row + 1})
		} else {
			l = s.lineAt(term.Position{Row: l.Row, At: l.end})
		}
	}
	for ; by < 0 && (l.At > 0 || l.Row > s.First); by++ {
		if l.At == 0 {
			l = s.lineAt(s.endOf(l.Row - 1))
		} else {
			l = s.lineAt(term.Position{Row: l.Row, At: l.At - 1})
		}
	}
	return l
}

func (s wrappedScreen) endOf(row int) term.Position {
	return term.Position{Row: row, At: len(s.Row(row).Text)}
}

func (s wrappedScreen) textOf(l line) string { return s.Row(l.Row).Text[l.At:l.end] }

func (s wrappedScreen) columnOf(l line, at term.Position) int {
	text := s.textOf(l)
	within := min(max(at.At-l.At, 0), len(text))
	return s.Method.StringWidth(s.Safe(text[:within])) + max(at.At-l.end, 0)
}

func (s wrappedScreen) spotAt(l line, column int) term.Position {
	spot := l.Position
	for at, g := range s.Each(s.textOf(l)) {
		spot.At = l.At + at
		if g.Col+g.Width > column {
			return spot
		}
	}
	if l.last {
		spot.At = l.end
	}
	return spot
}

// beside returns the spot one character on, or back.
func (s wrappedScreen) beside(at term.Position, back bool) term.Position {
	end := s.endOf(at.Row)
	switch {
	case back && at.At == 0 && at.Row > s.First:
		return s.endOf(at.Row - 1)
	case !back && at.At >= end.At && at.Row < s.bottom():
		return term.Position{Row: at.Row + 1}
	}
	before := term.Position{Row: at.Row}
	for start := range s.Each(s.Row(at.Row).Text) {
		if !back && start > at.At {
			return term.Position{Row: at.Row, At: start}
		}
		if start < at.At {
			before.At = start
		}
	}
	if back {
		return before
	}
	return end
}

// between returns the text from one spot to another, with wrapped rows joined.
func (s wrappedScreen) between(from, to term.Position) string {
	var out strings.Builder
	for n := max(from.Row, s.First); n <= min(to.Row, s.End()); n++ {
		row := s.Row(n)
		text := row.Text
		if n == to.Row {
			text = text[:min(to.At, len(text))]
		}
		if n == from.Row {
			text = text[min(from.At, len(text)):]
		}
		out.WriteString(text)
		if n < to.Row && !row.Wraps {
			out.WriteByte('\n')
		}
	}
	return string(ttf.FromUTF8([]byte(out.String())))
}
