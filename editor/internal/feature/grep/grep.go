// Package grep owns the search of a whole project: its query, the lines that
// the host has found so far, and replacing them.
package grep

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/feature/preview"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/service/call"
	"tted/internal/service/search"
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
	editor    *feature.Editor
	ui        *ui.UI
	workspace session.Workspace
	preview   *preview.Preview
	replacer  *replacer

	list     *ui.List
	query    search.Query
	filtered call.Handle // This is the call of a search that Workspace.Search has no switches for.
	state    state
	changes  int // This counts the changes to the query.
	err      error

	results      results
	lines, files int    // These count what matched, which a bookmark may not.
	lastPath     string // This is that of the latest hit.
	current      int    // This is the result that was visited last, or -1.
	bookmark     *bookmark
}

// Register adds the actions that search the project and replace across it.
func Register(e *feature.Editor) {
	s := &Search{editor: e, ui: e.UI, workspace: e.Workspace, preview: preview.New(e), current: -1}
	s.replacer = &replacer{Editor: e, query: &s.query, preview: s.preview}
	s.replacer.register()
	e.Actions.Add(keymap.SearchProject, s.Open, action.OverList)
	e.Actions.Add(keymap.NextResult, func(*pane.Pane) { s.step(1) })
	e.Actions.Add(keymap.PreviousResult, func(*pane.Pane) { s.step(-1) })
	e.Actions.Add(keymap.WholeWords, func(*pane.Pane) {
		s.query.Words = !s.query.Words
		s.ui.Say("the project's search finds %s", map[bool]string{false: "parts of words too", true: "only whole words"}[s.query.Words])
	})
	e.Actions.Add(keymap.ReplaceProject, func(p *pane.Pane) {
		if s.replacer.allowed(p) {
			s.replacer.askText(cmp.Or(s.selected(p), s.query.Text, s.replacer.found))
		}
	}, action.AfterEdit)
	e.Hooks.Poll.Add(s.Take)
	e.Hooks.Settle.Add(func() { s.results.follow(e.Tabs) })
}

// selected returns the selection, if it is short enough to search for.
func (s *Search) selected(p *pane.Pane) string {
	from, to := p.Selected()
	if to-from >= 200 || p.Text().LineOf(from) != p.Text().LineOf(to) {
		return ""
	}
	return p.Text().Slice(from, to)
}

// Open searches for the selection. With none, it runs the last search again, and
// goes to the row that was chosen.
func (s *Search) Open(p *pane.Pane) {
	if !s.editor.Navigator.HasProject() {
		return
	}
	mark := s.bookmark
	if text := s.selected(p); text != "" && text != s.query.Text {
		s.query.Text, s.query.Regex, mark = text, false, nil
	} else if mark == nil && s.Len() > 0 && s.state != debouncing {
		chosen := s.list.Chosen()
		mark = &bookmark{visited: chosen == s.current}
		mark.hit, mark.gone = s.results.all[chosen].now()
		if chosen == 0 && !mark.visited {
			mark = nil
		}
	}
	s.list = &ui.List{Label: "Search the project", Source: s}
	s.ui.OpenList(s.list)
	s.list.Suggest(s.query.Text)
	s.preview.Attach(s.list, func(i int) preview.Place {
		hit, _ := s.results.all[i].now()
		return preview.Place{Path: hit.Path, Line: hit.Line}
	})
	s.start()
	s.bookmark = mark
}

func (s *Search) start() {
	s.list.Keys = append(optionHints(s.ui, s.query), ui.KeyHint{Key: s.ui.LocalHint(keymap.ReplaceProject), Label: "replaces"})
	s.results.clear()
	s.lines, s.files, s.lastPath, s.current, s.bookmark = 0, 0, "", -1, nil
	s.err, s.state = nil, running
	s.ui.Loop().Quota().Note(quota.Hits, 0)
	if s.query.Text == "" {
		s.state = idle
	}
	s.ask(s.query)
}

// ask ends any search at the host, and starts one unless the text is empty.
func (s *Search) ask(q search.Query) {
	if s.filtered != nil {
		s.filtered.Cancel()
		s.filtered = nil
	}
	if q.Text == "" || !q.Words && q.Paths == "" {
		s.workspace.Search(session.Query{Text: q.Text, Regex: q.Regex})
		return
	}
	s.workspace.Search(session.Query{})
	host := session.ListingHost(s.workspace)
	private := host != call.Caller(s.workspace) // The paths of private files may be absolute.
	valid := func(path string) bool { return private || fs.ValidPath(path) }
	s.filtered = search.StartFiltered(host, q, valid,
		func(hits []session.Hit) { s.Take(session.Events{Hits: hits}) },
		func(err error) { s.Take(session.Events{SearchEnded: true, SearchErr: err}) })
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
		s.add(hit)
	}
	if e.SearchEnded {
		s.state, s.err = idle, e.SearchErr
		if s.bookmark != nil && s.lines > 0 {
			s.placeBookmark(false)
		}
		s.bookmark = nil
	}
}

