// Package tty runs a Bubble Tea model on a terminal, which may be a guest's. It decodes
// the terminal's input, contains the model's panics, and knows nothing of editing.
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
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/quota"
)

// Wake is the message for each value that Terminal.Wake delivers.
type Wake struct{}

// Size is a terminal's size, in cells.
type Size = struct{ Width, Height int }

// Terminal is where a model runs.
type Terminal struct {
	In   io.Reader
	Out  io.Writer
	Env  []string
	Size Size

	// Remote means that the terminal is on another machine. It reports its own
	// Resizes, and its In must end soon after Run does.
	Remote  bool
	Resizes <-chan Size
	// Quota is the share of the guest at a Remote terminal.
	Quota *quota.Share

	// Entered means that the caller has entered the alternate screen. Run leaves it.
	Entered bool
	// Typed is bytes that the caller has already read from In.
	Typed string

	Wake <-chan struct{}
}

// maxFPS is the most frames a second that Bubble Tea allows. A key that follows
// another frame waits for the next one.
const maxFPS = 120

// Run runs the model that start returns until it quits or ctx ends, and leaves the
// terminal as it was. The model gets Paste and Burst in place of tea.PasteMsg. The
// context that start gets ends when Run does. A panic in start, the model or its
// commands comes back as an error.
func Run(ctx context.Context, t Terminal, start func(running context.Context, profile colorprofile.Profile) tea.Model) error {
	var helpers sync.WaitGroup
	defer helpers.Wait()
	running, stop := context.WithCancel(context.Background())
	defer stop()

	profile := ProfileOf(t)
	size, limited := fit(t.Quota, tea.WindowSizeMsg(t.Size))
	keys := newInput(t.In, newDecoder(t.Env))
	keys.decoder.share = t.Quota
	defer keys.close()
	a := &adapter{input: keys, meter: frameMeter{share: t.Quota}, sized: make(chan struct{})}
	err := catch(func() { a.model = start(running, profile) })
	if err != nil {
		leaveScreen(t.Out, t.Entered)
		return err
	}

	a.followModel()

	var in io.Reader = strings.NewReader("") // With no input at all, Bubble Tea would set no keyboard modes.
	file, isFile := t.In.(*os.File)
	if isFile {
		keys.unread = func() bool { return hasUnread(file) }
		in = inputFile{file, keys}
	}
	g := &guard{model: a, view: tea.View{AltScreen: true}}
	w := newWatchdog(g, a.model)
	p := tea.NewProgram(w,
		tea.WithInput(in), tea.WithOutput(outputOf(t)), tea.WithEnvironment(t.Env),
		tea.WithFilter(a.filter), tea.WithColorProfile(profile), tea.WithWindowSize(size.Width, size.Height),
		tea.WithFPS(maxFPS), tea.WithoutSignalHandler())
	keys.send = p.Send
	if t.Typed != "" {
		keys.decode([]byte(t.Typed), false) // No query has been made, so there is no reply to pass on.
		keys.startTimer()
		helpers.Go(keys.deliver)
	}
	g.quit = func() { helpers.Go(p.Quit) }
	if !isFile {
		go func() { // A Read cannot be stopped, so this ends with t.In.
			crash := catch(func() { keys.readStream(running) })
			if crash != nil {
				p.Send(crashed{crash})
			}
		}()
	}
	continues := make(chan os.Signal, 1)
	if isFile && !t.Remote {
		notifyContinued(continues)
		defer signal.Stop(continues)
	}
	defer context.AfterFunc(ctx, func() { p.Send(tea.Quit()) })()
	helpers.Go(func() {
		select {
		case <-a.sized: // Bubble Tea's message with the first size must not overtake a resize.
			p.Send(limited)
			forward(running, t, continues, &a.echo, p)
		case <-running.Done():
		}
	})
	entered := t.Entered
	if entered {
		_, _ = io.WriteString(t.Out, ansi.HideCursor+ansi.RestoreCursor) // See printFirst.
	} else if _, ok := t.Out.(*os.File); ok && !t.Remote { // Only a file is safe to write to beside Bubble Tea.
		a.printFirst = func(frame tea.View) {
			printFirst(t.Out, profile, frame)
			entered = true
		}
	}
	_, err = p.Run()
	if err != nil {
		leaveScreen(t.Out, entered)
	}
	w.close()
	return cmp.Or(g.err, err)
}

// forward sends a program the terminal's events other than input, until ctx ends.
func forward(ctx context.Context, t Terminal, continues <-chan os.Signal, echo *echoWindow, p *tea.Program) {
	for {
		select {
		case <-t.Wake:
			time.Sleep(echo.remaining())
			p.Send(Wake{})
		case whole := <-t.Resizes:
			size, limited := fit(t.Quota, tea.WindowSizeMsg(whole))
			p.Send(size)
			p.Send(limited) // Bubble Tea ignores a nil message.
		case <-continues:
			file, _ := t.In.(*os.File)
			p.Send(continued{file})
		case <-ctx.Done():
			return
		}
	}
}

// leaveScreen leaves the alternate screen after a failure, if it was entered before
// Bubble Tea drew. Bubble Tea leaves it only once it has drawn.
func leaveScreen(out io.Writer, entered bool) {
	if entered {
		_, _ = io.WriteString(out, ansi.ResetModeAltScreenSaveCursor+ansi.ShowCursor)
	}
}

// ProfileOf returns the colours that a terminal has.
func ProfileOf(t Terminal) colorprofile.Profile {
	var profile colorprofile.Profile
	switch {
	case slices.ContainsFunc(t.Env, func(v string) bool { return strings.HasPrefix(v, "NO_COLOR=") && v != "NO_COLOR=" }):
	case t.Remote:
		profile = colorprofile.Env(t.Env) // Detect would ask this machine's tmux.
	default:
		profile = colorprofile.Detect(t.Out, t.Env)
	}
	return max(profile, colorprofile.ASCII) // Below ASCII, even reverse video is dropped.
}
