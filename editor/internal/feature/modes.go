package feature

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/keys"
	"tted/editor/internal/ui"
)

// Modes gives the keys in the text a meaning that depends on a mode, as Vim does.
// With a keymap that has no modes, it takes nothing and changes nothing.
type Modes interface {
	// Prepare sees each key before the layers do, and may give it another action.
	Prepare(keys.Press) keys.Press
	// Key is offered the keys that no layer and no sidebar took, and Paste the pastes.
	Key(keys.Press) (taken bool)
	Paste(text string) (taken bool)
	// OpenCommandLine opens the command line if the key is the one for that, and reports whether it is.
	// It is for the sidebar, which keeps the focus so that an action applies to its chosen row.
	OpenCommandLine(keys.Press) bool
	// PopupTook is told of a key that a layer other than a dialog took.
	PopupTook(keys.Press)
	// Flush carries out the keys that wait for the rest of a binding. It is called before a paste or a click.
	Flush()
	// Commanding reports whether letters are commands now.
	Commanding() bool
	// Interrupts reports whether a key stops what the user is waiting for, and does not wait itself.
	Interrupts(keys.Press) bool
	// ShapeCursor gives the text's cursor the shape of the mode.
	ShapeCursor(*tea.Cursor)
	// Hints returns the main keys of the mode, or nil.
	Hints() []ui.KeyHint
}
