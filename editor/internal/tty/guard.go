package tty

import (
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

// guard is the App as Bubble Tea sees it. It catches panics itself, because
// Bubble Tea would print them on this process's screen, which for a guest over
// SSH is someone else's.
type guard struct {
	screen *screen
	keys   func() []tea.Msg

	mu      sync.Mutex // the reader's goroutine has turns too
	app     App
	begun   bool
	done    bool
	err     error
	pending []tea.Cmd // for Bubble Tea to run
	mouse   tea.MouseMode

	drawn, echoed time.Time // when the last frame was made, and the last for keys
	stale         bool      // there has been a message since
	due           bool      // a frame, once its gap has passed
}

// A burst of messages is not drawn one by one. A key waits only for other keys' frames.
const (
	frameGap = 8 * time.Millisecond
	echoGap  = 4 * time.Millisecond
)

type (
	crashed  struct{ error }
	frameDue struct{}
)

func catch(do func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the editor crashed: %v\n%s", r, debug.Stack())
		}
	}()
	do()
	return nil
}

// guarded returns a command whose panic, or that of any in its batch, is a message.
func guarded(cmd tea.Cmd) tea.Cmd {
	if cmd == nil {
		return nil
	}
	return func() (msg tea.Msg) {
		if err := catch(func() { msg = cmd() }); err != nil {
			return crashed{err}
		}
		if batch, ok := msg.(tea.BatchMsg); ok {
			return tea.BatchMsg(allGuarded(batch))
		}
		return msg
	}
}

func allGuarded(cmds []tea.Cmd) (out []tea.Cmd) {
	for _, cmd := range cmds {
		out = append(out, guarded(cmd))
	}
	return out
}

func (g *guard) Init() tea.Cmd {
	_, cmd := g.Update(Start{}) // the terminal is raw by now, so keys may follow its frame
	return cmd
}

func (g *guard) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.begun = true
	g.turn(msg)
	cmds := g.pending
	g.pending = nil
	if g.done || g.err != nil {
		cmds = append(cmds, tea.Quit)
	}
	return g, tea.Batch(cmds...)
}

// keysArrived saves a key the three goroutines that stand between Bubble Tea's reader
// and its Update. The signal that follows collects the commands.
func (g *guard) keysArrived() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.begun {
		g.turn(typed{})
	}
}

// finish ends the App's turns, and returns its panic, if any.
func (g *guard) finish() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.done = true
	return g.err
}

func (g *guard) turn(msg tea.Msg) {
	switch crash, ok := msg.(crashed); {
	case g.done || g.err != nil:
	case ok:
		g.err = crash.error
	default:
		g.err = catch(func() { g.step(msg) })
	}
}

func (g *guard) step(msg tea.Msg) {
	wait := frameGap - time.Since(g.drawn)
	switch msg := msg.(type) {
	case frameDue:
		g.due, wait = false, 0
	case continued:
		g.pending = append(g.pending, msg.retake(g.mouse)...)
	case typed:
		keys := g.keys()
		g.pass(keys...)
		if keys != nil && time.Since(g.echoed) >= echoGap {
			g.echoed, wait = time.Now(), 0
		}
	case tea.WindowSizeMsg:
		g.screen.resize(msg.Width, msg.Height)
		g.pass(msg)
	case tea.ModeReportMsg:
		if msg.Mode == ansi.ModeSynchronizedOutput && msg.Value == ansi.ModeReset {
			g.screen.synchronize()
		}
		g.pass(msg)
	default:
		g.pass(msg)
	}
	switch {
	case !g.stale || g.done:
	case wait <= 0:
		frame := g.app.View()
		g.screen.show(frame)
		g.mouse, g.drawn, g.stale = frame.MouseMode, time.Now(), false
	case !g.due:
		g.due = true
		g.pending = append(g.pending, tea.Tick(min(wait, echoGap), func(time.Time) tea.Msg { return frameDue{} }))
	}
}

func (g *guard) pass(msgs ...tea.Msg) {
	for _, msg := range msgs {
		if !g.done {
			g.pending = append(g.pending, allGuarded(g.app.Update(msg))...)
			g.screen.setClipboard(g.app.TakeCopy())
			g.done, g.stale = g.app.Done(), true
		}
	}
}

// View leaves Bubble Tea the terminal's modes, and nothing to draw.
func (g *guard) View() tea.View {
	g.mu.Lock()
	defer g.mu.Unlock()
	view := tea.View{Content: " ", AltScreen: true, MouseMode: g.mouse}
	view.KeyboardEnhancements.ReportAlternateKeys = true // for other layouts
	return view
}
