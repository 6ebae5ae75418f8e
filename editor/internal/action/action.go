// Package action holds the table of what each named action does, and where it may be used.
// The names, keys and help texts are in package keymap.
package action

import (
	"tted/editor/internal/pane"
	"tted/keymap"
)

// Flags is a set of an action's properties.
type Flags uint8

const (
	// NeedsFile refuses the action while no file is open.
	NeedsFile Flags = 1 << iota
	// Local marks an action that reaches this machine, so help does not offer it to a
	// guest over SSH. The action itself must still refuse such a guest.
	Local
	// Unlisted leaves the action out of help and the palette.
	Unlisted
	// AfterEdit holds the action, and the keys after it, until a long edit has finished.
	AfterEdit
	// OverList makes the action's key close an open list, such as the picker, and then act.
	OverList
	// OverDialog is OverList for every kind of dialog.
	OverDialog
	// KeepsPanel leaves the focus in the panel. Other actions return it to the text.
	KeepsPanel
	// OverShell is KeepsPanel for an action whose key is never sent to the shell.
	OverShell
)

// Action is one row of a Table.
type Action struct {
	// Run is given the pane that has the focus.
	Run   func(*pane.Pane)
	Flags Flags
}

// Table holds the editor's actions by name.
type Table map[keymap.Action]Action

// Add adds a row. It panics if the name has one already, as two features then claim it.
func (t Table) Add(name keymap.Action, run func(*pane.Pane), flags ...Flags) {
	if _, taken := t[name]; taken {
		panic("the action " + name + " is registered twice")
	}
	row := Action{Run: run}
	for _, flag := range flags {
		row.Flags |= flag
	}
	t[name] = row
}

// Has reports whether an action has any of the flags.
func (t Table) Has(name keymap.Action, flags Flags) bool { return t[name].Flags&flags != 0 }
