// Package help opens the list of all actions, as the help screen or as the command palette.
package help

import (
	"tted/editor/internal/action"
	"tted/editor/internal/feature"
	"tted/editor/internal/pane"
	"tted/keymap"
)

// Register adds the two actions.
func Register(e *feature.Editor) {
	e.Actions.Add(keymap.Help, func(*pane.Pane) { e.UI.OpenHelp(unlisted(e), e.Do) }, action.OverList, action.KeepsPanel)
	e.Actions.Add(keymap.Palette, func(*pane.Pane) { e.UI.OpenPalette(unlisted(e), e.Do) }, action.OverList, action.KeepsPanel)
}

// unlisted returns the actions that are of no use to this user.
func unlisted(e *feature.Editor) (names []keymap.Action) {
	for name := range e.Actions {
		if e.Actions.Has(name, action.Unlisted) || e.Remote && e.Actions.Has(name, action.Local) {
			names = append(names, name)
		}
	}
	return names
}
