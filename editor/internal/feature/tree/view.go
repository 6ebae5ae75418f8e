package tree

import (
	"math"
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
// for each change. So it is given only the lines on the screen that the last frame did not have.
type view struct {
	frame frame
	lines []line
	rows  []string
	drawn map[line]string // This has the widget's row for each of lines.
}

// draw returns the title and the rows below it, each with the divider at its end.
func (v *view) draw(f frame, lines []line) []string {
	p, theme := f.paint, f.paint.Theme
	fitDepths(lines, max((p.Width-minLabel)/indentWidth-1, 0))
	if f == v.frame && slices.Equal(lines, v.lines) {
		return v.rows
	}
	titlePen, borderPen, border := theme.Dim, theme.Border, lipgloss.NormalBorder()
	if f.focused {
		titlePen, borderPen, border = theme.Accent, theme.Accent, lipgloss.ThickBorder()
	}
	rows := []string{p.Spread(ui.Pen{}, []ui.Piece{{Text: " " + f.title, Pen: titlePen}}, []ui.Piece{{Text: closer, Pen: titlePen}})}
	if len(lines) == 0 {
		rows = append(rows, p.Pad(p.Row(ui.Piece{Text: " " + f.remark, Pen: theme.Dim})))
	}
	v.update(p, lines)
	for _, l := range lines {
		rows = append(rows, v.drawn[l])
	}
	for len(rows) <= f.height {
		rows = append(rows, p.Pad(""))
	}
	divider := p.Narrowed(1).Row(ui.Piece{Text: border.Left, Pen: borderPen})
	for y := range rows {
		rows[y] += divider
	}
	v.frame, v.lines, v.rows = f, lines, rows
	return rows
}

// update makes drawn hold the rows of some lines, and no others.
func (v *view) update(p ui.Painter, lines []line) {
	drawn := make(map[line]string, len(lines))
	var missing []line
	for _, l := range lines {
		if row, ok := v.drawn[l]; ok && p == v.frame.paint {
			drawn[l] = row
		} else {
			missing = append(missing, l)
		}
	}
	if len(missing) > 0 {
		for i, row := range render(p, missing) {
			drawn[missing[i]] = p.Pad(row)
		}
	}
	v.drawn = drawn
}

// render has the widget draw some lines. Blank nodes stand in for the folders above them that are not among them.
func render(p ui.Painter, lines []line) []string {
	parents := []*widget.Node{widget.Root(" ")}
	height := 1
	addFolder := func(label string) {
		folder := widget.Root(label)
		parents[len(parents)-1].Child(folder)
		parents = append(parents, folder)
	}
	positions := make([]int, len(lines))
	for i, l := range lines {
		for len(parents) <= l.depth {
			addFolder(" ")
			height++
		}
		parents = parents[:l.depth+1]
		switch label := l.label(p.Narrowed(max(p.Width-(l.depth+1)*indentWidth, 1))); {
		case !l.folder:
			parents[l.depth].Child(strings.Repeat(" ", indentWidth) + label)
		case l.open:
			addFolder(label)
		default:
			parents[l.depth].Child(widget.Root(label).Close())
		}
		positions[i] = height
		height++
	}

	// The widget wraps a row that is too wide in graphemes, which the terminal may not count, so it gets room to spare.
	model := widget.New(nil, 2*max(p.Width, minLabel), height)
	model.SetShowHelp(false)
	model.SetCursorCharacter("")
	model.SetOpenCharacter("▾")
	model.SetClosedCharacter("▸")
	model.SetStyles(widget.Styles{IndenterStyle: p.Theme.Border.Style(), OpenIndicatorStyle: p.Theme.Dim.Style()})
	model.Enumerator(func(ltree.Children, int) string { return "" })
	model.Indenter(func(ltree.Children, int) string { return "│ " })
	model.SetNodes(parents[0])
	all := strings.Split(model.View(), "\n")
	rows := make([]string, len(lines))
	for i, y := range positions {
		rows[i] = all[y]
	}
	return rows
}

// fitDepths keeps the lines' depths within a limit. They move left together as far as they can.
func fitDepths(lines []line, limit int) {
	least, most := math.MaxInt, 0
	for _, l := range lines {
		least, most = min(least, l.depth), max(most, l.depth)
	}
	shift := min(least, max(most-limit, 0))
	for i := range lines {
		lines[i].depth = min(lines[i].depth-shift, limit)
	}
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
