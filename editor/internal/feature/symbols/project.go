package symbols

import (
	"time"

	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
)

// debounce is how long typing must rest before the server is asked.
const debounce = 80 * time.Millisecond

// search is a ui.Source of the project's symbols. The servers match them against the query.
type search struct {
	*language.PlaceList // It holds the latest answer.
	finder

	path     string
	list     *ui.List
	pending  *language.Pending
	changes  int  // This counts the changes to the query.
	outdated bool // The rows are for an earlier query.
}

func (f finder) searchProject(p *pane.Pane) {
	path, _ := f.client.Path(p.Doc()) // Its server's symbols come first, if it has one.
	f.client.WithTrust(func() {
		s := &search{finder: f, path: path}
		s.Changed("")
		s.list = f.client.OpenList("Symbol", s)
	}, func() {})
}

func (s *search) Title() string {
	if s.outdated {
		return "searching…"
	}
	return s.PlaceList.Title()
}

func (s *search) Changed(query string) {
	s.pending.Cancel()
	s.changes++
	s.outdated = query != ""
	if query == "" {
		s.PlaceList = s.client.NewPlaceList("Search the project's symbols", nil)
		return
	}
	changes := s.changes
	s.ui.Loop().After(debounce, func() {
		if s.changes == changes && s.ui.Dialog() == s.list {
			s.pending = s.client.Send(nil, api.Request{Kind: api.ProjectSymbols, Path: s.path, Text: query}, s.take)
		}
	})
}

func (s *search) take(answer api.Answer, err error) {
	var rows, external []language.Row
	for _, symbol := range answer.Symbols {
		if symbol.Place.External {
			external = append(external, projectRow(symbol))
		} else {
			rows = append(rows, projectRow(symbol))
		}
	}
	rows = append(rows, external...) // A server may rank the libraries' symbols among the project's.
	title := ui.When(answer.Cut, "the first ") + ui.Count(len(rows), "symbol", "symbols")
	title += ui.When(answer.Incomplete, "; a server did not answer")
	if err != nil {
		title = err.Error()
	}
	s.PlaceList, s.outdated = s.client.NewPlaceList(title, rows), false
}

// Pending makes the keys that need a row wait for the answer.
func (s *search) Pending(int) bool { return s.outdated }

func (s *search) Accept(i int) {
	if !s.outdated {
		s.PlaceList.Accept(i)
	}
}

func (s *search) Cancel() {
	s.pending.Cancel()
	s.PlaceList.Cancel()
}

func projectRow(s api.Symbol) language.Row {
	return language.Row{Place: s.Place, Draw: func(p ui.Painter) (left, right []ui.Piece) {
		return []ui.Piece{{Text: s.Name}, {Text: "  " + s.Kind, Pen: p.Theme.Dim}}, []ui.Piece{{Text: " "}, language.Where(p, s.Place)}
	}}
}
