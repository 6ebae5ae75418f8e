// Package gutter provides the standard gutters: marks for clashes and authors, and line numbers.
package gutter

import (
	"slices"
	"strconv"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// Register adds the gutters. A clash wins over the signs of other features, and those over an author's.
func Register(e *feature.Editor) {
	e.Panes.Gutters = slices.Insert(e.Panes.Gutters, 0, pane.Gutter{Column: pane.SignColumn, Width: oneCell, Draw: clash})
	e.Panes.Gutters = append(e.Panes.Gutters,
		pane.Gutter{Column: pane.SignColumn, Width: oneCell, Draw: author},
		pane.Gutter{Column: pane.NumberColumn, Width: numberWidth, Draw: untaggedName},
		pane.Gutter{Column: pane.NumberColumn, Width: numberWidth, Draw: lineNumber},
	)
}

func oneCell(*doc.Doc) int { return 1 }

func numberWidth(d *doc.Doc) int { return max(len(strconv.Itoa(d.Text().Lines())), 3) }

// clash marks the lines for which the file on disk has another version. If they were
// deleted here, it marks the line where they stood.
func clash(p ui.Painter, cell pane.GutterCell) ui.Piece {
	text := cell.Doc.Text()
	for _, c := range cell.Doc.Status().Clashes {
		from, to := edit.Range(text, c.Live)
		if text.LineOf(from) <= cell.Line && cell.Line <= text.LineOf(max(to-1, from)) {
			return ui.Piece{Text: "!", Pen: p.Theme.Warn}
		}
	}
	return ui.Piece{}
}

// author is a bar in the colour of whoever last changed the line or, without colours, their letter.
func author(p ui.Painter, cell pane.GutterCell) ui.Piece {
	site, changed := cell.Doc.Text().Author(cell.Line)
	if !changed {
		return ui.Piece{}
	}
	people := cell.Doc.Status().People
	i := slices.IndexFunc(people, func(person session.Person) bool { return person.Site == site })
	switch {
	case i < 0: // The author is another program, or someone who left long ago.
		return ui.Piece{Text: "┊", Pen: p.Theme.Dim}
	case p.Theme.Plain:
		return ui.Piece{Text: pane.Initial(p.Metrics, people, people[i])}
	}
	return ui.Piece{Text: "▎", Pen: p.Theme.Person(people[i].Color).Mark}
}

// untaggedName names a person for whose tag the row has no room.
func untaggedName(p ui.Painter, cell pane.GutterCell) ui.Piece {
	if cell.Untagged == nil {
		return ui.Piece{}
	}
	return ui.Piece{Text: cell.Untagged.Name, Pen: p.Theme.Person(cell.Untagged.Color).Tag}
}

func lineNumber(p ui.Painter, cell pane.GutterCell) ui.Piece {
	if !cell.First {
		return ui.Piece{}
	}
	number := ui.Piece{Text: strconv.Itoa(cell.Line + 1)}
	if !cell.CaretLine {
		number.Pen = p.Theme.Dim
	}
	return number
}
