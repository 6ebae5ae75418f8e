// Package navigate owns which file shows where: going to a file and back from it,
// changing tabs, and splitting the screen.
package navigate

import (
	"slices"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
)

// Stage joins the open files to the slots of the screen.
type Stage struct {
	desk  *ui.Desk
	space session.Workspace
	shelf *tabs.Shelf
	tree  *split.Tree
	trail trail

	focus   *pane.Pane // as of the last Settle
	passing []*doc.Doc // opened only to follow someone
}

// New returns a stage that shows the shelf's first file.
func New(desk *ui.Desk, w session.Workspace, shelf *tabs.Shelf, config *pane.Config) *Stage {
	return &Stage{desk: desk, space: w, shelf: shelf, tree: split.New(shelf.First(), config)}
}

// Tree returns the slots, for laying out and drawing.
func (s *Stage) Tree() *split.Tree { return s.tree }

// Pane returns the one that has the keys.
func (s *Stage) Pane() *pane.Pane { return s.tree.Focus() }

// Project returns the state of the workspace's files.
func (s *Stage) Project() session.Project { return s.space.Project() }

// HasProject reports whether there are other files to reach, and says so if not.
func (s *Stage) HasProject() bool {
	single := s.Project().Single
	if single {
		s.desk.Say("only this file is shared; for more, the host runs tted --serve FOLDER")
	}
	return !single
}

// GoBack returns to where the user was before the last jump.
func (s *Stage) GoBack() {
	at, ok := s.trail.pop()
	if !ok {
		s.desk.Say("there is no jump to go back from")
		return
	}
	s.Visit(at.path, func(p *pane.Pane) {
		p.GoTo(at.line, at.column)
		s.trail.restAt(p)
	})
}

// Show gives the keys to an open file.
func (s *Stage) Show(d *doc.Doc) *pane.Pane { return s.show(d, s.Pane()) }

func (s *Stage) show(d *doc.Doc, over *pane.Pane) *pane.Pane {
	if over.Doc() != d {
		over.Unfollow()
	}
	p := s.tree.Show(d, over)
	if was := over.Doc(); was.Blank() && !d.Blank() {
		s.tree.Forget(was, d)
	}
	return p
}

// Visit gives the keys to a file, and then calls arrive. What the user types
// while it opens waits for it.
func (s *Stage) Visit(path string, arrive func(*pane.Pane)) {
	if d := s.shelf.Find(path); d != nil {
		arrive(s.Show(d))
		return
	}
	wait := s.desk.Ahead().Await("opening " + path)
	s.shelf.Open(path, func(d *doc.Doc, err error) {
		wanted := wait.End(err == nil)
		switch {
		case wanted && err != nil:
			s.desk.Complain("%v", err)
		case wanted:
			arrive(s.Show(d))
		case err == nil:
			s.passing = append(s.passing, d)
		}
	})
}

// Trail has a pane that follows someone go on to another file, unless the user
// takes it over first. Arrive gets nil if it did not. A file that was opened only
// for this closes once it no longer shows.
func (s *Stage) Trail(from *pane.Pane, path string, arrive func(*pane.Pane)) {
	if d := s.shelf.Find(path); d != nil {
		arrive(s.show(d, from))
		return
	}
	leader := from.Leader()
	s.shelf.Open(path, func(d *doc.Doc, err error) {
		if err != nil {
			s.desk.Complain("%v", err)
			from.Unfollow()
		} else {
			s.passing = append(s.passing, d)
		}
		if from.Leader() == leader {
			arrive(s.show(d, from))
		} else {
			arrive(nil)
		}
	})
}

// Close closes a file in every slot.
func (s *Stage) Close(d *doc.Doc, drop session.Drop) {
	s.trail.forget(d)
	s.passing = slices.DeleteFunc(s.passing, func(other *doc.Doc) bool { return other == d })
	s.shelf.Close(d, drop)
	s.tree.Forget(d, s.shelf.First())
}

// Settle follows up whatever the last message did.
func (s *Stage) Settle() {
	p := s.Pane()
	if p != s.focus {
		s.focus = p
		p.Retell()
	}
	p.Publish()
	s.shelf.Enter(p.Doc())
	if s.desk.Layer() == nil && p.Leader() == 0 {
		s.trail.watch(p)
		s.passing = slices.DeleteFunc(s.passing, func(d *doc.Doc) bool { return d == p.Doc() })
	}
	for _, d := range slices.Clone(s.passing) {
		if !s.tree.Shows(d) && d.OwnEdits() == 0 {
			s.Close(d, session.Drop{})
		}
	}
}
