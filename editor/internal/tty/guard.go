package tty

import (
	"fmt"
	"runtime/debug"
	"time"

	tea "charm.land/bubbletea/v2"
)

// guard is the App as Bubble Tea sees it. It catches panics itself, because
// Bubble Tea would print them on this process's screen, which for a guest over
// SSH is someone else's.
type guard struct {
	app    App
	screen *screen
	frame  tea.View
	done   bool
	err    error

	drawn time.Time
	due   bool // a frame, once frameGap has passed
}

// frameGap keeps a burst of keys from being drawn one by one: Bubble Tea asks
// for the view after every message, whether or not it will show it.
const frameGap = 2 * time.Millisecond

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
	_, cmd := g.Update(Start{})
	g.screen.paintFirst(g.frame) // the terminal is raw by now, so keys may follow it
	return cmd
}

func (g *guard) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if g.done || g.err != nil {
		return g, nil
	}
	var cmds []tea.Cmd
	if crash, ok := msg.(crashed); ok {
		g.err = crash.error
	} else {
		g.err = catch(func() { cmds = g.step(msg) })
	}
	if g.done || g.err != nil {
		cmds = append(cmds, tea.Quit)
	}
	return g, tea.Batch(cmds...)
}

func (g *guard) step(msg tea.Msg) (cmds []tea.Cmd) {
	switch msg := msg.(type) {
	case frameDue:
		g.due = false
	case continued:
		cmds = msg.retake(g.frame)
	case inputs:
		cmds = g.pass(msg...)
	default:
		cmds = g.pass(msg)
	}
	if since := time.Since(g.drawn); since >= frameGap {
		g.frame, g.drawn = g.app.View(), time.Now()
		g.frame.KeyboardEnhancements.ReportAlternateKeys = true // for other layouts
	} else if !g.due {
		g.due = true
		cmds = append(cmds, tea.Tick(frameGap-since, func(time.Time) tea.Msg { return frameDue{} }))
	}
	return cmds
}

func (g *guard) pass(msgs ...tea.Msg) (cmds []tea.Cmd) {
	for _, msg := range msgs {
		if !g.done {
			cmds = append(cmds, allGuarded(g.app.Update(msg))...)
			g.done = g.app.Done()
		}
	}
	return cmds
}

func (g *guard) View() tea.View { return g.frame }
