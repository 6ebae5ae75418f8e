package tty

import (
	"slices"
	"strings"
	"time"

	"charm.land/bubbles/v2/spinner"
	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"
)

const (
	// stallTime is how long a model may take over a message before the screen says so.
	stallTime = 300 * time.Millisecond
	// maxQueued is how many messages wait for a stalled model. Past that, their senders wait, and the spinner stops.
	maxQueued = 1 << 10
)

// Describer is a model that can name what it is doing.
type Describer interface {
	// Doing is called from another goroutine while Update runs. Its text must be safe to print.
	Doing() string
}

// watchdog runs a model's Update on a goroutine of its own, and waits for it. If that takes
// too long, it lets Bubble Tea go on drawing the last frame, with a spinner on its last row.
// Messages wait in order meanwhile, so the model is still used by one goroutine at a time.
// It takes every spinner.TickMsg for its own.
type watchdog struct {
	model   tea.Model // Its Update must return the same model, and must not panic.
	doing   func() string
	updates chan *update
	timer   *time.Timer

	stalled *update // It is nil unless the model is in an Update that has taken too long.
	queue   []tea.Msg
	frame   tea.View
	width   int
	spinner spinner.Model
}

// update is one call of the model's Update. It is also the message for a stalled one that has ended.
type update struct {
	msg  tea.Msg
	cmd  tea.Cmd
	done chan struct{}
}

// newWatchdog wraps a model. It asks inner, which that model wraps, what it is doing.
func newWatchdog(model, inner tea.Model) *watchdog {
	w := &watchdog{model: model, updates: make(chan *update, 1), timer: time.NewTimer(stallTime)}
	w.doing = func() string { return "working" }
	if describer, ok := inner.(Describer); ok {
		w.doing = describer.Doing
	}
	go func() {
		for u := range w.updates {
			_, u.cmd = model.Update(u.msg)
			close(u.done)
		}
	}()
	return w
}

// close waits until the model is no longer in use.
func (w *watchdog) close() {
	close(w.updates)
	if w.stalled != nil {
		<-w.stalled.done
	}
}

func (w *watchdog) Init() tea.Cmd { return w.model.Init() }

func (w *watchdog) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	if tick, ok := msg.(spinner.TickMsg); ok {
		if w.stalled != nil {
			w.spinner, cmd = w.spinner.Update(tick)
		}
		return w, cmd
	}
	w.enqueue(msg)
	if w.stalled != nil {
		if ended, _ := msg.(*update); ended != w.stalled && len(w.queue) < maxQueued {
			return w, nil
		}
		<-w.stalled.done
		cmd, w.stalled = w.stalled.cmd, nil
	}
	return w, tea.Batch(cmd, w.drain())
}

func (w *watchdog) enqueue(msg tea.Msg) {
	switch msg := msg.(type) {
	case *update:
		return
	case tea.WindowSizeMsg:
		w.width = msg.Width
	case Wake: // One poll takes in all that has happened.
		if slices.ContainsFunc(w.queue, func(queued tea.Msg) bool { return queued == tea.Msg(msg) }) {
			return
		}
	}
	w.queue = append(w.queue, msg)
}

// drain gives the model the messages that wait, until there are none or they have taken too long.
func (w *watchdog) drain() tea.Cmd {
	w.timer.Reset(stallTime)
	defer w.timer.Stop()
	var cmds []tea.Cmd
	for len(w.queue) > 0 && w.stalled == nil {
		u := &update{msg: w.queue[0], done: make(chan struct{})}
		w.queue = slices.Delete(w.queue, 0, 1)
		w.updates <- u
		select {
		case <-u.done:
			cmds = append(cmds, u.cmd)
		case <-w.timer.C:
			w.stalled, w.spinner = u, spinner.New(spinner.WithSpinner(spinner.Line))
			cmds = append(cmds, w.spinner.Tick, u.await)
		}
	}
	return tea.Batch(cmds...)
}

func (u *update) await() tea.Msg {
	<-u.done
	return u
}

func (w *watchdog) View() tea.View {
	if w.stalled == nil {
		w.frame = w.model.View()
		return w.frame
	}
	frame := w.frame
	above := frame.Content[:strings.LastIndexByte(frame.Content, '\n')+1]
	frame.Content = above + ansi.Truncate(" "+w.spinner.View()+" "+w.doing()+"; keys wait until it is done", w.width, "…")
	return frame
}
