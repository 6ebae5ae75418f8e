// Package grep owns the search of a whole project: its query, and the lines that
// the host has found so far.
package grep

import (
	"fmt"
	"strings"
	"time"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/internal/session"
	"tted/keymap"
)

// debounce is how long typing must rest before a search starts.
const debounce = 120 * time.Millisecond

// hitBytes is about what a hit takes beside its strings.
const hitBytes = 128

type state uint8

const (
	idle       state = iota
	debouncing       // The search starts when typing pauses.
	running
	stopped
)

// Search is the project search.
type Search struct {
	ui        *ui.UI
	workspace session.Workspace
	navigator *navigate.Navigator

	list    *ui.List
	query   session.Query
	state   state
	changes int // This counts the changes to the query.
	hits    []session.Hit
	files   int
	err     error
}

// Register adds the action that searches the project.
func Register(e *feature.Editor) {
	s := &Search{ui: e.UI, workspace: e.Workspace, navigator: e.Navigator}
	e.Actions.Add(keymap.SearchProject, s.Open, action.OverList)
	e.Hooks.Poll.Add(s.Take)
}

// Open searches for the selection. With none, it runs the last search again, and
// goes to the row that was chosen.
func (s *Search) Open(p *pane.Pane) {
	if !s.navigator.HasProject() {
		return
	}
	chosen := 0
	if s.list != nil {
		chosen = s.list.Chosen()
	}
	if from, to := p.Selected(); from < to && to-from < 200 && p.Text().LineOf(from) == p.Text().LineOf(to) {
		s.query, chosen = session.Query{Text: p.Text().Slice(from, to)}, 0
	}
	s.list = &ui.List{Label: "Search the project", Source: s}
	s.ui.OpenList(s.list)
	s.list.Suggest(s.query.Text)
	s.list.Choose(chosen)
	s.start()
}

func (s *Search) start() {
	mode := map[bool]string{false: "off", true: "ON"}[s.query.Regex]
	s.list.Keys = []ui.KeyHint{{Key: "Enter", Label: "opens"}, {Key: s.ui.Hint(keymap.Regex), Label: "regex " + mode}}
	s.hits, s.files, s.err, s.state = nil, 0, nil, running
	s.ui.Loop().Quota().Note(quota.Hits, 0)
	if s.query.Text == "" {
		s.state = idle
	}
	s.workspace.Search(s.query)
}

// Take takes what the host has found.
func (s *Search) Take(e session.Events) {
	if s.state != running {
		return
	}
	for _, hit := range e.Hits {
		if err := s.ui.Loop().Quota().Grow(quota.Hits, hitBytes+len(hit.Path)+len(hit.Text)); err != nil {
			s.stop()
			s.state, s.err = idle, fmt.Errorf("more would be %w", err)
			return
		}
		if len(s.hits) == 0 || s.hits[len(s.hits)-1].Path != hit.Path {
			s.files++
		}
		s.hits = append(s.hits, hit)
	}
	if e.SearchEnded {
		s.state, s.err = idle, e.SearchErr
	}
}

// Changed takes what is typed. It and the methods below make a ui.Source.
func (s *Search) Changed(text string) {
	s.query.Text, s.state = text, debouncing
	s.changes++
	changes := s.changes
	s.ui.Loop().After(debounce, func() {
		if s.changes == changes && s.state == debouncing {
			s.start()
		}
	})
}

// Title says how the search stands.
func (s *Search) Title() string {
	found := ui.Count(len(s.hits), "line", "lines") + " in " + ui.Count(s.files, "file", "files")
	switch {
	case s.query.Text == "":
		return "Search the project"
	case s.state == debouncing:
		return "searching…"
	case s.state == running:
		return fmt.Sprintf("%s so far; %s stops", found, s.ui.Hint(keymap.Close))
	case s.state == stopped:
		return found + "; stopped"
	case s.err != nil:
		return ui.When(len(s.hits) > 0, found+"; ") + s.err.Error()
	case len(s.hits) == 0:
		return "no match"
	}
	return found
}

// Len counts the lines found.
func (s *Search) Len() int { return len(s.hits) }

// Row returns a line after its place, with the match marked and in view.
func (s *Search) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	hit := s.hits[i]
	place := ui.Piece{Text: fmt.Sprintf("%s:%d  ", p.Tail(hit.Path, p.Width*2/5), hit.Line), Pen: p.Theme.Dim}
	line := []rune(strings.ReplaceAll(hit.Text, "\t", " "))
	from := min(max(hit.Column-1-hit.Skipped, 0), len(line))
	to := from + min(max(hit.Len, 0), len(line)-from)
	before := strings.TrimLeft(string(line[:from]), " ")
	if room := (p.Width - p.Measure(place)) * 2 / 3; p.Measure(place, ui.Piece{Text: before + string(line[from:])}) > p.Width {
		before = p.Tail(before, room)
	}
	return []ui.Piece{place, {Text: before}, {Text: string(line[from:to]), Pen: p.Theme.Found}, {Text: string(line[to:])}}, nil
}

// Accept opens a line's file at the match.
func (s *Search) Accept(i int) {
	if s.state == debouncing {
		s.start()
	}
	if i >= len(s.hits) {
		return
	}
	hit := s.hits[i]
	s.stop()
	s.ui.Show(nil)
	s.navigator.GoToHit(hit)
}

func (s *Search) stop() {
	if s.state == running || s.state == debouncing {
		s.state = stopped
		s.workspace.Search(session.Query{})
	}
}

// Cancel stops a search that has something to show, and otherwise closes the list.
func (s *Search) Cancel() {
	if s.state != running || len(s.hits) == 0 {
		s.ui.Show(nil)
	}
	s.stop()
}

// Action switches regular expressions.
func (s *Search) Action(action keymap.Action) bool {
	if action == keymap.Regex {
		s.query.Regex = !s.query.Regex
		s.start()
	}
	return action == keymap.Regex
}
