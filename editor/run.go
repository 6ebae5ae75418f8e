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
	Keys         *keymap.Map // default: the default preset
	Theme        string      // "dark", "light", "plain", or else as the terminal is
	TabWidth     int
	Wrap         bool
	Mouse        bool
	AutoClose    bool   // brackets and quotes, in code
	Line, Column int    // from 1
	Alert        string // shown until it is closed
}

// Size is a terminal's, in cells.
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
}

// Outcome is what the user chose on quitting.
type Outcome struct {
	DropEdits bool   // those that the host has not taken
	DropFile  bool   // the Owner's unsaved work
	Note      string // news that came too late for the screen, for the caller to print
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
	terminal := tty.Terminal{In: t.In, Out: t.Out, Env: t.Env, Size: t.Size, Remote: t.Remote, Resizes: t.Resizes, Wake: w.Ready(), Entered: t.Previewed}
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
