package complete

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/ui"
)

// The most rows of choices and of documentation, and the widths of the popup.
const (
	maxRows    = 8
	maxDocRows = 4
	maxLabel   = 40
	wideWidth  = 56
)

// Draw shows the choices under the word, and what the chosen one is beyond them.
func (o *popup) Draw(_ *ui.UI, p ui.Painter, area ui.Area) ui.Drawn {
	drawn := ui.Drawn{Cursor: area.Caret}
	o.body = ui.Popup{}
	if o.current() == nil || area.Caret == nil {
		return drawn
	}
	above, below := area.Caret.Y, area.Height-area.Caret.Y-1
	up := o.above(area)
	room := below - ui.BoxPadding
	if up {
		room = above - ui.BoxPadding
	}
	box := p.Narrowed(min(o.width(p), p.Width))
	inside := p.Narrowed(box.Width - ui.BoxPadding)
	if room < 1 || inside.Width < 3 {
		return drawn
	}

	list := o.drawList(inside, min(len(o.matches), maxRows, room))
	about := o.current().describe(inside, min(maxDocRows+1, room-len(list)))
	shown := ui.Popup{Width: box.Width, Y: area.Caret.Y + 1}
	shown.X = max(min(area.Caret.X-p.Measure(ui.Piece{Text: o.stem})-2, p.Width-box.Width), 0)
	o.body = ui.Popup{X: shown.X + 1, Y: shown.Y + 1, Width: inside.Width, Rows: list}
	if up {
		if len(about) > 0 {
			about = append(about[1:], about[0])
		}
		shown.Rows = box.Box(slices.Concat(about, list))
		shown.Y, o.body.Y = above-len(shown.Rows), above-1-len(list)
	} else {
		shown.Rows = box.Box(slices.Concat(list, about))
	}
	drawn.Popups = []ui.Popup{shown}
	if accepts := o.acceptKeys(); accepts != "" {
		drawn.Last = p.KeyHints(ui.KeyHint{Key: accepts, Label: "accept"}, ui.KeyHint{Key: "↑↓", Label: "choose"}, ui.KeyHint{Key: "Esc", Label: "close"})
	}
	return drawn
}

// above reports whether the popup lies above the caret. That does not depend on the
// choices, so the list never jumps as they change.
func (o *popup) above(area ui.Area) bool {
	below := area.Height - area.Caret.Y - 1
	return below < maxRows+ui.BoxPadding && area.Caret.Y > below
}

func (o *popup) acceptKeys() string {
	switch {
	case o.takesEnter():
		return "Tab/Enter"
	case o.takesTab():
		return "Tab"
	}
	return ""
}

// width is fixed for a server's choices, so that the popup stands still as they change.
func (o *popup) width(p ui.Painter) int {
	if o.source.active {
		return wideWidth
	}
	widest := 0
	for _, c := range o.choices {
		widest = max(widest, p.Measure(ui.Piece{Text: c.Label}))
	}
	return min(widest, maxLabel) + 2 + ui.BoxPadding
}

func (o *popup) drawList(p ui.Painter, height int) (rows []string) {
	o.top = max(min(o.top, o.chosen, len(o.matches)-height), o.chosen-height+1)
	for i, c := range o.matches[o.top : o.top+height] {
		base, found, kind := ui.Pen{}, p.Theme.Found, p.Theme.Dim
		if o.top+i == o.chosen {
			base, found, kind = p.Theme.Selection, p.Theme.Strong, ui.Pen{}
		}
		var right []ui.Piece
		if c.Kind != "" {
			right = []ui.Piece{{Text: " " + p.Fit(c.Kind, p.Width/3) + " ", Pen: kind}}
		}
		rows = append(rows, p.Spread(base, markMatches(strings.TrimSpace(c.Label), o.stem, found), right))
	}
	return rows
}

func markMatches(label, stem string, found ui.Pen) []ui.Piece {
	pieces, letters := []ui.Piece{{Text: " "}}, matchedLetters(stem, label)
	for at, r := range label {
		pen := ui.Pen{}
		if slices.Contains(letters, at) {
			pen = found
		}
		if last := &pieces[len(pieces)-1]; last.Pen == pen {
			last.Text += string(r)
		} else {
			pieces = append(pieces, ui.Piece{Text: string(r), Pen: pen})
		}
	}
	return pieces
}

// describe returns a rule and then the choice's detail and documentation, in at most height rows.
func (c *choice) describe(p ui.Painter, height int) []string {
	rows := paragraph(p, c.Detail, p.Theme.Accent, min(2, height-1))
	rows = append(rows, paragraph(p, c.Documentation, ui.Pen{}, height-1-len(rows))...)
	if len(rows) == 0 {
		return nil
	}
	return slices.Insert(rows, 0, p.Row(ui.Piece{Text: strings.Repeat("─", p.Width), Pen: p.Theme.Border}))
}

// paragraph returns the start of a text as at most height rows, with a margin on each side.
func paragraph(p ui.Painter, text string, pen ui.Pen, height int) (rows []string) {
	width := p.Width - 2
	if height < 1 || width < 1 {
		return nil
	}
	text = strings.Join(strings.Fields(text[:min(len(text), 8*width*height)]), " ")
	if text == "" {
		return nil
	}
	wrap := ansi.Wrap
	if p.Method == ansi.WcWidth {
		wrap = ansi.WrapWc
	}
	lines := strings.SplitN(wrap(p.Safe(text), width, ""), "\n", height)
	for _, line := range lines { // The last one holds all the rest, and so is cut with an ellipsis.
		rows = append(rows, p.Row(ui.Piece{Text: " " + p.Fit(strings.ReplaceAll(line, "\n", " "), width), Pen: pen}))
	}
	return rows
}
