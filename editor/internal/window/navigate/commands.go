package navigate

import (
	"path"
	"slices"
	"strings"

	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

// Commands returns the actions on tabs, slots and paths.
func (s *Stage) Commands() pane.Commands {
	ifSplit := func(do func() bool) func(*pane.Pane) {
		return func(*pane.Pane) {
			if !do() {
				s.desk.Say("the screen is not split; %s splits it", s.desk.Hint(keymap.SplitRight))
			}
		}
	}
	return pane.Commands{
		keymap.NextTab:     func(p *pane.Pane) { s.turn(p, 1) },
		keymap.PreviousTab: func(p *pane.Pane) { s.turn(p, -1) },
		keymap.GoBack:      func(*pane.Pane) { s.goBack() },
		keymap.NewFile:     s.askNew,
		keymap.Rename:      s.askRename,
		keymap.SplitRight:  func(*pane.Pane) { s.split(true) },
		keymap.SplitDown:   func(*pane.Pane) { s.split(false) },
		keymap.NextSplit:   ifSplit(s.tree.Next),
		keymap.CloseSplit:  ifSplit(s.tree.Unsplit),
		keymap.GrowSplit:   ifSplit(s.tree.Grow),
	}
}

func (s *Stage) turn(p *pane.Pane, by int) {
	if next := s.shelf.Beside(p.Doc(), by); next != p.Doc() {
		s.Show(next)
	} else {
		s.desk.Say("no other file is open")
	}
}

func (s *Stage) split(across bool) {
	if s.desk.Loop().Quota() != nil && len(slices.Collect(s.tree.Shown())) >= quota.MaxSplits {
		s.desk.Complain("%d splits is the limit over SSH; %s closes one", quota.MaxSplits, s.desk.Hint(keymap.CloseSplit))
		return
	}
	done := s.tree.Split(across)
	if !done {
		s.desk.Complain("there is no room for another split")
	}
}

func (s *Stage) goBack() {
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

// HasProject reports whether there are other files to reach, and says so if not.
func (s *Stage) HasProject() bool {
	single := s.Project().Single
	if single {
		s.desk.Say("only this file is shared; for more, the host runs tted --serve FOLDER")
	}
	return !single
}

func (s *Stage) askPath(p *pane.Pane, label, start string, accept func(path string)) {
	if !s.HasProject() {
		return
	}
	if p.Doc().Status().Role < session.Writer {
		s.desk.Complain("you can only view; ask the host to let you edit")
		return
	}
	prompt := &ui.Prompt{Label: label, Hint: "a path in the project", Accept: func(typed string) {
		if typed = strings.TrimSpace(typed); typed != "" && typed != start {
			accept(typed)
		}
	}}
	s.desk.Ask(prompt)
	prompt.Set(start)
}

func (s *Stage) askNew(p *pane.Pane) {
	folder, _ := path.Split(p.Doc().Status().Path)
	s.askPath(p, "New file", folder, func(path string) { s.Visit(path, func(*pane.Pane) {}) })
}

func (s *Stage) askRename(p *pane.Pane) {
	s.askPath(p, "Rename to", p.Doc().Status().Path, func(to string) { s.space.Rename(p.Doc().Session(), to) })
}
