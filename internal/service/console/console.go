// Package console owns the programs that a host shows its guests: the command that
// they run together, and the host's shell. It decides who may do what to them, and
// runs the one emulator for each, so that only styled text leaves it.
package console

import (
	"context"
	"errors"
	"slices"
	"sync"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/service"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/internal/shell"
	"tted/internal/wake"
	"tted/ttf"
)

// Project is the files that a host shares. Any goroutine may call its methods.
type Project interface {
	service.Project
	// Redact takes the host's paths out of a text that everyone will see.
	Redact(string) string
	// Folder opens the files that may be named, where the programs run.
	Folder() (*folder.Folder, error)
}

// Options is how a Console starts.
type Options struct {
	Command  string
	HostOnly bool
	Ended    func(term.Run) // Ended is called when a run has ended.
}

// Console is a host's run and shell. Its lock is never held over a program or the disk.
type Console struct {
	project Project
	family  *shell.Family
	ctx     context.Context
	cancel  context.CancelFunc
	work    sync.WaitGroup

	mu            sync.Mutex
	opts          Options
	subscriptions []*Subscription
	run           *run
	shell         *terminal
	starting      bool // The shell is being started.
	live          bool // The shell is running.
	serial        int
}

// New returns a Console that runs nothing yet. It must be closed.
func New(p Project, opts Options) *Console {
	c := &Console{project: p, opts: opts, family: shell.NewFamily()}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	p.Subscribe(c.onEvent)
	return c
}

// Close ends every program, and all that they started.
func (c *Console) Close() {
	c.change(c.cancel)
	c.work.Wait()
	c.family.End()
}

// change calls do under the lock, and then wakes every subscription.
func (c *Console) change(do func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	do()
	for _, s := range c.subscriptions {
		wake.Raise(s.changed)
	}
}

// SetRole takes a change to a person's role. A grant does not outlast their right to edit.
func (c *Console) SetRole(site ttf.Site, role session.Role) {
	c.change(func() {
		for _, s := range c.subscriptions {
			if s.person.Site == site {
				s.person.Role, s.granted = role, s.granted && role >= session.Writer
			}
		}
	})
}

func (c *Console) wake(watching term.Which) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.subscriptions {
		if s.watching == watching {
			wake.Raise(s.changed)
		}
	}
}

func (c *Console) state() term.State {
	state := term.State{Command: c.opts.Command, HostOnly: c.opts.HostOnly, Shell: c.live}
	if c.run != nil {
		state.Run = c.run.state
	}
	for _, s := range c.subscriptions {
		if s.granted && !slices.Contains(state.Typists, s.person.Site) {
			state.Typists = append(state.Typists, s.person.Site)
		}
	}
	return state
}

var errClosing = errors.New("the host is quitting")

func (c *Console) start(s *Subscription, again bool) error {
	before := c.run
	switch going := before != nil && before.state.Phase == term.Running; {
	case c.ctx.Err() != nil:
		return errClosing
	case c.opts.Command == "":
		return errors.New("there is no command to run; the host sets one")
	case going && !again:
		return errors.New("a run by " + before.state.By + " is still going")
	case going:
		before.stop(stoppedBy(s.person.Name))
	}
	c.serial++
	ctx, stop := context.WithCancelCause(c.ctx)
	r := &run{
		console: c, command: c.opts.Command, size: s.window.atLeast(size{80, 24}), stop: stop, done: make(chan struct{}),
		by: s.person, links: links{texts: map[string]*buffer.Buffer{}},
		state: term.Run{Serial: c.serial, Phase: term.Running, By: s.person.Name},
	}
	c.run = r
	c.work.Go(func() { r.runAfter(ctx, before) })
	return nil
}

func (c *Console) startShell() (err error) {
	var serial int
	c.change(func() {
		if !c.live && !c.starting && c.ctx.Err() == nil {
			c.serial++
			serial, c.starting = c.serial, true
			c.work.Add(1)
		}
	})
	if serial == 0 {
		return nil
	}
	defer c.work.Done()
	var t *terminal
	f, err := c.project.Folder()
	if err == nil {
		t, err = startTerminal(c.family, "", f.Dir(), serial, c.shellSize().atLeast(smallest))
	}
	c.change(func() { c.shell, c.live, c.starting = t, err == nil, false })
	if err != nil {
		return err
	}
	c.work.Go(func() {
		_ = t.follow(c.ctx, func() { c.wake(term.Shell) }) // A shell's exit status is only that of its last command.
		c.change(func() {
			c.live = false
			for _, s := range c.subscriptions {
				s.granted = false
			}
		})
	})
	return nil
}

// No window makes the shell smaller than smallest. The window of someone who only watches cannot make
// it smaller than usable.
var smallest, usable = size{10, 2}, size{40, 6}

func (s size) atLeast(least size) size {
	return size{min(max(s.width, least.width), term.MaxWidth), min(max(s.height, least.height), term.MaxHeight)}
}

// shellSize returns the largest size that fits everyone who watches the shell. It is zero if nobody
// does.
func (c *Console) shellSize() (fits size) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.subscriptions {
		window := s.window.atLeast(usable)
		if s.mayType() {
			window = s.window.atLeast(smallest)
		}
		switch {
		case s.watching != term.Shell:
		case fits == size{}:
			fits = window
		default:
			fits = size{min(fits.width, window.width), min(fits.height, window.height)}
		}
	}
	return fits
}

func (c *Console) fitShell() {
	c.mu.Lock()
	t, live := c.shell, c.live
	c.mu.Unlock()
	if live {
		t.fit(c.shellSize)
		c.wake(term.Shell)
	}
}
