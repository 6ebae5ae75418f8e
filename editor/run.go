// Package editor owns the screen and the keys: a Bubble Tea program that edits
// one Session. It knows nothing of sockets, or of how the file is stored.
package editor

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/keymap"
)

// Options is the user's settings, and how to start.
type Options struct {
	Keys         *keymap.Map // default: the default preset
	Theme        string      // "dark", "light", "plain", or else as the terminal is
	TabWidth     int
	Wrap         bool
	Mouse        bool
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
	// end soon after Run does.
	Remote  bool
	Resizes <-chan Size
}

// Outcome is what the user chose on quitting.
type Outcome struct {
	DropEdits bool // those that the host has not taken
	DropFile  bool // the Owner's unsaved work
}

// Run edits until the user quits or ctx ends, and leaves the terminal as it
// was. A panic in the editor comes back as an error.
func Run(ctx context.Context, s Session, opts Options, t Terminal) (Outcome, error) {
	var helpers sync.WaitGroup
	defer helpers.Wait()
	running, stop := context.WithCancel(context.Background())
	defer stop()

	profile := profileOf(t)
	m := newModel(running, s, opts, t.Size, profile)
	m.remote = t.Remote
	g := &guard{model: m, screen: &screen{out: t.Out}}
	defer g.screen.close()
	var p *tea.Program
	pastes := &pasteReader{in: t.In, progress: func(n int) { p.Send(pastingMsg(n)) }}
	keys := &keyReader{in: pastes}
	in, forward := inputOf(t, keys)
	p = tea.NewProgram(g,
		tea.WithInput(in), tea.WithOutput(g.screen.output()), tea.WithEnvironment(rendererEnv(t.Env)),
		tea.WithFilter(pastes.filter), tea.WithColorProfile(profile), tea.WithWindowSize(t.Size.Width, t.Size.Height),
		tea.WithFPS(120), tea.WithoutSignalHandler())
	if forward {
		go forwardInput(running, keys, p) // a Read cannot be stopped, so it ends with t.In
	}
	ready := s.Ready()
	helpers.Go(func() {
		for ended := ctx.Done(); ; {
			select {
			case <-ready:
				p.Send(pollMsg{})
			case size := <-t.Resizes:
				p.Send(tea.WindowSizeMsg(size))
			case <-ended:
				ended = nil
				p.Send(tea.Quit())
			case <-running.Done():
				return
			}
		}
	})
	_, err := p.Run()
	return m.outcome, cmp.Or(g.err, err)
}

func profileOf(t Terminal) colorprofile.Profile {
	var profile colorprofile.Profile
	switch {
	case slices.ContainsFunc(t.Env, func(v string) bool { return strings.HasPrefix(v, "NO_COLOR=") && v != "NO_COLOR=" }):
	case t.Remote:
		profile = colorprofile.Env(t.Env) // Detect would ask this machine's tmux
	default:
		profile = colorprofile.Detect(t.Out, t.Env)
	}
	return max(profile, colorprofile.ASCII) // below it, even reverse video is dropped
}

// guard is the model as Bubble Tea sees it. It catches panics itself, because
// Bubble Tea would print them on this process's screen, which for a guest over
// SSH is someone else's.
type guard struct {
	*model
	screen *screen
	frame  tea.View
	err    error

	drawn time.Time
	due   bool // a frame, once frameGap has passed
}

// frameGap keeps a burst of keys from being drawn one by one.
const frameGap = 2 * time.Millisecond

func panicError(r any) error { return fmt.Errorf("the editor crashed: %v\n%s", r, debug.Stack()) }

type crashMsg struct{ error }

func (g *guard) Init() tea.Cmd {
	_, cmd := g.Update(startMsg{})
	g.screen.paintFirst(g.frame) // the terminal is raw by now, so keys may follow it
	return cmd
}

func (g *guard) Update(msg tea.Msg) (same tea.Model, cmd tea.Cmd) {
	defer func() {
		if r := recover(); r != nil {
			g.err = panicError(r)
		}
		if same = g; g.err != nil {
			cmd = tea.Quit
		}
	}()
	if crash, ok := msg.(crashMsg); ok {
		g.err = crash.error
	}
	if g.err != nil || g.quitting {
		return g, nil
	}
	g.update(msg)
	if since := time.Since(g.drawn); since >= frameGap {
		g.frame, g.drawn = g.draw(), time.Now()
	} else if !g.due {
		g.due = true
		g.after(frameGap-since, func() { g.due = false })
	}
	cmds := g.cmds
	for _, t := range g.tasks {
		cmds = append(cmds, func() (msg tea.Msg) {
			defer func() {
				if r := recover(); r != nil {
					msg = crashMsg{panicError(r)}
				}
			}()
			return t.perform()
		})
	}
	g.cmds, g.tasks = nil, nil
	return g, tea.Batch(cmds...)
}

func (g *guard) View() tea.View { return g.frame }
