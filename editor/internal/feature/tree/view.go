package tree

import (
	"slices"
	"strings"

	widget "charm.land/bubbles/v2/tree"
	"charm.land/lipgloss/v2"
	ltree "charm.land/lipgloss/v2/tree"

	"tted/editor/internal/text/syntax"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
)

const (
	indentWidth = 2  // A level of folders takes this many columns, and so does a folder's arrow.
	minLabel    = 12 // Indenting leaves this many columns for a name and its marks.
)

// frame is all that the tree's rows depend on, besides their lines.
type frame struct {
	paint         ui.Painter // Its width leaves out the divider.
	height        int        // This leaves out the title.
	title, remark string
	focused       bool
}

// line is all that one row depends on.
type line struct {
	entry
	open, current, chosen, unsaved bool
	change                         api.Kind
	people                         [3]tag
	numPeople                      int
}

// tag is a person's name and the number of their colour.
type tag struct {
	name  string
	color int
}

func (l *line) addPerson(p session.Person) {
	if l.numPeople < len(l.people) {
		l.people[l.numPeople] = tag{p.Name, p.Color}
		l.numPeople++
	}
}

// view draws with Bubbles' tree. That widget renders every node that it holds, several times
// for each change. So it is given only the rows on the screen, and only when they change.
type view struct {
	frame frame
	lines []line
	rows  []string
}

// draw returns the title and the rows below it, each with the divider at its end.
func (v *view) draw(f frame, lines []line) []string {
	if f == v.frame && slices.Equal(lines, v.lines) {
		return v.rows
	}
	p, theme := f.paint, f.paint.Theme
	titlePen, borderPen, border := theme.Dim, theme.Border, lipgloss.NormalBorder()
	if f.focused {
		titlePen, borderPen, border = theme.Accent, theme.Accent, lipgloss.ThickBorder()
	}
	rows := []string{p.Spread(ui.Pen{}, []ui.Piece{{Text: " " + f.title, Pen: titlePen}}, []ui.Piece{{Text: closer, Pen: titlePen}})}
	if len(lines) == 0 {
		rows = append(rows, p.Row(ui.Piece{Text: " " + f.remark, Pen: theme.Dim}))
	} else {
		rows = append(rows, render(p, lines)...)
	}
	rows = append(rows, make([]string, f.height)...)[:f.height+1]
	divider := p.Narrowed(1).Row(ui.Piece{Text: border.Left, Pen: borderPen})
	for y, row := range rows {
		rows[y] = p.Pad(row) + divider
	}
	v.frame, v.lines, v.rows = f, lines, rows
	return rows
}

// render has the widget draw some lines. Blank nodes stand in for the folders that have scrolled off the top.
func render(p ui.Painter, lines []line) []string {
	depths := fitDepths(lines, max((p.Width-minLabel)/indentWidth-1, 0))
	parents := []*widget.Node{widget.Root(" ")}
	for range depths[0] {
		folder := widget.Root(" ")
		parents[len(parents)-1].Child(folder)
		parents = append(parents, folder)
	}
	above := len(parents)
	for i, l := range lines {
		depth := min(depths[i], len(parents)-1)
		parents = parents[:depth+1]
		label := l.label(p.Narrowed(max(p.Width-(depth+1)*indentWidth, 1)))
		if !l.folder {
			parents[depth].Child(strings.Repeat(" ", indentWidth) + label)
			continue
		}
		folder := widget.Root(label)
		if !l.open {
			folder.Close()
		}
		parents[depth].Child(folder)
		parents = append(parents, folder)
	}

	// The widget wraps a row that is too wide in graphemes, which the terminal may not count, so it gets room to spare.
	model := widget.New(nil, 2*p.Width, above+len(lines))
	model.SetShowHelp(false)
	model.SetCursorCharacter("")
	model.SetOpenCharacter("▾")
	model.SetClosedCharacter("▸")
	model.SetStyles(widget.Styles{IndenterStyle: p.Theme.Border.Style(), OpenIndicatorStyle: p.Theme.Dim.Style()})
	model.Enumerator(func(ltree.Children, int) string { return "" })
	model.Indenter(func(ltree.Children, int) string { return "│ " })
	model.SetNodes(parents[0])
	return strings.Split(model.View(), "\n")[above:]
}

// fitDepths returns the depths to draw. Deep rows move left together as far as they can, and stop at a limit.
func fitDepths(lines []line, limit int) []int {
	depths := make([]int, len(lines))
	for i, l := range lines {
		depths[i] = l.depth
	}
	shift := min(slices.Min(depths), max(slices.Max(depths)-limit, 0))
	for i := range depths {
		depths[i] = min(depths[i]-shift, limit)
	}
	return depths
}

// label returns the name, with the marks at its right. People's names shrink to initials if room is short.
func (l line) label(p ui.Painter) string {
	var base ui.Pen
	name := ui.Piece{Text: l.name()}
	if l.chosen {
		base = p.Theme.Selection
	} else if l.current {
		name.Pen = p.Theme.Accent
	}
	left := []ui.Piece{name}
	if l.empty {
		left = append(left, ui.Piece{Text: " (empty)", Pen: p.Theme.Dim})
	}
	marks := l.marks(p, p.Width)
	if p.Measure(left...)+p.Measure(marks...) > p.Width {
		marks = l.marks(p, 2)
	}
	return p.Spread(base, left, marks)
}

func (l line) marks(p ui.Painter, nameWidth int) (marks []ui.Piece) {
	space := ui.Piece{Text: " "}
	for _, person := range l.people[:l.numPeople] {
		marks = append(marks, space, ui.Piece{Text: p.Head(person.name, nameWidth, ""), Pen: p.Theme.Person(person.color).Tag})
	}
	if l.unsaved || l.change != 0 {
		marks = append(marks, space)
	}
	if l.unsaved {
		marks = append(marks, ui.Piece{Text: "*", Pen: p.Theme.Strong})
	}
	if l.change == api.Added {
		marks = append(marks, ui.Piece{Text: "+", Pen: p.Theme.Classes[syntax.Added]})
	} else if l.change != 0 {
		marks = append(marks, ui.Piece{Text: "~", Pen: p.Theme.Warning.Sign})
	}
	return marks
}
