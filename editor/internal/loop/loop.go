// Package loop collects the commands and background tasks that the editor's parts ask for during
// one Update, which returns them to Bubble Tea.
package loop

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/quota"
)

// Done is the message that ends a Task. The model calls it on Bubble Tea's goroutine.
type Done func()

// Task is work for another goroutine, which must touch no part of the editor.
type Task struct {
	Ctx   context.Context
	Delay time.Duration
	Run   func() Done
}

// Perform waits for the delay and runs t, unless its context ends first.
func (t Task) Perform() tea.Msg {
	select {
	case <-time.After(t.Delay):
		return t.Run()
	case <-t.Ctx.Done():
		return nil
	}
}

// Loop collects commands and tasks until Take.
type Loop struct {
	ctx   context.Context
	share *quota.Share
	cmds  []tea.Cmd
	tasks []Task
}

// New returns a Loop whose tasks end with ctx. Only a guest has a share.
func New(ctx context.Context, share *quota.Share) *Loop { return &Loop{ctx: ctx, share: share} }

// Quota returns what the editor may take of the process.
func (l *Loop) Quota() *quota.Share { return l.share }

// Context ends with the editor.
func (l *Loop) Context() context.Context { return l.ctx }

// Command queues a command for Bubble Tea.
func (l *Loop) Command(cmd tea.Cmd) { l.cmds = append(l.cmds, cmd) }

// Start queues a task.
func (l *Loop) Start(t Task) { l.tasks = append(l.tasks, t) }

// Go queues work that may block, such as on the disk.
func (l *Loop) Go(work func() Done) { l.Start(Task{l.ctx, 0, work}) }

// After calls do on Bubble Tea's goroutine after a delay.
func (l *Loop) After(delay time.Duration, do func()) {
	l.Start(Task{l.ctx, delay, func() Done { return do }})
}

// Take returns what has been gathered, and forgets it.
func (l *Loop) Take() ([]tea.Cmd, []Task) {
	cmds, tasks := l.cmds, l.tasks
	l.cmds, l.tasks = nil, nil
	return cmds, tasks
}
