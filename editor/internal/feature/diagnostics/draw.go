package diagnostics

import (
	"fmt"
	"slices"

	"tted/buffer"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/text/safe"
)

// maxMessage is how many characters of a message go on one row.
const maxMessage = 400

func oneLine(message string) string { return safe.Line(message, maxMessage) }

// sign has a shape for each severity, so that they differ without colours too.
func sign(theme *ui.Theme, severity api.Severity) ui.Piece {
	switch severity {
	case api.Error:
		return ui.Piece{Text: "●", Pen: theme.Error.Sign}
	case api.Warning:
		return ui.Piece{Text: "▲", Pen: theme.Warning.Sign}
	default:
		return ui.Piece{Text: "·", Pen: theme.Dim}
	}
}

func (s *Problems) drawSign(p ui.Painter, cell pane.GutterCell) ui.Piece {
	if len(s.open) == 0 || !cell.First {
		return ui.Piece{}
	}
	found := s.onLine(cell.Doc, cell.Line)
	if len(found) == 0 {
		return ui.Piece{}
	}
	return sign(p.Theme, found[0].Severity)
}

// underlines marks the text of all but hints, with errors on top. One of several lines is
// marked on its first only, so that a whole function is never underlined.
func (s *Problems) underlines(theme *ui.Theme, d *doc.Doc, from, to buffer.Offset) (all []pane.Highlight) {
	var errors []pane.Highlight
	for _, each := range s.spans(d) {
		if each.from > to {
			break
		}
		if each.to < from || each.Severity == api.Hint {
			continue
		}
		end := max(min(each.to, d.Text().LineEnd(each.line)), each.from+1)
		switch each.Severity {
		case api.Error:
			errors = append(errors, pane.Highlight{From: each.from, To: end, Pen: theme.Error.Underline})
		case api.Warning:
			all = append(all, pane.Highlight{From: each.from, To: end, Pen: theme.Warning.Underline})
		default:
			all = append(all, pane.Highlight{From: each.from, To: end, Pen: theme.Link})
		}
	}
	return append(all, errors...)
}

// message returns the diagnostic at the caret, or else the worst on its line. It gives way
// to whatever else the last row has to tell.
func (s *Problems) message(theme *ui.Theme, d *doc.Doc) ui.Piece {
	e := s.editor
	if len(s.open) == 0 || e.UI.Message().Text != "" || e.Panel.Focused() || d.Status().Warning != "" {
		return ui.Piece{}
	}
	caret := e.Navigator.Pane().Caret()
	found := s.onLine(d, d.Text().LineOf(caret))
	if len(found) == 0 {
		return ui.Piece{}
	}
	chosen := found[max(slices.IndexFunc(found, func(each span) bool { return each.from <= caret && caret <= each.to }), 0)]
	piece := sign(theme, chosen.Severity)
	piece.Text += " " + oneLine(chosen.Message) + ui.When(len(found) > 1, fmt.Sprintf(" (+%d)", len(found)-1))
	return piece
}

// notes counts the errors and warnings of the whole project.
func (s *Problems) notes(theme *ui.Theme, _ *doc.Doc) (notes []ui.Segment) {
	if n := s.counts[api.Error]; n > 0 {
		notes = append(notes, ui.Segment{Rank: ui.RankResult, Piece: ui.Piece{Text: " " + ui.Count(n, "error", "errors") + " ", Pen: theme.Bad}})
	}
	if n := s.counts[api.Warning]; n > 0 {
		notes = append(notes, ui.Segment{Rank: ui.RankDetail, Piece: ui.Piece{Text: ui.Count(n, "warning", "warnings"), Pen: theme.Strong}})
	}
	return notes
}
