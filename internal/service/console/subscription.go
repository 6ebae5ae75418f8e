package console

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"tted/internal/service"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/internal/wake"
	"tted/ttf"
)

const (
	maxAnswers = 16 // At most this many answers wait for one person.
	// frameTime is the shortest time between two screens of a program that keeps writing.
	frameTime = 40 * time.Millisecond
)

// Person is the user whom a Subscription serves.
type Person = service.Person

// Subscription connects one person to the console, for as long as their link lasts. One goroutine may
// call Do, and another Next.
type Subscription struct {
	console *Console
	changed chan struct{}
	ready   chan struct{} // This signals that the person has taken the last update.

	// The console's lock guards these.
	person   Person
	watching term.Which
	window   size
	granted  bool
	answers  []term.Answer
	typed    int // This counts the person's keys and pastes.

	// These record what Next has sent.
	sent   term.View
	begun  bool
	echoed int
	sentAt time.Time
}

// Subscribe connects a person to the console. The caller must close the subscription.
func (c *Console) Subscribe(p Person) *Subscription {
	s := &Subscription{console: c, person: p, changed: make(chan struct{}, 1), ready: make(chan struct{}, 1)}
	wake.Raise(s.ready)
	c.change(func() { c.subscriptions = append(c.subscriptions, s) })
	return s
}

// Close ends the subscription, and any grant with it.
func (s *Subscription) Close() {
	c := s.console
	c.change(func() {
		c.subscriptions = slices.DeleteFunc(c.subscriptions, func(other *Subscription) bool { return other == s })
	})
	c.fitShell()
}

func (s *Subscription) role() session.Role {
	s.console.mu.Lock()
	defer s.console.mu.Unlock()
	return s.person.Role
}

func (s *Subscription) mayType() bool { return s.person.Role == session.Owner || s.granted }

// allowed returns an error unless the person may make a request. All permissions are checked here.
func (s *Subscription) allowed(req term.Request) error {
	role := s.person.Role
	switch req.Verb {
	case term.Next, term.Watch, term.Locate:
	case term.Start, term.Restart, term.Stop:
		if role < session.Writer {
			return errors.New("you can only view; ask the host to let you edit")
		}
		if role != session.Owner && s.console.opts.HostOnly {
			return errors.New("only the host can start and stop a run here")
		}
	case term.Type, term.Paste:
		if !s.mayType() {
			return errors.New("you can only watch, until the host lets you type")
		}
	case term.SetCommand, term.StartShell, term.Grant:
		if role != session.Owner {
			return errors.New("only the host can do that")
		}
	default:
		return errors.New("the host's tted does not know that request; upgrade it")
	}
	if len(req.Text) > term.MaxInput {
		return fmt.Errorf("that is over the limit of %d KiB at once", term.MaxInput>>10)
	}
	return nil
}

// Do carries out a request. A refusal comes in a later update.
func (s *Subscription) Do(req term.Request) {
	if req.Verb == term.Next {
		wake.Raise(s.ready)
		return
	}
	c := s.console
	var err error
	var rest func() error
	c.change(func() {
		err = s.allowed(req)
		if err == nil {
			rest, err = s.begin(req)
		}
	})
	if rest != nil && err == nil {
		err = rest()
	}
	if err != nil {
		s.answer(term.Answer{Verb: req.Verb, Error: err.Error()})
	}
}

