package diagnostics

import (
	"cmp"
	"fmt"
	"slices"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/language"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/language/api"
	"tted/internal/session"
	"tted/keymap"
)

// Problems shows the diagnostics, and goes to them.
type Problems struct {
	store
	editor *feature.Editor
}

// Register adds the actions, the gutter, the underlines and the notes.
func Register(e *feature.Editor, client *language.Client) *Problems {
	s := &Problems{store{client: client, tabs: e.Tabs, files: map[string]*report{}, open: map[*doc.Doc]*tracked{}}, e}
	client.OnDiagnostics.Add(s.set)
	client.OnReset.Add(s.clear)
	e.Hooks.Poll.Add(func(session.Events) { s.sync() })

	e.Panes.Gutters = append(e.Panes.Gutters, pane.Gutter{Column: pane.SignColumn, Width: func(*doc.Doc) int { return 1 }, Draw: s.drawSign})
	e.Panes.Highlighters = append(e.Panes.Highlighters, s.underlines)
	e.Hooks.Hint.Add(s.message)
	e.Hooks.Notes.Add(s.notes)

	e.Actions.Add(keymap.NextProblem, func(p *pane.Pane) { s.step(p, true) })
	e.Actions.Add(keymap.PreviousProblem, func(p *pane.Pane) { s.step(p, false) })
	e.Actions.Add(keymap.Problems, s.list, action.OverList)
	return s
}

// OnCaretLine returns the whole messages for the caret's line, the worst first.
func (s *Problems) OnCaretLine(p *pane.Pane) (messages []string) {
	for _, each := range s.onLine(p.Doc(), p.Text().LineOf(p.Caret())) {
		messages = append(messages, each.Severity.String()+": "+each.Message)
	}
	return messages
}

// sayNone tells the user that there is nothing to go to, or why no server is looking.
func (s *Problems) sayNone(p *pane.Pane) {
	s.client.WithTrust(func() {
		if s.client.Running(p.Doc()) != nil {
			s.editor.UI.Decline("no problems found")
		} else {
			s.editor.UI.Decline("no language server has looked at this file yet")
		}
	}, func() {})
}

// step goes to the problem after the caret, or before it, in this file and then in the others.
// It passes over hints as long as there is anything worse.
func (s *Problems) step(p *pane.Pane, forward bool) {
	all := s.inOrder()
	if s.counts[api.Hint] < s.total {
		all = slices.DeleteFunc(all, func(d api.Diagnostic) bool { return d.Severity == api.Hint })
	}
	if len(all) == 0 {
		s.sayNone(p)
		return
	}
	line := p.Text().LineOf(p.Caret())
	caret := api.Place{Line: line + 1, Column: int(p.Caret()-p.Text().LineStart(line)) + 1}
	caret.Path, _ = s.client.Path(p.Doc())
	direction := 1
	if !forward {
		direction = -1
		slices.Reverse(all)
	}
	next := slices.IndexFunc(all, func(d api.Diagnostic) bool { return comparePlaces(d.Place, caret) == direction })
	place := all[max(next, 0)].Place
	place.Range = nil // The line and column are up to date.
	s.client.GoTo(place)
}

// list opens the problems of the whole project, the worst first.
func (s *Problems) list(p *pane.Pane) {
	all := s.inOrder()
	if len(all) == 0 {
		s.sayNone(p)
		return
	}
	slices.SortStableFunc(all, func(a, b api.Diagnostic) int { return cmp.Compare(a.Severity, b.Severity) })
	rows := make([]language.Row, len(all))
	for i, d := range all {
		rows[i] = language.Row{
			Place: d.Place, Words: fmt.Sprintf("%s %s:%d %s", d.Severity, d.Place.Path, d.Place.Line, d.Message),
			Draw: func(p ui.Painter) (left, right []ui.Piece) {
				return []ui.Piece{sign(p.Theme, d.Severity), {Text: " "}, language.Where(p, d.Place), {Text: " " + oneLine(d.Message)}}, nil
			},
		}
	}
	s.client.OpenPlaces(ui.Count(len(rows), "problem", "problems"), rows, 0)
}
