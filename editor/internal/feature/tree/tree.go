// Package tree owns the file tree beside the text, and the actions that make, move, delete
// and restore files and folders.
package tree

import (
	"errors"
	"slices"
	"strings"

	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/editor/internal/quota"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/internal/service/call"
	"tted/internal/service/fileops"
	"tted/internal/session"
	"tted/keymap"
)

// pathBytes is about what a path of the project takes, with its row. The picker counts the same.
const pathBytes = 192

// sidebar is the tree on the screen. It does no work, and asks the host for nothing, while it is closed.
type sidebar struct {
	editor  *feature.Editor
	outline outline
	changes changeWatch
	view    view

	shown, focused bool
	box            split.Box // This includes the title and the divider.
	wantedWidth    int       // The user has dragged the divider to this width, unless it is 0.
	dragging       bool
	top            int    // This row of the outline is the first on the screen.
	keepInView     bool   // The chosen row stays on the screen, until the wheel scrolls away from it.
	typed          string // These letters have been typed since the last other key.

	listing  int    // The outline was built from this Listing of the project.
	current  string // This is the path of the file that has the text's focus.
	toReveal string // This path is chosen as soon as it is listed.

	emptyFolders []string
	// loadingEmpty reports that the host is being asked for those, and emptyStale that its answer may be out of date.
	loadingEmpty, emptyStale bool
}

// Register adds the tree and the actions on paths.
func Register(e *feature.Editor) {
	s := &sidebar{editor: e, outline: outline{open: map[string]bool{}}, changes: changeWatch{editor: e}}
	e.Sidebar = s
	e.Actions.Add(keymap.Tree, func(*pane.Pane) { s.toggle() }, action.OverList)
	e.Hooks.Poll.Add(s.poll)
	e.Hooks.Settle.Add(s.settle)
	e.Hooks.Escape.Add(func(*pane.Pane) bool {
		taken := s.focused
		s.focused = false
		return taken
	})
	registerOperations(e, s)
}

// toggle gives the tree the focus, or hides it if it has that already.
func (s *sidebar) toggle() {
	switch {
	case s.focused:
		s.hide()
		return
	case s.shown:
	case !s.editor.Navigator.HasProject():
		return
	default:
		if err := listPaths(s.editor); err != nil {
			s.editor.UI.Complain("the tree would be %v", err)
			return
		}
	}
	s.focused, s.typed = true, ""
	s.open()
}

// Shown reports whether the tree is open.
func (s *sidebar) Shown() bool { return s.shown }

// Show opens the tree without the focus, if the user's quota has room for it.
func (s *sidebar) Show() {
	if !s.shown && listPaths(s.editor) == nil {
		s.open()
	}
}

// open shows the tree at the current file.
func (s *sidebar) open() {
	if !s.shown {
		s.shown = true
		s.changes.start()
	}
	s.toReveal = s.editor.Navigator.Pane().Doc().Status().Path
	s.loadEmptyFolders()
	s.refresh()
}

// listPaths has the workspace keep the list of paths, if the user's quota has room for it.
func listPaths(e *feature.Editor) error {
	err := e.UI.Loop().Quota().Hold(quota.Paths, e.Workspace.Project().Files*pathBytes)
	if err == nil {
		e.Workspace.List()
	}
	return err
}

func (s *sidebar) hide() {
	s.shown, s.focused, s.dragging = false, false, false
	s.changes.stop()
	s.outline = outline{open: s.outline.open}
	s.listing = 0
}

func (s *sidebar) poll(events session.Events) {
	if !s.shown {
		return
	}
	// Someone's new folder changes no path, and only a notice tells of it.
	if len(events.Notices) > 0 || s.editor.Workspace.Project().Listing != s.listing {
		s.loadEmptyFolders()
	}
	s.refresh()
}

// settle follows the text from file to file.
func (s *sidebar) settle() {
	if !s.shown {
		return
	}
	s.focused = s.focused && !s.editor.Panel.Focused()
	if path := s.editor.Navigator.Pane().Doc().Status().Path; path != s.current {
		s.current = path
		if !s.focused {
			s.reveal(path)
		}
	}
}

// reveal chooses a path, now or once the host lists it.
func (s *sidebar) reveal(path string) {
	if s.shown {
		s.toReveal = path
		s.refresh()
	}
}

// refresh takes in any change to the paths.
func (s *sidebar) refresh() {
	project := s.editor.Workspace.Project()
	extra := s.extraPaths(project)
	if o := &s.outline; project.Listing != s.listing || !slices.Equal(extra, o.extra) {
		s.listing, o.paths, o.extra = project.Listing, project.Paths, extra
		o.rebuild()
	}
	if s.toReveal != "" && s.outline.reveal(s.toReveal) {
		s.toReveal, s.keepInView = "", true
	}
}

// extraPaths returns the empty folders, and the shared files that are not on the disk yet.
func (s *sidebar) extraPaths(project session.Project) []string {
	if project.Name == "" || project.Listing == 0 {
		return nil
	}
	extra := slices.Clone(s.emptyFolders)
	add := func(path string) {
		if !has(project.Paths, path) && !strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "../") {
			extra = append(extra, path)
		}
	}
	for _, path := range project.Unsaved {
		add(path)
	}
	for _, d := range s.editor.Tabs.Docs() {
		// A file that someone has deleted keeps its tab, with a warning. It is back once it is edited.
		status := d.Status()
		gone := status.Ended || status.Warning != "" && !status.Modified
		if path, shared := session.HostPath(s.editor.Workspace, d.Session()); shared && !gone && !d.External() {
			add(path)
		}
	}
	slices.Sort(extra)
	return slices.Compact(extra)
}

// loadEmptyFolders asks the host for its empty folders. It has one call under way at most.
func (s *sidebar) loadEmptyFolders() {
	s.emptyStale = s.loadingEmpty
	if s.loadingEmpty || !s.shown || s.editor.Workspace.Project().Name == "" {
		return
	}
	s.loadingEmpty = true
	asked := s.editor.UI.Presses()
	fileops.StartEmpty(s.editor.Workspace, func(folders []string, err error) {
		s.loadingEmpty = false
		if !s.shown {
			return
		}
		if err == nil {
			s.emptyFolders = asPrefixes(folders)
			s.refresh()
		} else if s.focused && asked == s.editor.UI.Presses() {
			mentionFailure(s.editor.UI, "empty folders are left out", err)
		}
		if s.emptyStale {
			s.loadEmptyFolders()
		}
	})
}

// asPrefixes returns folders with "/" at their ends, sorted.
func asPrefixes(folders []string) []string {
	prefixes := make([]string, len(folders))
	for i, folder := range folders {
		prefixes[i] = folder + "/"
	}
	slices.Sort(prefixes)
	return prefixes
}

// mentionFailure says what the tree lacks, unless the editor has no host that it could come from.
func mentionFailure(u *ui.UI, lack string, err error) {
	if !errors.Is(err, call.ErrNoHost) {
		u.Mention(lack + ": " + err.Error())
	}
}
