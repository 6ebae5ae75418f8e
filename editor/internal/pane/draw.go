package pane

import (
	"slices"
	"sort"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/text/layout"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// Highlighter returns the highlights in and around a short range of a document that is on the screen.
type Highlighter func(theme *ui.Theme, d *doc.Doc, from, to buffer.Offset) []Highlight

// Highlight is a pen that is laid over a range of text. Later ones lie on top.
type Highlight struct {
	From, To buffer.Offset
	Pen      ui.Pen
}

// peerCaret is another person's caret.
type peerCaret struct {
	session.Person
	at buffer.Offset
}

// frame is what drawing a pane needs, worked out once.
type frame struct {
	ui.Painter
	pane       *Pane
	view       *Viewport
	text       *buffer.Buffer
	caretLine  int
	highlights []Highlight
	people     []peerCaret // These are sorted by position.

	class    ui.Pen // This is the syntax colour of the text up to classEnd.
	classEnd buffer.Offset
}

// Draw returns the rows of a settled pane, and the cursor if it is in view.
func (p *Pane) Draw(paint ui.Painter) (rows []string, cursor *tea.Cursor) {
	f := frame{Painter: paint, pane: p, view: p.view, text: p.Text(), caretLine: p.Text().LineOf(p.Cursor())}
	for _, person := range p.doc.Here() {
		from, to := edit.Range(f.text, person.Selection)
		f.highlights = append(f.highlights, Highlight{from, to, f.Theme.Person(person.Color).Selection})
		if many, ok := p.doc.Session().(session.Carets); ok {
			pens := f.Theme.Person(person.Color)
			f.highlightMany(many.CaretsOf(person.Site), person.Selection, pens.Selection, pens.Caret)
		}
		f.people = append(f.people, peerCaret{person, f.text.ToView(person.Selection.Caret)})
	}
	slices.SortStableFunc(f.people, func(a, b peerCaret) int { return int(a.at - b.at) })
	for _, s := range f.visibleRanges() {
		for _, highlighter := range p.view.config.Highlighters {
			f.highlights = append(f.highlights, highlighter(f.Theme, p.doc, s[0], s[1])...)
		}
	}
	f.highlightSelections()
	for _, person := range f.people {
		f.highlights = append(f.highlights, Highlight{person.at, person.at + 1, f.Theme.Person(person.Color).Caret})
	}
	return p.withInset(paint, p.view.cache.draw(&f), p.cursor())
}

func (p *Pane) cursor() *tea.Cursor {
	v, at := p.view, p.Cursor()
	y := slices.IndexFunc(v.shown, func(row layout.Row) bool { return row.Holds(at) })
	if y < 0 {
		return nil
	}
	x, room := v.layout.Column(v.shown[y], at)-v.left, v.width-v.gutter
	if v.detached && (x < 0 || x >= room) {
		return nil
	}
	cursor := tea.NewCursor(v.gutter+min(x, room-1), y) // A glyph may be wider than the screen.
	if p.overwrite {
		cursor.Shape = tea.CursorUnderline
	}
	return cursor
}

// visibleRanges returns the text that shows: in one piece, or row by row if the lines
// are long and little of them shows.
func (f *frame) visibleRanges() (all [][2]buffer.Offset) {
	v := f.view
	if from, to := v.visible(); to-from < 1<<14 {
		return [][2]buffer.Offset{{from, to}}
	}
	for _, row := range v.shown {
		all = append(all, [2]buffer.Offset{v.layout.OffsetAt(row, v.left), v.layout.OffsetAt(row, v.left+v.columns)})
	}
	return all
}

func (f *frame) highlightSelections() {
	p := f.pane
	if from, to := p.Selected(); from < to {
		f.highlights = append(f.highlights, Highlight{from, to, f.Theme.Selection})
	} else if at, partner, ok := motion.Bracket(f.text, from, edit.BracketReach, p.colors.Quoted); ok {
		f.highlights = append(f.highlights, Highlight{at, at + 1, f.Theme.Bracket}, Highlight{partner, partner + 1, f.Theme.Bracket})
	}
	if sels := p.Selections(); len(sels) > 1 {
		f.highlightMany(sels, p.Main(), f.Theme.Selection, f.Theme.Caret)
	}
}

// highlightMany marks those of some ordered selections that show, but for one.
func (f *frame) highlightMany(sels []buffer.Selection, but buffer.Selection, selection, caret ui.Pen) {
	if len(sels) == 0 {
		return
	}
	for _, s := range f.visibleRanges() {
		first := sort.Search(len(sels), func(i int) bool { return f.text.ToView(max(sels[i].Anchor, sels[i].Caret)) >= s[0] })
		for _, sel := range sels[first:] {
			from, to := edit.Range(f.text, sel)
			if from > s[1] {
				break
			}
			if at := f.text.ToView(sel.Caret); sel != but {
				f.highlights = append(f.highlights, Highlight{from, to, selection}, Highlight{at, at + 1, caret})
			}
		}
	}
}

func (f *frame) penAt(g layout.Glyph, highlights []Highlight) ui.Pen {
	if g.At >= f.classEnd {
		class, end := f.pane.colors.At(g.At)
		f.class, f.classEnd = f.Theme.Classes[class], end
	}
	pen := f.class
	if g.StandIn {
		pen = f.Theme.StandIn
	} else if g.Text == "" {
		pen = ui.Pen{}
	}
	for _, t := range highlights {
		if t.From < max(g.End(), g.At+1) && g.At < t.To {
			pen = pen.Under(t.Pen)
		}
	}
	return pen
}

func (f *frame) highlightsOn(row layout.Row) (highlights []Highlight) {
	for _, t := range f.highlights {
		if t.To > max(row.Start, t.From) && t.From <= row.End {
			highlights = append(highlights, t)
		}
	}
	return highlights
}

// drawText draws a row without its gutter. It also returns a person for whose name there was no room, if any.
func (f *frame) drawText(y int, row layout.Row, highlights []Highlight) (string, *session.Person) {
	v := f.view
	c := f.Canvas()
	edge, cut := v.width-v.gutter, false
	for g := range v.layout.Glyphs(row, v.left) {
		x := g.Col - v.left
		pen := f.penAt(g, highlights)
		if g.Text == "" { // A caret or a selected line break may show at the end of the row.
			if row.Last && x >= 0 && x < edge && pen != (ui.Pen{}) {
				c.Put(pen, " ", 1)
			}
			break
		}
		cut = x+g.Width > v.columns && (!v.wrap || x+g.Width != edge)
		if cut {
			break
		}
		if x < 0 {
			c.PadTo(x+g.Width, pen)
		} else {
			c.Put(pen, g.Text, g.Width)
		}
	}
	untagged := f.drawTags(&c, row, cut)
	f.drawEdge(&c, y, cut)
	return c.String(), untagged
}
