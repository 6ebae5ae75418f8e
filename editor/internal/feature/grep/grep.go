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

// pause is how long typing must rest before a search starts.
const pause = 120 * time.Millisecond

// hitBytes is about what a hit takes beside its strings.
const hitBytes = 128

type state uint8

const (
	idle state = iota
	due        // once typing rests
	running
	stopped
)

// Search is the project search.
type Search struct {
	desk  *ui.Desk
	space session.Workspace
	stage *navigate.Stage

	list    *ui.List
	query   session.Query
	state   state
	changes int // to the query
	hits    []session.Hit
	files   int
	trouble error
}

// Register adds the action that searches the project.
func Register(e *feature.Editor) {
	s := &Search{desk: e.UI, space: e.Workspace, stage: e.Navigator}
	e.Actions.Add(keymap.SearchProject, s.Open, action.OverList)
	e.Hooks.Poll.Add(s.Take)
}

// Open searches for the selection. With none, it runs the last search again, and
// goes to the row that was chosen.
func (s *Search) Open(p *pane.Pane) {
	if !s.stage.HasProject() {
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
	s.desk.OpenList(s.list)
	s.list.Suggest(s.query.Text)
	s.list.Choose(chosen)
	s.start()
}

func (s *Search) start() {
	mode := map[bool]string{false: "off", true: "ON"}[s.query.Regex]
	s.list.Keys = fmt.Sprintf("Enter opens  %s regex %s", s.desk.Hint(keymap.Regex), mode)
	s.hits, s.files, s.trouble, s.state = nil, 0, nil, running
	s.desk.Loop().Quota().Note(quota.Hits, 0)
	if s.query.Text == "" {
		s.state = idle
	}
	s.space.Search(s.query)
}

// Take takes what the host has found.
func (s *Search) Take(e session.Events) {
	if s.state != running {
		return
	}
	for _, hit := range e.Hits {
		if err := s.desk.Loop().Quota().Grow(quota.Hits, hitBytes+len(hit.Path)+len(hit.Text)); err != nil {
			s.stop()
			s.state, s.trouble = idle, fmt.Errorf("more would be %w", err)
			return
		}
		if len(s.hits) == 0 || s.hits[len(s.hits)-1].Path != hit.Path {
			s.files++
		}
		s.hits = append(s.hits, hit)
	}
	if e.SearchEnded {
		s.state, s.trouble = idle, e.SearchErr
	}
}

// Changed takes what is typed. It and the methods below make a ui.Source.
func (s *Search) Changed(text string) {
	s.query.Text, s.state = text, due
	s.changes++
	changes := s.changes
	s.desk.Loop().After(pause, func() {
		if s.changes == changes && s.state == due {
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
	case s.state == due:
		return "searching…"
	case s.state == running:
		return fmt.Sprintf("%s so far; %s stops", found, s.desk.Hint(keymap.Close))
	case s.state == stopped:
		return found + "; stopped"
	case s.trouble != nil:
		return ui.When(len(s.hits) > 0, found+"; ") + s.trouble.Error()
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
	if room := (p.Width - p.Measure(place)) * 2 / 3; p.Measure(place, ui.Piece{Text: before + string(line[from:])}) > p.Width-2 {
		before = p.Tail(before, room)
	}
	return []ui.Piece{place, {Text: before}, {Text: string(line[from:to]), Pen: p.Theme.Found}, {Text: string(line[to:])}}, nil
}

// Accept opens a line's file at the match.
func (s *Search) Accept(i int) {
	if s.state == due {
		s.start()
	}
	if i >= len(s.hits) {
		return
	}
	hit := s.hits[i]
	s.stop()
	s.desk.Show(nil)
	s.stage.Reach(hit)
}

func (s *Search) stop() {
	if s.state == running || s.state == due {
		s.state = stopped
		s.space.Search(session.Query{})
	}
}

// Cancel stops a search that has something to show, and otherwise closes the list.
func (s *Search) Cancel() {
	if s.state != running || len(s.hits) == 0 {
		s.desk.Show(nil)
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
