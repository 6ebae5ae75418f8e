package tree

import (
	"path"
	"slices"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/keymap"
)

const wheelRows = 3

// pathActions act on the chosen row while the tree has the focus.
var pathActions = []struct {
	action      keymap.Action
	hint, label string
}{
	{keymap.NewFile, "new", "New file"},
	{keymap.Rename, "move", "Rename or move"},
	{keymap.DeleteFile, "delete", "Delete"},
	{keymap.NewFolder, "folder", "New folder"},
	{keymap.RestoreFile, "restore", "Bring back a deleted file"},
}

// keepsFocus lists the actions after which the tree still has the keys.
var keepsFocus = []keymap.Action{
	"", keymap.Tree, keymap.NewFile, keymap.Rename, keymap.DeleteFile, keymap.NewFolder, keymap.RestoreFile,
	keymap.Palette, keymap.Help, keymap.Close, keymap.Save, keymap.SaveAll, keymap.Quit,
}

// Focused reports whether the tree has the keys.
func (s *sidebar) Focused() bool { return s.focused }

// ReleaseFocus returns the keys to the text for an action that is not the tree's.
func (s *sidebar) ReleaseFocus(name keymap.Action) {
	s.focused = s.focused && slices.Contains(keepsFocus, name)
}

// Hints returns the tree's keys.
func (s *sidebar) Hints() []ui.KeyHint {
	u := s.editor.UI
	hints := []ui.KeyHint{{Key: u.Hint(keymap.Close), Label: "text"}, {Key: u.Hint(keymap.Tree), Label: "hide"}}
	if !mayEdit(s.editor) {
		return append(hints, ui.KeyHint{Key: "Enter", Label: "open"}, ui.KeyHint{Key: "←→", Label: "fold"})
	}
	for _, a := range pathActions {
		hints = append(hints, ui.KeyHint{Key: u.Hint(a.action), Label: a.hint})
	}
	return hints
}

// Key takes a key while the tree has the focus. No key that types or deletes text does
// more than move the choice, since the user may believe that the text has the focus.
func (s *sidebar) Key(press keys.Press) (taken bool) {
	if !s.focused {
		return false
	}
	o, u, typed := &s.outline, s.editor.UI, s.typed
	s.typed, s.toReveal, s.keepInView = "", "", true
	if by := s.stepOf(press.Action); by != 0 {
		o.choose(o.chosen + by)
		return true
	}
	switch {
	case press.Accepts():
		s.activate()
	case press.Action == keymap.Right:
		s.stepIn()
	case press.Action == keymap.Left:
		s.stepOut()
	case press.Action == keymap.Indent || press.Action == keymap.Outdent:
		s.focused = false
	case press.Action == keymap.Delete || press.Action == keymap.Backspace:
		u.Say("the tree has the focus; %s deletes a file, and %s goes back to the text", u.Hint(keymap.DeleteFile), u.Hint(keymap.Close))
	case s.editor.Modes != nil && s.editor.Modes.OpenCommandLine(press):
	case press.Action == "" && press.Text() != "":
		s.findName(typed, press.Text())
	default:
		return false
	}
	return true
}

func (s *sidebar) stepOf(name keymap.Action) int {
	switch page := max(s.height()-1, 1); name {
	case keymap.Up:
		return -1
	case keymap.Down:
		return 1
	case keymap.PageUp:
		return -page
	case keymap.PageDown:
		return page
	case keymap.LineStart, keymap.FileStart:
		return -len(s.outline.rows) - 1
	case keymap.LineEnd, keymap.FileEnd:
		return len(s.outline.rows) + 1
	}
	return 0
}

// findName goes to a name that starts with the letters so far or, if none does, with the last one.
func (s *sidebar) findName(before, letter string) {
	o := &s.outline
	switch {
	case before != "" && o.chooseName(before+letter, o.chosen):
		s.typed = before + letter
	case o.chooseName(letter, o.chosen+1):
		s.typed = letter
	default:
		s.editor.UI.Say("no name here starts with %s; %s goes back to the text", before+letter, s.editor.UI.Hint(keymap.Close))
	}
}

// activate opens the chosen file, or opens or closes the chosen folder.
func (s *sidebar) activate() {
	switch e, ok := s.outline.current(); {
	case !ok:
	case e.folder:
		s.outline.setOpen(e.path, !s.outline.open[e.path])
	default:
		s.visit(e.path)
	}
}

func (s *sidebar) visit(path string) {
	s.editor.Navigator.Visit(path, func(*pane.Pane) { s.focused = false })
}

func (s *sidebar) stepIn() {
	o := &s.outline
	switch e, _ := o.current(); {
	case !e.folder || e.empty:
	case o.open[e.path]:
		o.choose(o.chosen + 1)
	default:
		o.setOpen(e.path, true)
	}
}

func (s *sidebar) stepOut() {
	o := &s.outline
	if e, _ := o.current(); e.folder && !e.empty && o.open[e.path] {
		o.setOpen(e.path, false)
	} else {
		o.choosePath(path.Dir(e.path))
	}
}

// Mouse takes the events that are the tree's. A click elsewhere takes the focus from it.
func (s *sidebar) Mouse(msg tea.MouseMsg) (taken bool) {
	e := msg.Mouse()
	inside := e.X < s.box.Width && e.Y >= s.box.Y && e.Y < s.box.Y+s.box.Height
	switch msg.(type) {
	case tea.MouseClickMsg:
		s.dragging = false
		if inside {
			s.editor.UI.Pressed()
			s.click(e)
		} else {
			s.focused = false
		}
		return inside
	case tea.MouseWheelMsg:
		if inside {
			s.keepInView = false
			s.top += map[tea.MouseButton]int{tea.MouseWheelUp: -wheelRows, tea.MouseWheelDown: wheelRows}[e.Button]
		}
		return inside
	case tea.MouseMotionMsg:
		if s.dragging {
			s.wantedWidth = max(e.X+1, minWidth)
		}
		return s.dragging
	}
	taken, s.dragging = s.dragging, false
	return taken
}

func (s *sidebar) click(e tea.Mouse) {
	row := s.top + e.Y - s.box.Y - 1
	switch onTitle := e.Y == s.box.Y; {
	case e.X == s.box.Width-1:
		s.dragging = true
		return
	case onTitle && e.X >= s.box.Width-1-len([]rune(closer)):
		s.hide()
		return
	case onTitle:
		row = len(s.outline.rows)
	}
	s.editor.Panel.Show(s.editor.Panel.Shows(), false)
	s.focused, s.typed, s.toReveal = true, "", ""
	if row >= len(s.outline.rows) {
		return
	}
	s.outline.choose(row)
	switch e.Button {
	case tea.MouseLeft:
		s.activate()
	case tea.MouseRight:
		s.openMenu()
	}
}

// openMenu offers the actions for the chosen row.
func (s *sidebar) openMenu() {
	var items []ui.Item
	for _, a := range pathActions {
		do := func() { s.editor.Do(a.action) }
		items = append(items, ui.Item{ID: string(a.action), Label: a.label, Keys: s.editor.UI.Hint(a.action), Do: do})
	}
	chosen, _ := s.outline.current()
	s.editor.UI.Open(&ui.Menu{Title: chosen.path, Items: func() []ui.Item { return items }})
}
