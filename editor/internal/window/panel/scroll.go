package panel

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/ui"
	"tted/internal/service/console/term"
	"tted/keymap"
)

// scrollState is one person's position in a screen: how far they have scrolled back,
// and what they have selected. The zero value follows the latest output.
type scrollState struct {
	serial        int
	back          bool // The view stays at top, and does not follow new output.
	top           term.Position
	browsing      bool // The user has a caret of their own, apart from the program's cursor.
	anchor, caret term.Position
	marked        term.Link // The user last went to this link.
}

func (r *scrollState) goLive() { r.back, r.browsing = false, false }

// liveTop shows the latest lines. A shell's view starts no higher than its screen
// does, so that clearing that clears the view.
func liveTop(s wrappedScreen, height int, shell bool) line {
	top := s.step(s.lineAt(s.endOf(s.bottom())), 1-height)
	if shell && top.Row < s.Top() {
		top = s.lineAt(term.Position{Row: s.Top()})
	}
	if cursor := s.lineAt(s.Cursor); cursor.Compare(top.Position) < 0 {
		return cursor
	}
	return top
}

// view is a scrollState, with the screen and the size that it has now.
type view struct {
	*scrollState
	screen wrappedScreen
	height int
	shell  bool
}

func (v view) first() line {
	if v.back {
		return v.screen.lineAt(v.top)
	}
	return liveTop(v.screen, v.height, v.shell)
}

func (v view) lines() []line {
	lines := []line{v.first()}
	for len(lines) < v.height {
		last := lines[len(lines)-1]
		next := v.screen.step(last, 1)
		if next == last {
			break
		}
		lines = append(lines, next)
	}
	return lines
}

func (v view) scroll(by int) {
	v.top, v.back = v.screen.step(v.first(), by).Position, true
	v.back = v.scrolled()
}

// scrolled reports whether there is later text below the view.
func (v view) scrolled() bool {
	return v.back && v.top.Compare(liveTop(v.screen, v.height, v.shell).Position) < 0
}

// reveal stops the view, with a spot in it and so many lines after that.
func (v view) reveal(at term.Position, after int) {
	top, l := v.first(), v.screen.lineAt(at)
	if highest := v.screen.step(v.screen.step(l, after), 1-v.height); highest.Compare(top.Position) > 0 {
		top = highest
	}
	if l.Compare(top.Position) < 0 {
		top = v.screen.step(l, -min(after, 2))
	}
	v.back, v.top = true, top.Position
}

func (v view) under(x, y int) term.Position { return v.screen.spotAt(v.screen.step(v.first(), y), x) }

func (v view) place(at term.Position, selecting bool) {
	if !selecting {
		v.anchor = at
	}
	v.browsing, v.caret = true, at
	v.reveal(at, 0)
}

func (v view) selected() (from, to term.Position) {
	switch {
	case !v.browsing:
		return from, to
	case v.anchor.Compare(v.caret) > 0:
		return v.caret, v.anchor
	}
	return v.anchor, v.caret
}

// move takes a motion, and reports false for any other action.
func (v view) move(action keymap.Action) bool {
	s, at := v.screen, v.caret
	if lines := v.lines(); !v.browsing || at.Compare(lines[0].Position) < 0 || at.Row > lines[len(lines)-1].Row {
		at = lines[len(lines)-1].Position
		v.anchor = at
	}
	down := func(by int) term.Position {
		l := s.lineAt(at)
		return s.spotAt(s.step(l, by), s.columnOf(l, at))
	}
	motion, selecting := strings.CutPrefix(string(action), string(keymap.Selecting("")))
	switch keymap.Action(motion) {
	case keymap.Left, keymap.Right:
		at = s.beside(at, motion == string(keymap.Left))
	case keymap.Up:
		at = down(-1)
	case keymap.Down:
		at = down(1)
	case keymap.PageUp, keymap.PageDown: // With Shift these still only scroll, as in a terminal.
		by := max(v.height-1, 1)
		if motion == string(keymap.PageUp) {
			by = -by
		}
		v.scroll(by)
		at, selecting = down(by), selecting && v.anchor != at
	case keymap.LineStart:
		at.At = 0
	case keymap.LineEnd:
		at = s.endOf(at.Row)
	case keymap.FileStart:
		at = term.Position{Row: s.First}
	case keymap.FileEnd:
		at = s.endOf(s.bottom())
	case "all":
		v.anchor, at = term.Position{Row: s.First}, s.endOf(s.bottom())
	default:
		return false
	}
	v.place(at, selecting)
	return true
}

func inside(at, from, to term.Position) bool { return from.Compare(at) <= 0 && at.Compare(to) < 0 }

func (v view) linkAt(at term.Position) (link term.Link, ok bool) {
	i, _ := slices.BinarySearchFunc(v.screen.Links, at, func(l term.Link, at term.Position) int {
		return l.To.Compare(term.Position{Row: at.Row, At: at.At + 1})
	})
	if i < len(v.screen.Links) && inside(at, v.screen.Links[i].From, v.screen.Links[i].To) {
		return v.screen.Links[i], true
	}
	return link, false
}

// draw returns the rows, and where the user's caret or else the program's cursor is.
func (v view) draw(paint ui.Painter) (rows []string, cursor *tea.Cursor) {
	at, shows := v.screen.Cursor, !v.screen.Hidden
	if v.browsing {
		at, shows = v.caret, true
	}
	rows = make([]string, v.height)
	for y, l := range v.lines() {
		rows[y] = v.drawLine(paint, l)
		if shows && l.holds(at) {
			cursor = tea.NewCursor(min(v.screen.columnOf(l, at), paint.Width-1), y)
		}
	}
	return rows, cursor
}

// drawLine takes glyphs from the whole row, so that no cut between styles can make
// anything of its bytes but text.
func (v view) drawLine(paint ui.Painter, l line) string {
	type span struct {
		end int
		pen ui.Pen
	}
	var spans []span
	end := 0
	for text, style := range v.screen.Row(l.Row).Spans() {
		end += len(text)
		spans = append(spans, span{end, paint.Theme.PenOf(style)})
	}
	c := paint.Canvas()
	from, to := v.selected()
	for at, g := range v.screen.Each(v.screen.textOf(l)) {
		spot := term.Position{Row: l.Row, At: l.At + at}
		for spans[0].end <= spot.At {
			spans = spans[1:]
		}
		pen := spans[0].pen
		if link, ok := v.linkAt(spot); ok && link == v.marked {
			pen = pen.Under(paint.Theme.Match)
		} else if ok {
			pen = pen.Under(paint.Theme.Link)
		}
		if inside(spot, from, to) {
			pen = pen.Under(paint.Theme.Selection)
		}
		if c.X()+g.Width <= paint.Width {
			c.Put(pen, g.Text, g.Width)
		}
	}
	return c.String()
}
