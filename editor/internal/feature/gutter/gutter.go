// Package gutter provides the standard gutters: marks for clashes, and line numbers.
package gutter

import (
	"slices"
	"strconv"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
)

// Register adds the gutters. A clash wins over the signs of other features.
func Register(e *feature.Editor) {
	e.Panes.Gutters = slices.Insert(e.Panes.Gutters, 0, pane.Gutter{Column: pane.SignColumn, Width: oneCell, Draw: clash})
	e.Panes.Gutters = append(e.Panes.Gutters,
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
