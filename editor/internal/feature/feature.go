// Package feature is the contract between the editor and its features. Each folder below
// it is one feature, with a Register function that adds to an Editor what the feature
// needs: actions, gutters, highlighters and hooks. It opens its layers on the UI.
//
// Everything here is used on the editor's goroutine only, and must not wait.
package feature

import (
	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/navigate"
	"tted/editor/internal/window/panel"
	"tted/editor/internal/window/tabs"
	"tted/internal/session"
	"tted/internal/text/timeline"
	"tted/keymap"
)

// Editor is what a feature may use and add to.
type Editor struct {
	UI        *ui.UI
	Workspace session.Workspace
	Tabs      *tabs.List
	Navigator *navigate.Navigator
	Panel     *panel.Panel
	// Sidebar is set by one feature.
	Sidebar Sidebar
	// Modes is set by one feature, which also reads the user's ModeBindings.
	Modes        Modes
	ModeBindings []keymap.ModeBinding

	// Remote reports that the user is a guest over SSH, who may touch nothing on this machine.
	Remote bool
	// AutoClose is the user's setting for closing brackets and quotes.
	AutoClose bool
	// FormatOnSave is the user's setting for formatting a file when they save it.
	FormatOnSave bool
	// Email is the address that credits the user in a commit, or empty.
	Email string
	// InMacro reports that a macro is being recorded or played.
	InMacro bool

	// Do runs an action as if its key had been pressed.
	Do func(keymap.Action)
	// Busy reports whether there is long work that the user is waiting for.
	Busy func() bool
	// Quit ends the editor at once.
	Quit func(Outcome)

	// Type and Paste take the text that no layer and no action took. One feature sets them.
	Type, Paste func(p *pane.Pane, text string)

	// SetFind, if it is set, makes a text the one that finding the next match in a file looks for.
	SetFind func(text string, regex, wholeWords bool)

	// ShowConflict, if it is set, shows the next of git's conflicts in a pane, or else calls none.
	ShowConflict func(p *pane.Pane, none func())

	// HostEdits is the edits that the host has made for the user. editcmd.Record adds to it.
	HostEdits timeline.Steps

	// BeforeSave, if it is set, comes between the user's key and the save. It must soon call
	// save, or leave that to an earlier call for the same document that has yet to.
	BeforeSave func(p *pane.Pane, save func())
	// BeforeSaveAll is the same for saving all files. It must soon call save, with why any
	// file is unformatted, or nil.
	BeforeSaveAll func(save func(unformatted error))

	Actions action.Table
	// Panes holds the gutters and highlighters of every pane.
	Panes pane.Config
	Hooks Hooks
}

// Outcome is what the user chose to do with unsaved work on leaving it.
type Outcome struct {
	DropEdits bool   // DropEdits discards the edits that the host has not taken.
	DropFile  bool   // DropFile discards the owner's unsaved work.
	Note      string // Note is a message that came too late for the screen.
}

// Hook is a list of functions, which are called in the order in which they were added.
type Hook[F any] []F

// Add appends a function.
func (h *Hook[F]) Add(f F) { *h = append(*h, f) }

// Hooks are the points at which the editor calls its features.
type Hooks struct {
	// Start is called once, before the first frame.
	Start Hook[func()]
	// Input is called before a key, or a paste of size bytes, takes effect. It is fresh
	// unless it answers a dialog or is the second key of a pair.
	Input Hook[func(msg tea.Msg, size int, fresh bool)]
	// Completed is called when a completion has replaced the word before the caret.
	Completed Hook[func(old, text string)]
	// HostEdited is called when the host has made an edit that the user asked for, such as a refactoring.
	HostEdited Hook[func()]
	// TypingEnded is called when the user leaves a mode in which keys type text.
	TypingEnded Hook[func()]
	// Settle is called after every message, before the panes are laid out and drawn.
	Settle Hook[func()]

	// Poll is given the workspace's events, after every open document has been polled.
	Poll Hook[func(session.Events)]
	// Notice is offered each notice of the workspace or of a document. If no function
	// takes it, it is shown as a message or an alert.
	Notice Hook[func(session.Notice) (taken bool)]
	// Status is called when a document opens and after each poll of it. It is given the
	// status before that, which is the zero value on opening.
	Status Hook[func(d *doc.Doc, was *session.Status)]
	// Saved is given the result of each save of a document.
	Saved Hook[func(*doc.Doc, session.SaveResult)]
	// Closing is called when the user asks to close a document, before any question.
	Closing Hook[func(*doc.Doc)]

	// Progress describes long work that the user is waiting for, if there is any.
	Progress Hook[func(*doc.Doc) doc.Progress]
	// Stop ends such work. Esc calls it first.
	Stop Hook[func(*doc.Doc)]
	// Activity names work that Esc does not stop and that keys do not wait for, if there is any. Once
	// it has lasted about 300 ms, it shows in the status line. See also UI.Go and call.Request.Activity.
	Activity Hook[func() session.Activity]
	// Escape is called by Esc if there was no work to stop and no alert to close. If any
	// function takes the key, the selection and the panel stay as they are.
	Escape Hook[func(*pane.Pane) (taken bool)]

	// Notes returns segments for the status line.
	Notes Hook[func(*ui.Theme, *doc.Doc) []ui.Segment]
	// Hint returns text for the last row in place of the key hints. The first with text shows.
	Hint Hook[func(*ui.Theme, *doc.Doc) ui.Piece]
}
