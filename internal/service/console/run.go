package console

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/service/console/term"
)

// longQuiet is how long a run may print nothing before people are told.
const longQuiet = 10 * time.Second

// run is one execution of the command: the saves before it, the program, and the links in its output.
type run struct {
	console *Console
	by      Person
	command string
	size    size
	links   links
	stop    context.CancelCauseFunc
	done    chan struct{}

	// The console's lock guards these.
	state    term.Run
	terminal *terminal
}

// stoppedBy is the error that ends a run that someone stopped. It holds their name.
type stoppedBy string

func (s stoppedBy) Error() string { return "stopped by " + string(s) }

// runAfter waits for the previous run, which has been told to stop, and then carries out this one.
func (r *run) runAfter(ctx context.Context, before *run) {
	defer close(r.done)
	defer r.stop(nil)
	if before != nil {
		<-before.done
	}
	c := r.console
	phase, why := term.NotRun, saveForRun(ctx, c.project, r.by)
	if why == nil && ctx.Err() == nil {
		phase, why = term.Failed, r.execute(ctx)
	}
	switch {
	case ctx.Err() != nil:
		phase, why = term.Stopped, context.Cause(ctx)
	case why == nil:
		phase = term.Passed
	}
	var ended term.Run
	c.change(func() {
		r.state.Phase, r.state.Quiet, r.state.Why = phase, 0, explain(why)
		ended = r.state
	})
	c.opts.Ended(ended)
}

func (r *run) execute(ctx context.Context) error {
	c, began := r.console, time.Now()
	for path, text := range liveTexts(c.project) {
		r.links.keep(path, text)
	}
	f, err := c.project.Folder()
	if err != nil {
		return errors.New("the host's folder cannot be opened")
	}
	r.links.files = &files{ctx: ctx, project: c.project, folder: f, exact: map[string]lookup{}}
	t, err := startTerminal(c.family, r.command, f.Dir(), r.state.Serial, r.size)
	if err != nil {
		return err
	}
	c.change(func() { r.terminal = t })
	running, ended := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { r.watch(running, t, began) })
	err = t.follow(ctx, func() { c.wake(term.Output) })
	ended()
	watcher.Wait()
	r.links.find(new(t.snapshot()))
	c.change(func() { r.state.Took = time.Since(began) })
	return err
}

// watch keeps the links and the clock up to date, in a twentieth of the time at most.
func (r *run) watch(ctx context.Context, t *terminal, began time.Time) {
	const every = 250 * time.Millisecond
	var heard int64
	for pause := every; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if now, last := time.Now(), t.heard.Load(); last != heard {
			r.links.find(new(t.snapshot()))
			heard, pause = last, max(every, 20*time.Since(now))
		}
		r.console.change(func() {
			r.state.Took, r.state.Quiet = time.Since(began).Truncate(time.Second), 0
			if quiet := t.quiet(); quiet > longQuiet {
				r.state.Quiet = min(quiet.Truncate(time.Second), r.state.Took)
			}
		})
	}
}

// explain says why a run did not pass. Shells give 128 and a signal's number for
// a program that the signal ended.
func explain(err error) string {
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil:
		return ""
	case !exited:
		return err.Error()
	case exit.ExitCode() < 0:
		return "it crashed: " + strings.TrimPrefix(exit.String(), "signal: ")
	}
	meaning := map[int]string{
		126: "the command cannot be executed", 127: "a command was not found at the host",
		134: "it crashed: aborted", 136: "it crashed: arithmetic error", 137: "it was killed", 139: "it crashed: segmentation fault",
	}[exit.ExitCode()]
	if meaning == "" {
		return exit.String()
	}
	return fmt.Sprintf("%s (%s)", meaning, exit)
}

// Opened takes the text of a file that has just been opened, before any edit.
func (c *Console) Opened(abs string, text func() *buffer.Buffer) {
	c.mu.Lock()
	r := c.run
	going := r != nil && r.terminal != nil && r.state.Phase == term.Running
	c.mu.Unlock()
	if going {
		r.links.keep(abs, text())
	}
}
