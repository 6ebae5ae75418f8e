package runner

import (
	"slices"

	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/service/console/term"
	"tted/internal/session"
)

// shellSaver saves every file when the user goes to a shell that they may type in, by key or
// by mouse, so that a command such as git commit sees what the editor shows.
type shellSaver struct {
	*feature.Editor
	inShell bool
	saving  *ui.Wait // It keeps the user's keys from the shell until the files are written.
}

func registerShellSaver(e *feature.Editor) {
	s := &shellSaver{Editor: e}
	e.Panel.Unsaved = s.unsaved
	e.Hooks.Settle.Add(s.saveOnEntering)
	e.Hooks.Poll.Add(func(events session.Events) {
		if s.saving != nil && len(events.SavedAll) > 0 {
			s.saving.End(events.SavedAll[0] == nil)
			s.saving = nil
		}
	})
}

// unsaved counts the unsaved files, open here or not. A text with no name is not a file yet.
func (s *shellSaver) unsaved() int {
	project := s.Workspace.Project()
	count := len(project.Unsaved) + project.MoreUnsaved
	for _, d := range s.Tabs.Docs() {
		status := d.Status()
		listed := slices.Contains(project.Unsaved, status.Path) || project.Single && count > 0
		if status.Modified && !status.Unnamed && !listed {
			count++
		}
	}
	return count
}

func (s *shellSaver) saveOnEntering() {
	was := s.inShell
	s.inShell = s.Panel.Shows() == term.Shell && s.Panel.Focused()
	if was || !s.inShell {
		return
	}
	status := s.Workspace.Status()
	mayType := status.Role == session.Owner || slices.Contains(s.Workspace.Console().Typists, s.Workspace.Site())
	if mayType && status.Offline == "" && s.unsaved() > 0 {
		s.saving = s.UI.TypeAhead().Await("saving all files")
		s.Workspace.SaveAll()
	}
}
