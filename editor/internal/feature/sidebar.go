package feature

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/keymap"
)

// Sidebar is a column at the left of the text, below the tabs and above the panel.
type Sidebar interface {
	// Lay is given the box that the sidebar shares with the text, and returns how many columns the text loses.
	Lay(box split.Box) (columns int)
	// Draw adds the sidebar to the rows of the text, in place. It returns its cursor, if it has the focus.
	Draw(paint ui.Painter, text []string) *tea.Cursor
	// Shown reports whether the sidebar is open. Show opens it, and leaves the focus where it is.
	Shown() bool
	Show()
	// Focused reports whether the sidebar has the keys. Hints then says what they do.
	Focused() bool
	Hints() []ui.KeyHint
	// ReleaseFocus is called before each action.
	ReleaseFocus(keymap.Action)
	// Key is offered the keys that no layer took, and Mouse the events anywhere on the screen.
	Key(keys.Press) (taken bool)
	Mouse(tea.MouseMsg) (taken bool)
}
