package symbols

import (
	"strconv"
	"strings"

	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
)

const maxDepth = 8

// outline lists what the file declares, starting on the last symbol that is not below the caret.
func (f finder) outline(p *pane.Pane) {
	f.client.AwaitList(p, api.Request{Kind: api.Outline}, "reading the outline", func(answer api.Answer) {
		if len(answer.Symbols) == 0 {
			f.ui.Decline("this file has no symbols")
			return
		}
		rows := make([]language.Row, len(answer.Symbols))
		chosen, caretLine := 0, p.Text().LineOf(p.Caret())+1
		for i, symbol := range answer.Symbols {
			rows[i] = outlineRow(symbol)
			if symbol.Place.Line <= caretLine {
				chosen = i
			}
		}
		title := ui.When(answer.Cut, "the first ") + ui.Count(len(rows), "symbol", "symbols") + " in " + p.Doc().Name()
		f.client.OpenPlaces(title, rows, chosen)
	})
}

func outlineRow(s api.Symbol) language.Row {
	return language.Row{Place: s.Place, Words: s.Name, Draw: func(p ui.Painter) (left, right []ui.Piece) {
		indent := strings.Repeat("  ", min(max(s.Depth, 0), maxDepth))
		left = []ui.Piece{{Text: indent + s.Name}, {Text: "  " + s.Detail, Pen: p.Theme.Dim}}
		return left, []ui.Piece{{Text: " " + p.Fit(s.Kind, p.Width/4) + " " + strconv.Itoa(s.Place.Line) + " ", Pen: p.Theme.Dim}}
	}}
}