// begin does what needs the lock, and returns what must be done without it.
func (s *Subscription) begin(req term.Request) (rest func() error, err error) {
	c := s.console
	refit := func() error {
		c.fitShell()
		return nil
	}
	switch r := c.run; req.Verb {
	case term.Watch:
		s.watching, s.window = min(req.Which, term.Shell), size{req.Width, req.Height}
		return refit, nil
	case term.Start, term.Restart:
		return nil, c.start(s, req.Verb == term.Restart)
	case term.Stop:
		if r == nil || r.state.Phase != term.Running {
			return nil, errors.New("nothing is running")
		}
		r.stop(stoppedBy(s.person.Name))
	case term.Locate:
		return func() error { return s.locate(r, req) }, nil
	case term.Type, term.Paste:
		return s.typing(req)
	case term.SetCommand:
		if len(req.Text) > term.MaxCommand || strings.ContainsRune(req.Text, 0) {
			return nil, fmt.Errorf("a command is text of %d KiB at most", term.MaxCommand>>10)
		}
		c.opts.Command, c.opts.HostOnly = strings.TrimSpace(req.Text), req.On
	case term.StartShell:
		return c.startShell, nil
	case term.Grant:
		return refit, c.grant(req.Site, req.On)
	}
	return nil, nil
}

func (s *Subscription) locate(r *run, req term.Request) error {
	if r == nil {
		return errors.New("nothing has been run")
	}
	answer, err := r.links.locate(req.Spot, req.By)
	if err != nil {
		answer = term.Answer{Verb: term.Locate, Error: err.Error(), Link: answer.Link}
	}
	s.answer(answer)
	return nil
}

func (s *Subscription) typing(req term.Request) (func() error, error) {
	t := s.console.shell
	switch {
	case !s.console.live:
		return nil, errors.New("the shell has ended")
	case !t.input.hasRoom(len(req.Text)):
		return nil, errors.New("that was left out: the program in the terminal is not reading its input")
	}
	s.typed++
	return func() error {
		t.send(req)
		return nil
	}, nil
}

func (c *Console) grant(site ttf.Site, on bool) error {
	if on && !c.live {
		return errors.New("there is no shell to type in; start it first")
	}
	err := errors.New("they cannot reach the terminal: they have left, or are not in an editor that shows it")
	for _, s := range c.subscriptions {
		switch {
		case s.person.Site != site:
		case s.person.Role != session.Writer:
			return errors.New("only a guest who may edit can be let type")
		default:
			s.granted, err = on, nil
		}
	}
	return err
}

func (s *Subscription) answer(a term.Answer) {
	s.console.change(func() { s.answers = append(s.answers[:min(len(s.answers), maxAnswers-1)], a) })
}

// Next waits until the person has confirmed the last update and something has changed. It returns the
// difference between what they have and the current state, so updates never queue.
func (s *Subscription) Next(ctx context.Context) (*term.Update, error) {
	select {
	case <-s.ready:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for {
		var later <-chan time.Time
		u, wait := s.nextUpdate()
		if u != nil {
			return u, nil
		}
		if wait > 0 {
			later = time.After(wait)
		}
		select {
		case <-s.changed:
		case <-later:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// nextUpdate returns an update if there is one, or else how long the frame rate delays the next
// screen. A screen that follows the person's own key is not delayed.
func (s *Subscription) nextUpdate() (*term.Update, time.Duration) {
	c := s.console
	c.mu.Lock()
	u := &term.Update{State: c.state(), Which: s.watching, Answers: s.answers}
	t, r, typed := c.shell, c.run, s.typed
	if u.Which == term.Output {
		t = nil
		if r != nil {
			t = r.terminal
		}
	}
	s.answers = nil
	c.mu.Unlock()

	told := s.begun && u.Answers == nil && reflect.DeepEqual(u.State, s.sent.State)
	if wait := frameTime - time.Since(s.sentAt); told && wait > 0 && typed == s.echoed {
		return nil, wait
	}
	if u.Which != term.Neither && t != nil {
		now := t.snapshot()
		if u.Which == term.Output {
			now.Links = r.links.all()
		}
		u.Change, s.sent.Screens[u.Which] = term.Diff(s.sent.Screens[u.Which], now)
	}
	if told && u.Change == nil {
		return nil, 0
	}
	s.sent.State, s.begun, s.echoed, s.sentAt = u.State, true, typed, time.Now()
	return u, 0
}
