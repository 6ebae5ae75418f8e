// Package tty is all that stands between Bubble Tea and a terminal's bytes. It
// runs an App on a Terminal, and knows nothing of editing.
package tty

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"tted/editor/internal/quota"
)

// Start is the first message.
type Start struct{}

// Wake is the message for each value that Terminal.Wake delivers.
type Wake struct{}

// App is what runs on a terminal. Its methods are called one at a time. It gets
// Bubble Tea's messages, but for Paste and Burst in place of tea.PasteMsg.
type App interface {
	// Update takes a message, and returns work for other goroutines.
	Update(tea.Msg) []tea.Cmd
	// TakeCopy returns what that Update has for the terminal's clipboard, if anything.
	// As a command it could be overtaken by the next copy, or by quitting.
	TakeCopy() string
	// View draws the screen, in rows of safe text whose only escapes each set a pen from
	// scratch. In a burst of messages it is not called for each.
	View() tea.View
	// Done ends the program: once it is true, Update is not called again.
	Done() bool
}

// Terminal is where an App runs.
type Terminal struct {
	In   io.Reader
	Out  io.Writer
	Env  []string
	Size struct{ Width, Height int }

	// Remote means that the terminal is on another machine. It reports its own
	// Resizes, and its In must end soon after Run does.
	Remote  bool
	Resizes <-chan struct{ Width, Height int }
	Quota   *quota.Share // of its guest

	Entered bool // the alternate screen, which Run then leaves

	Wake <-chan struct{}
}

// Run runs the App that start returns until it is done or ctx ends, and leaves
// the terminal as it was. The context that start gets ends when Run does. A
// panic in start, the App or its commands comes back as an error.
func Run(ctx context.Context, t Terminal, start func(running context.Context, profile colorprofile.Profile) App) error {
	var helpers sync.WaitGroup
	defer helpers.Wait()
	running, stop := context.WithCancel(context.Background())
	defer stop()

	profile := ProfileOf(t)
	size, cramped := fit(t.Quota, tea.WindowSizeMsg(t.Size))
	t.Size = size
	g := &guard{screen: &screen{out: t.Out, entered: t.Entered, inside: t.Entered, early: t.Entered}}
	defer g.screen.close()
	g.screen.resize(t.Size.Width, t.Size.Height)
	if err := catch(func() { g.app = start(running, profile) }); err != nil {
		return err
	}
	var p *tea.Program
	keys := &input{in: t.In, decoder: newDecoder(t.Env), send: func(msg tea.Msg) { p.Send(msg) }, arrived: g.keysArrived}
	keys.decoder.share = t.Quota
	g.keys = keys.take
	defer keys.close()
	in, forward := inputOf(t, keys)
	p = tea.NewProgram(g,
		tea.WithInput(in), tea.WithOutput(g.screen.output()), tea.WithEnvironment(t.Env),
		tea.WithFilter(filter), tea.WithColorProfile(profile), tea.WithWindowSize(t.Size.Width, t.Size.Height),
		tea.WithFPS(120), tea.WithoutSignalHandler())
	if forward {
		go forwardInput(running, keys, p) // a Read cannot be stopped, so it ends with t.In
	}
	continues := make(chan os.Signal, 1)
	file, local := t.In.(*os.File)
	if local && !t.Remote {
		notifyContinued(continues)
		defer signal.Stop(continues)
	}
	helpers.Go(func() {
		for ended := ctx.Done(); ; {
			if cramped != nil {
				p.Send(cramped)
				cramped = nil
			}
			select {
			case <-t.Wake:
				p.Send(Wake{})
			case whole := <-t.Resizes:
				size, cramped = fit(t.Quota, tea.WindowSizeMsg(whole))
				p.Send(size)
			case <-continues:
				p.Send(continued{file})
			case <-ended:
				ended = nil
				p.Send(tea.Quit())
			case <-running.Done():
				return
			}
		}
	})
	_, err := p.Run()
	return cmp.Or(g.finish(), err)
}

// Draw draws one frame, where no App runs yet.
func Draw(t Terminal, frame tea.View) {
	p := painter{width: max(t.Size.Width, 1), height: max(t.Size.Height, 1), lost: true}
	_, _ = t.Out.Write(p.paint(frame))
}

// ProfileOf returns the colours that a terminal has.
func ProfileOf(t Terminal) colorprofile.Profile {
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
