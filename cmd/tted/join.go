package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/charmbracelet/x/term"

	"tted/internal/pipe"
	"tted/net/client"
)

// join edits, prints or pipes the file of a host.
func join(c call) (err error) {
	scripted := c.print || c.pipe
	var screen console
	if !scripted {
		screen, err = openConsole("use --print or --pipe")
		if err != nil {
			return err
		}
		if hasInput() { // most likely requests, with --pipe forgotten
			return errors.New("the editor does not read standard input with --join; use --pipe, or leave the input out")
		}
	}
	ctx, stop := untilSignal()
	defer stop()
	user, wait := loadSettings(c), patience{ctx, c.timeout}
	if !scripted {
		wait.limit = 0
	}
	s, err := connect(wait, c.join, user.name)
	if err != nil {
		return err
	}
	limitGarbage(s.Text().Size())
	if c.recover {
		if err := wait.do(s.SendLeftovers); err != nil {
			sayAlerts(s.Poll())
			s.Discard()
			return err
		}
	}
	if scripted {
		return cmp.Or((&script{Session: s, wait: wait}).run(c), s.Close())
	}
	outcome, err := screen.edit(ctx, session{Session: s}, user)
	if kept := leave(s, outcome); kept != nil {
		say("%v", kept)
	}
	return cmp.Or(err, context.Cause(ctx))
}

// patience is how long to wait for the host. A limit of 0 is none.
type patience struct {
	ctx   context.Context
	limit time.Duration
}

func (p patience) do(work func(context.Context) error) error {
	if p.limit == 0 {
		return work(p.ctx)
	}
	ctx, cancel := context.WithTimeoutCause(p.ctx, p.limit, fmt.Errorf("gave up after %v; try again, or raise --timeout", p.limit))
	defer cancel()
	return work(ctx)
}

func connect(wait patience, target, name string) (s *client.Session, err error) {
	opts := client.Options{Name: name, Token: os.Getenv("TTED_TOKEN"), OnKnock: func(yourKey, hostKey string) {
		fmt.Fprintf(os.Stderr, "tted: knocking; waiting for the host to let you in\n  your key    %s\n  host's key  %s\n", yourKey, hostKey)
	}}
	if term.IsTerminal(os.Stderr.Fd()) {
		var shown time.Time
		opts.OnProgress = func(done, total int) {
			if total > 1<<20 && time.Since(shown) > 100*time.Millisecond {
				shown = time.Now()
				fmt.Fprintf(os.Stderr, "\rtted: receiving %d of %d MB (%d%%)", done>>20, total>>20, 100*int64(done)/int64(total))
			}
		}
		defer func() {
			if !shown.IsZero() {
				fmt.Fprint(os.Stderr, "\r\x1b[K")
			}
		}()
	}
	err = wait.do(func(ctx context.Context) (err error) {
		s, err = client.Join(ctx, target, opts)
		return err
	})
	return s, err
}

// script is a session that a program drives.
type script struct {
	*client.Session
	wait    patience
	rescued bool // some of its edits did not land
}

func (s *script) run(c call) error {
	if s.Leftovers() > 0 {
		say("some of your earlier edits never reached the host; add them with --recover, or join with the editor")
	}
	s.Hold(true)
	if c.recover {
		if err := s.Settle(false); err != nil {
			return err
		}
	}
	if c.print {
		out := bufio.NewWriterSize(os.Stdout, 1<<16)
		if err := cmp.Or(s.Copy().Print(out), out.Flush()); err != nil {
			return fmt.Errorf("cannot print the file: %w", err)
		}
		return nil
	}
	err := pipe.Serve(s, interruptible(s.wait.ctx, os.Stdin), os.Stdout)
	if err == nil && s.Status().Unsent > 0 {
		err = s.Settle(false)
	}
	if err != nil && s.Status().Unsent > 0 {
		return errors.New(err.Error() + "; the unsent edits are kept for --recover")
	}
	if err == nil && s.rescued {
		return errors.New("some edits did not land; take them from the rescue file")
	}
	return err
}

func (s *script) Settle(save bool) error {
	settle := s.Sync
	if save {
		settle = s.Save
	}
	return s.wait.do(func(ctx context.Context) error {
		changes, err := settle(ctx)
		s.rescued = s.rescued || errors.Is(err, client.ErrRescued)
		sayAlerts(changes)
		return err
	})
}

func sayAlerts(changes client.Changes) {
	for _, n := range changes.Notices {
		if n.Alert {
			say("%s", n.Text)
		}
	}
}