func (s *Search) add(hit session.Hit) {
	if s.bookmark != nil && s.bookmark.comesBefore(hit) {
		s.placeBookmark(s.bookmark.is(hit))
	}
	if s.lines == 0 || s.lastPath != hit.Path {
		s.files++
	}
	s.lines, s.lastPath = s.lines+1, hit.Path
	s.results.add(hit)
}

// placeBookmark chooses the next row. Unless that will be the bookmark's line anyway, it adds the line.
func (s *Search) placeBookmark(stillMatches bool) {
	b, row := s.bookmark, s.Len()
	s.bookmark, s.current = nil, row-1
	if b.visited {
		s.current = row
	}
	s.list.Choose(row)
	if !stillMatches {
		b.hit.Len = 0
		s.results.add(b.hit)
		s.results.all[row].gone = b.gone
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
	found := ui.Count(s.lines, "line", "lines") + " in " + ui.Count(s.files, "file", "files") + scope(s.query)
	switch {
	case s.query.Text == "":
		return "Search the project" + scope(s.query)
	case s.state == debouncing:
		return "searching…"
	case s.state == running:
		return fmt.Sprintf("%s so far; %s stops", found, s.ui.Hint(keymap.Close))
	case s.state == stopped:
		return found + "; stopped"
	case s.err != nil:
		return ui.When(s.Len() > 0, found+"; ") + s.err.Error()
	case s.Len() == 0:
		return "no match" + scope(s.query)
	}
	return found
}

// Len counts the lines found.
func (s *Search) Len() int { return len(s.results.all) }

// Row returns a line after its place, with the match marked and in view.
func (s *Search) Row(p ui.Painter, i int) (left, right []ui.Piece) {
	hit, gone := s.results.all[i].now()
	place := ui.Piece{Text: fmt.Sprintf("%s:%d  ", p.Tail(hit.Path, p.Width*2/5), hit.Line), Pen: p.Theme.Dim}
	if gone {
		return []ui.Piece{place, {Text: "(deleted)", Pen: p.Theme.Dim}}, nil
	}
	line := []rune(strings.ReplaceAll(hit.Text, "\t", " "))
	from := min(max(hit.Column-1-hit.Skipped, 0), len(line))
	to := from + min(max(hit.Len, 0), len(line)-from)
	before := strings.TrimLeft(string(line[:from]), " ")
	if room := (p.Width - p.Measure(place)) * 2 / 3; p.Measure(place, ui.Piece{Text: before + string(line[from:])}) > p.Width {
		before = p.Tail(before, room)
	}
	return []ui.Piece{place, {Text: before}, {Text: string(line[from:to]), Pen: p.Theme.Found}, {Text: string(line[to:])}}, nil
}

// Accept opens a line's file at the match. The search goes on, for the results after it.
func (s *Search) Accept(i int) {
	if s.state == debouncing {
		s.start()
	}
	if i >= s.Len() {
		return
	}
	s.ui.Show(nil)
	s.visit(i)
}

func (s *Search) stop() {
	if s.state == running || s.state == debouncing {
		s.state = stopped
		s.ask(search.Query{})
	}
}

// Cancel stops a search that has something to show, and otherwise closes the list.
func (s *Search) Cancel() {
	if s.state != running || s.Len() == 0 {
		s.ui.Show(nil)
	}
	s.stop()
}

// Action takes the keys that change the query, and the one that goes on to replace its text.
func (s *Search) Action(action keymap.Action) bool {
	again := func() {
		s.ui.Show(s.list)
		s.list.Choose(0)
		s.start()
	}
	switch {
	case switchOption(&s.query, action):
		again()
	case action == keymap.Indent:
		askPaths(s.ui, &s.query, again)
	case action == keymap.ReplaceProject && s.query.Text != "":
		s.stop()
		s.ui.Show(nil)
		if s.replacer.allowed(s.editor.Navigator.Pane()) {
			s.replacer.askReplacement(s.query.Text)
		}
	default:
		return false
	}
	return true
}
