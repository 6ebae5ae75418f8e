package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"tted/internal/frontend/script"
	"tted/internal/frontend/startup"
	"tted/internal/frontend/workspace"
	"tted/internal/session"
	"tted/net/client"
)

// join edits, prints or pipes the files of a host.
func join(c call) (err error) {
	scripted := c.print || c.pipe || c.trailers
	var screen console
	if scripted {
		screen.startup = startup.NewStatus(os.Stderr)
	} else {
		screen, err = openConsole("use --print or --pipe")
		if err != nil {
			return err
		}
		if hasInput() { // The input is most likely requests, with --pipe forgotten.
			return errors.New("the editor does not read standard input with --join; use --pipe, or leave the input out")
		}
	}
	ctx, stop := untilSignal()
	defer stop()
	defer screen.startup.End()
	ctx = screen.startup.Cancels(ctx)
	user, wait := loadSettings(c), patience{ctx: ctx, limit: c.timeout, timer: new(atomic.Pointer[time.Timer])}
	if !scripted {
		wait.limit = 0
	}
	received := func(done, total int) {
		screen.startup.Report(fmt.Sprintf("receiving %d of %d MB", done>>20, (total+1<<20-1)>>20), done, total)
		screen.startup.Begin()
	}
	link, err := connect(wait, c.join, user.name, screen.startup, func(done, total int) { received(done, total) })
	if err != nil {
		return err
	}
	if c.recover {
		screen.startup.Report("sending your earlier edits", 0, 0)
		err = wait.do(link.SendLeftovers)
	} else if !scripted {
		err = screen.offerLeftovers(ctx, link)
	}
	var first *client.Session
	if err == nil {
		screen.startup.Report("opening "+cmp.Or(c.open, "the files"), 0, 0)
		first, err = firstFile(wait, link, c.open)
	}
	if err != nil || scripted {
		screen.startup.End()
	}
	if err != nil {
		sayAlerts(link.Poll().Notices)
		link.Discard()
		return err
	}
	if scripted {
		return cmp.Or(runScript(c, user, wait, link, first), link.Close())
	}
	w := workspace.New(link)
	received = w.Received // From now on, the link reports only from the editor's polls.
	outcome, err := screen.edit(ctx, w, w.Start(first), user)
	kept := w.Leave(dropOf(outcome))
	screen.startup.End()
	if kept != nil {
		say("%v", kept)
	}
	return cmp.Or(err, context.Cause(ctx))
}

func sayAlerts(notices []client.Notice) {
	for _, n := range notices {
		if n.Alert {
			say("%s", n.Text)
		}
	}
}

// patience is how long to wait for the host. A limit of 0 is none.
type patience struct {
	ctx   context.Context
	limit time.Duration
	timer *atomic.Pointer[time.Timer] // It ends the wait that is going on, if there is one.
}

// extend starts the wait afresh, since the host is still sending.
func (p patience) extend() {
	if timer := p.timer.Load(); timer != nil {
		timer.Reset(p.limit)
	}
}

func (p patience) do(work func(context.Context) error) error {
	if p.limit == 0 {
		return work(p.ctx)
	}
	ctx, cancel := context.WithCancelCause(p.ctx)
	defer cancel(nil)
	timer := time.AfterFunc(p.limit, func() { cancel(fmt.Errorf("gave up after %v; try again, or raise --timeout", p.limit)) })
	defer timer.Stop()
	p.timer.Store(timer)
	defer p.timer.Store(nil)
	return work(ctx)
}

func connect(wait patience, target, name string, screen *startup.Screen, received func(done, total int)) (link *client.Link, err error) {
	screen.Report("connecting to the host", 0, 0)
	if strings.HasPrefix(target, "ssh://") { // A moving line would overwrite ssh's questions, so it waits for the host's answer.
		screen.Announce("connecting through ssh")
	} else {
		screen.Begin()
	}
	defer screen.Begin()
	onProgress := func(done, total int) {
		wait.extend()
		received(done, total)
	}
	opts := client.Options{Name: name, Token: os.Getenv("TTED_TOKEN"), OnProgress: onProgress, OnKnock: func(yourKey, hostKey string) {
		screen.Pause()
		fmt.Fprintf(os.Stderr, "tted: knocking; waiting for the host to let you in\n  your key    %s\n  host's key  %s\n", yourKey, hostKey)
		screen.Report("waiting for the host's answer", 0, 0)
		screen.Begin()
	}}
	err = wait.do(func(ctx context.Context) (err error) {
		link, err = client.Connect(ctx, target, opts)
		return err
	})
	return link, err
}

// firstFile returns the one to start in, or nil.
func firstFile(wait patience, link *client.Link, path string) (s *client.Session, err error) {
	s = link.Only()
	if path != "" {
		err = wait.do(func(ctx context.Context) (err error) {
			s, err = link.Open(ctx, filepath.ToSlash(path))
			return err
		})
	}
	if s != nil {
		limitGarbage(s.Text().Size())
	}
	return s, err
}

// runScript prints the file or the trailers, or serves the pipe.
func runScript(c call, user settings, wait patience, link *client.Link, first *client.Session) error {
	if left := link.Leftovers(); len(left) > 0 {
		say("some of your earlier edits may be missing from %s; add them with --recover, or join with the editor", session.Listed(left))
	}
	s := script.New(link, first, wait.do, func(text string) { say("%s", text) })
	// A session that only reads does not put the config's address in place of one that the user has chosen.
	if c.email != "" || c.pipe && user.editor.Email != "" {
		if err := s.SetAddress(user.editor.Email); err != nil {
			return err
		}
	}
	if c.recover {
		if err := s.Sync(); err != nil {
			return err
		}
	}
	if c.trailers {
		return s.Trailers(os.Stdout)
	}
	if c.print {
		return s.Print(os.Stdout)
	}
	return s.Pipe(interruptible(wait.ctx, os.Stdin), os.Stdout)
}
