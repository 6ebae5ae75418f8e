package changes

import (
	"slices"
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/changes/api"
	"tted/internal/session"
	"tted/ttf"
)

// signs has a shape for each kind, so that they differ without colours too.
var signs = [...]string{api.Added: "+", api.Changed: "~", api.Deleted: "▔"}

const (
	deletedBelow = "▁"
	diskInitial  = "*"
)

func (t *tracker) registerGutters() {
	oneCell := func(*doc.Doc) int { return 1 }
	initialWidth := func(*doc.Doc) int {
		if t.Panes.Plain {
			return 1
		}
		return 0
	}
	t.Panes.Gutters = append(t.Panes.Gutters,
		pane.Gutter{Column: pane.SignColumn, Width: oneCell, Draw: t.drawSign, Spills: true},
		pane.Gutter{Column: pane.AuthorColumn, Width: initialWidth, Draw: t.drawInitial},
	)
}

// markOn returns the sign for a row and its author, or no sign. For a file with no diff,
// it goes by who has edited the line since the file was opened.
func (t *tracker) markOn(cell pane.GutterCell) (sign string, author api.Author) {
	d, f := cell.Doc, t.fileOf(cell.Doc)
	if !f.hasDiff() {
		site, changed := d.Text().Author(cell.Line)
		if !changed {
			return "", author
		}
		if author = authorAt(d, site); author.Disk {
			return "┊", author
		}
		return "▎", author
	}
	var kind api.Kind
	if f.list != nil {
		if index, s := f.list.on(cell.Line); index >= 0 {
			kind, author = f.list.marks[index].kind, *f.list.marks[index].author
			if s.below && cell.Last {
				sign = deletedBelow
			} else if kind != api.Deleted || cell.First && !s.below {
				sign = signs[kind]
			}
		}
	}
	if kind == 0 || kind == api.Deleted {
		if own := f.recent.on(cell.Line); own != 0 && (own != api.Deleted || kind == 0 && cell.First) {
			sign, author = signs[own], authorAt(d, d.Session().Site())
			author.Disk = false
		}
	}
	return sign, author
}

// authorAt takes someone who left long ago for another program.
func authorAt(d *doc.Doc, site ttf.Site) api.Author {
	for _, person := range d.Status().People {
		if person.Site == site {
			return api.Author{Name: person.Name, Color: person.Color}
		}
	}
	return api.Author{Name: api.DiskName, Disk: true}
}

func authorPen(theme *ui.Theme, author api.Author) ui.Pen {
	if author.Disk {
		return theme.Dim
	}
	return theme.Person(author.Color).Mark
}

func (t *tracker) drawSign(p ui.Painter, cell pane.GutterCell) ui.Piece {
	sign, author := t.markOn(cell)
	return ui.Piece{Text: sign, Pen: authorPen(p.Theme, author)}
}

// drawInitial names the author where there are no colours, as the status line does.
func (t *tracker) drawInitial(p ui.Painter, cell pane.GutterCell) ui.Piece {
	sign, author := t.markOn(cell)
	people := cell.Doc.Status().People
	switch i := slices.IndexFunc(people, func(person session.Person) bool { return person.Name == author.Name }); {
	case sign == "":
		return ui.Piece{}
	case author.Disk:
		return ui.Piece{Text: diskInitial}
	case i >= 0:
		return ui.Piece{Text: pane.Initial(p.Metrics, people, people[i])}
	}
	return ui.Piece{Text: strings.ToLower(p.Head(author.Name, 1, ""))}
}
