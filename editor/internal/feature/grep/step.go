package grep

import (
	"tted/buffer"
	"tted/editor/internal/pane"
	"tted/editor/internal/text/edit"
	"tted/editor/internal/ui"
	"tted/keymap"
)

// step goes to the next result, or the one before, past any whose line has been deleted.
// It stops at the ends, so that a macro does not go round for ever.
func (s *Search) step(by int) {
	for i := s.current + by; i >= 0 && i < len(s.results.all); i += by {
		if _, gone := s.results.all[i].now(); !gone {
			s.visit(i)
			return
		}
	}
	switch {
	case s.state == running:
		s.ui.Complain("the search has found no more so far")
	case len(s.results.all) == 0:
		s.ui.Complain("there are no results; %s searches the project", s.ui.Hint(keymap.SearchProject))
	case by < 0:
		s.ui.Complain("there is no earlier result")
	default:
		s.ui.Complain("there is no further result%s", ui.When(s.state == stopped || s.err != nil, ", but the search did not finish"))
	}
}

// visit goes to a result, and makes its text the one that finding in a file looks for.
func (s *Search) visit(i int) {
	r, count := s.results.all[i], len(s.results.all)
	s.current = i
	s.list.Choose(i)
	if s.editor.SetFind != nil {
		s.editor.SetFind(s.query.Text, s.query.Regex, s.query.Words)
	}
	s.editor.Navigator.Visit(r.file.path, func(p *pane.Pane) {
		if r.file.doc == nil { // The file may have opened under another spelling.
			r.file.path = p.Doc().Status().Path
		}
		s.results.follow(s.editor.Tabs)
		hit, _ := r.now()
		text := p.Text()
		line := max(min(hit.Line, text.Lines()), 1) - 1
		at := min(text.LineStart(line)+buffer.Offset(max(hit.Column, 1)-1), text.LineEnd(line))
		p.Show(edit.CaretAt(text.ToModel(at)))
		s.ui.Say("result %d of %d; %s goes to the next", i+1, count, s.ui.Hint(keymap.NextResult))
	})
}
