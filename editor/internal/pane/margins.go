package pane

import (
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/text/layout"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// drawTags names the people on a row after its text, and returns the first for
// whom there is no room, if any.
func (f *frame) drawTags(c *ui.Canvas, row layout.Row, cut bool) *session.Person {
	for i, p := range f.people {
		if !row.Holds(p.at) {
			continue
		}
		tag := f.Safe(" " + p.Name + " ")
		width := f.Method.StringWidth(tag)
		if cut || c.X()+1+width > f.view.columns {
			return &f.people[i].Person
		}
		c.Put(ui.Pen{}, " ", 1)
		c.Put(f.Theme.Person(p.Color).Tag, tag, width)
	}
	return nil
}

// drawEdge marks text that runs on to the right, and people above and below the view.
func (f *frame) drawEdge(c *ui.Canvas, y int, cut bool) {
	v := f.view
	edge := v.width - v.gutter
	var away []ui.Piece
	for _, p := range f.people {
		tag, row := f.Theme.Person(p.Color).Tag, v.shown[y]
		if y == 0 && p.at < row.Start {
			away = append(away, ui.Piece{Text: "↑", Pen: tag}, ui.Piece{Text: p.Name, Pen: tag})
		} else if y == len(v.shown)-1 && p.at >= row.End && !row.Holds(p.at) {
			away = append(away, ui.Piece{Text: "↓", Pen: tag}, ui.Piece{Text: p.Name, Pen: tag})
		}
	}
	for len(away) > 1 && (cut || c.X()+1+f.Measure(away...) > edge) {
		away = away[:max(len(away)-2, 1)]
	}
	if away == nil && cut {
		away = []ui.Piece{{Text: "›", Pen: f.Theme.Dim}}
	}
	if start := edge - f.Measure(away...); away != nil && c.X() <= start {
		c.PadTo(start, ui.Pen{})
		for _, p := range away {
			c.Put(p.Pen, f.Safe(p.Text), f.Measure(p))
		}
	}
}

// Initial is the first letter of a name, or a digit if an earlier person has that letter.
func Initial(m layout.Metrics, people []session.Person, p session.Person) string {
	first := func(p session.Person) string { return strings.ToLower(m.Head(p.Name, 1, "")) }
	letter := first(p)
	if letter == "" || slices.ContainsFunc(people, func(o session.Person) bool { return o.Site < p.Site && first(o) == letter }) {
		return fmt.Sprint(p.Site % 10)
	}
	return letter
}
