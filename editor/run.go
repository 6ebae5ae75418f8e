// Package editor owns the screen and the keys: a Bubble Tea program that edits
// one Session, or a project's. It knows nothing of sockets, or of how files are stored.
package editor

import (
	"context"
	"io"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/loop"
	"tted/editor/internal/tty"
	"tted/internal/session"
	"tted/keymap"
)

// Options is the user's settings, and how to start.
type Options struct {
	// Keys is the key bindings. Nil means the default preset.
	Keys *keymap.Map
	// ModeBindings apply while the preset is vim. One that is wrong is left out, with an alert.
	// It is a pointer so that Options stays comparable, as it was released. Nil means none.
	ModeBindings *[]keymap.ModeBinding
	// Theme is "dark", "light" or "plain". Anything else follows the terminal's background.
	Theme    string
	TabWidth int
	Wrap     bool
	Mouse    bool
	// AutoClose closes brackets and quotes as they are typed in code.
	AutoClose bool
	// FormatOnSave has the host format a file when the user saves it, if the folder is trusted.
	FormatOnSave bool
	// Email is the address that credits the user in a commit. It is told to the host.
	Email string
	// Line and Column are where the caret starts, counted from 1.
	Line, Column int
	// Alert is a message that shows until the user closes it.
	Alert string
}

// Size is a terminal's size, in cells.
type Size = struct{ Width, Height int }

// Terminal is where the editor runs.
type Terminal struct {
	In   io.Reader
	Out  io.Writer
	Env  []string
	Size Size

	// Remote means that the user is a guest on this machine, and may touch
	// nothing on it. Such a terminal reports its own Resizes, and its In must
	// end soon after Run does. Its editor has a quota of memory and time: see
	// docs/security.md.
	Remote  bool
	Resizes <-chan Size

	// Previewed means that the alternate screen has been entered for a Preview. Run leaves it.
	Previewed bool
	// Typed is bytes that the caller has already read from In. They come before the rest.
	Typed string
}

// Outcome is what the user chose on quitting.
type Outcome struct {
	// DropEdits discards the edits that the host has not taken.
	DropEdits bool
	// DropFile discards the Owner's unsaved work.
	DropFile bool
	// Note is a message that came too late for the screen. The caller prints it.
	Note string
}

// Run edits until the user quits or ctx ends, and leaves the terminal as it
// was. A panic in the editor comes back as an error.
func Run(ctx context.Context, s Session, opts Options, t Terminal) (Outcome, error) {
	return RunProject(ctx, singleFile{s}, []Session{s}, opts, t)
}

// RunProject is Run for the files of a workspace. It starts in the first of those
// that are open or, with none, on the picker. The Outcome is for all that are
// open at the end. "go doc tted/internal/session" describes a Workspace.
func RunProject(ctx context.Context, w session.Workspace, open []Session, opts Options, t Terminal) (Outcome, error) {
	var m *model
	terminal := tty.Terminal{In: t.In, Out: t.Out, Env: t.Env, Size: t.Size, Remote: t.Remote, Resizes: t.Resizes, Wake: w.Ready(), Entered: t.Previewed, Typed: t.Typed}
	if t.Remote {
		terminal.Quota = guests.Join(ctx)
		defer terminal.Quota.Leave()
	}
	err := tty.Run(ctx, terminal, func(running context.Context, profile colorprofile.Profile) tea.Model {
		m = newModel(loop.New(running, terminal.Quota), w, open, opts, t, profile)
		return m
	})
	if m == nil {
		return Outcome{}, err
	}
	return m.outcome, err
}
