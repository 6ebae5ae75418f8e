package editor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/layout"
	"tted/editor/internal/motion"
)

// mark is a pen laid over a stretch of text. Later marks lie on top.
type mark struct {
	from, to buffer.Offset
	pen      pen
}

// presence is another person's caret.
type presence struct {
	Person
	at buffer.Offset
}

// textFrame is what drawing the text area needs, worked out once.
type textFrame struct {
	*model
	caretLine int
	marks     []mark
	people    []presence // from the start of the text to its end

	class    pen // of the text up to classEnd
	classEnd buffer.Offset
}

func (m *model) drawText() (rows []string, cursor *tea.Cursor) {
	f := textFrame{model: m, caretLine: m.text.LineOf(m.at())}
	for _, p := range m.others() {
		from, to := rangeOf(m.text, p.Selection)
		f.marks = append(f.marks, mark{from, to, m.theme.look(p).selection})
		f.people = append(f.people, presence{p, m.text.ToView(p.Selection.Caret)})
	}
	slices.SortStableFunc(f.people, func(a, b presence) int { return int(a.at - b.at) })
	f.markMatches()
	from, to := m.selected()
	if from < to {
		f.marks = append(f.marks, mark{from, to, m.theme.selection})
	} else if at, partner, ok := motion.Bracket(m.text, from, bracketShown, m.quoted); ok {
		f.marks = append(f.marks, mark{at, at + 1, m.theme.bracket}, mark{partner, partner + 1, m.theme.bracket})
	}
	for _, p := range f.people {
		f.marks = append(f.marks, mark{p.at, p.at + 1, m.theme.look(p.Person).caret})
	}
	rows = make([]string, m.view.rows)
	for y, row := range m.view.shown {
		rows[y] = f.drawRow(y, row)
	}
	return rows, m.cursor()
}

// cursor returns nil if the caret has been scrolled out of view.
func (m *model) cursor() *tea.Cursor {
	v, at := &m.view, m.at()
	y := slices.IndexFunc(v.shown, func(row layout.Row) bool { return row.Holds(at) })
	if y < 0 {
		return nil
	}
	x, room := m.layout.Column(v.shown[y], at)-v.left, v.size.Width-v.gutter
	if v.detached && (x < 0 || x >= room) {
		return nil
	}
	return tea.NewCursor(v.gutter+min(x, room-1), y) // a glyph may be wider than the screen
}

func (f *textFrame) markMatches() {
	if !f.find.shown || f.find.pattern == nil {
		return
	}
	add := func(from, to buffer.Offset) {
		for _, match := range f.matchesNear(from, to) {
			f.marks = append(f.marks, mark{match.From, match.To, f.theme.match})
		}
	}
	if from, to := f.visible(); to-from < 1<<14 {
		add(from, to)
		return
	}
	for _, row := range f.view.shown { // long lines, of which little shows
		add(f.layout.OffsetAt(row, f.view.left), f.layout.OffsetAt(row, f.view.left+f.view.columns))
	}
}

func (f *textFrame) penAt(g layout.Glyph, marks []mark) pen {
	if g.At >= f.classEnd {
		class, end := f.colors.At(f.text, g.At)
		f.class, f.classEnd = f.theme.classes[class], end
	}
	p := f.class
	if g.StandIn {
		p = f.theme.standIn
	} else if g.Text == "" {
		p = pen{}
	}
	for _, m := range marks {
		if m.from < max(g.End(), g.At+1) && g.At < m.to {
			p = p.under(m.pen)
		}
	}
	return p
}

func (f *textFrame) drawRow(y int, row layout.Row) string {
	v := &f.view
	marks := slices.DeleteFunc(slices.Clone(f.marks), func(m mark) bool { return m.to <= max(row.Start, m.from) || m.from > row.End })
	c := canvas{theme: f.theme}
	edge, cut := v.size.Width-v.gutter, false
	for g := range f.layout.Glyphs(row, v.left) {
		x := g.Col - v.left
		p := f.penAt(g, marks)
		if g.Text == "" { // the row's end, where a caret or a selected line break shows
			if row.Last && x >= 0 && x < edge && p != (pen{}) {
				c.put(p, " ", 1)
			}
			break
		}
		if cut = x+g.Width > v.columns && (!v.wrap || x+g.Width != edge); cut {
			break
		}
		if x < 0 {
			c.padTo(x+g.Width, p)
		} else {
			c.put(p, g.Text, g.Width)
		}
	}
	var here []presence
	for _, p := range f.people {
		if row.Holds(p.at) {
			here = append(here, p)
		}
	}
	untagged := f.drawTags(&c, here, cut)
	f.drawEdge(&c, y, cut)
	return f.drawGutter(row, untagged) + c.String()
}

// drawTags names the people on a row after its text, and returns those for whom
// there is no room.
func (f *textFrame) drawTags(c *canvas, here []presence, cut bool) []presence {
	for i, p := range here {
		tag := f.metrics().Safe(" " + p.Name + " ")
		width := f.method.StringWidth(tag)
		if cut || c.x+1+width > f.view.columns {
			return here[i:]
		}
		c.put(pen{}, " ", 1)
		c.put(f.theme.look(p.Person).tag, tag, width)
	}
	return nil
}

// drawEdge marks text that runs on to the right, and people above and below the view.
func (f *textFrame) drawEdge(c *canvas, y int, cut bool) {
	v := &f.view
	edge := v.size.Width - v.gutter
	var away []piece
	for _, p := range f.people {
		if tag := f.theme.look(p.Person).tag; y == 0 && p.at < v.shown[0].Start {
			away = append(away, piece{"↑", tag}, piece{p.Name, tag})
		} else if last := v.shown[y]; y == len(v.shown)-1 && p.at >= last.End && !last.Holds(p.at) {
			away = append(away, piece{"↓", tag}, piece{p.Name, tag})
		}
	}
	for len(away) > 1 && (cut || c.x+1+f.width(away...) > edge) {
		away = away[:max(len(away)-2, 1)]
	}
	if away == nil && cut {
		away = []piece{{"›", f.theme.dim}}
	}
	if start := edge - f.width(away...); away != nil && c.x <= start {
		c.padTo(start, pen{})
		for _, p := range away {
			c.put(p.pen, f.metrics().Safe(p.text), f.width(p))
		}
	}
}

// drawGutter shows who last changed the line, and its number or, in place of
// that, a name for which the row had no room.
func (f *textFrame) drawGutter(row layout.Row, untagged []presence) string {
	width := f.view.gutter
	if width == 0 {
		return ""
	}
	c := canvas{theme: f.theme}
	if author, ok := f.authorMark(row.Line); ok {
		c.put(author.pen, author.text, 1)
	}
	label := piece{pen: f.theme.dim}
	switch {
	case len(untagged) > 0:
		label = piece{f.metrics().Head(untagged[0].Name, width-2, ""), f.theme.look(untagged[0].Person).tag}
	case row.First:
		if label.text = strconv.Itoa(row.Line + 1); row.Line == f.caretLine {
			label.pen = pen{}
		}
	}
	labelWidth := f.method.StringWidth(label.text)
	c.padTo(width-1-labelWidth, pen{})
	c.put(label.pen, label.text, labelWidth)
	if f.view.left > 0 && row.End > row.Start {
		c.put(f.theme.dim, "‹", 1)
	}
	c.padTo(width, pen{})
	return c.String()
}

// authorMark is a bar in the author's colour or, with no colours, their letter.
func (m *model) authorMark(line int) (piece, bool) {
	site, ok := m.text.Author(line)
	if !ok {
		return piece{}, false
	}
	i := slices.IndexFunc(m.status.People, func(p Person) bool { return p.Site == site })
	switch {
	case i < 0: // another program, or someone long gone
		return piece{"┊", m.theme.dim}, true
	case m.theme.plain:
		return piece{m.initial(m.status.People[i]), pen{}}, true
	}
	return piece{"▎", m.theme.look(m.status.People[i]).ink}, true
}

// initial is the first letter of a name, or a digit if an earlier person has that letter.
func (m *model) initial(p Person) string {
	first := func(p Person) string { return strings.ToLower(m.metrics().Head(p.Name, 1, "")) }
	letter := first(p)
	if letter == "" || slices.ContainsFunc(m.status.People, func(o Person) bool { return o.Site < p.Site && first(o) == letter }) {
		return fmt.Sprint(p.Site % 10)
	}
	return letter
}
