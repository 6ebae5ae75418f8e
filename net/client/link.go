package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"tted/internal/disk/folderid"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// Waits between attempts to reconnect. They double, and vary so that a full
// house does not come back in step.
const (
	firstWait = 100 * time.Millisecond
	lastWait  = 3 * time.Second
)

func jittered(wait time.Duration) time.Duration { return wait/2 + rand.N(wait/2) }

// link is the way to one host. It dials and reconnects, and hears of people. It
// knows nothing of text.
//
// One goroutine owns a link and all that is on it, and has one channel to wait on.
type link struct {
	line
	opts   Options
	dial   dialer
	local  bool // the host is in this process
	ctx    context.Context
	stop   context.CancelFunc
	resume chan wire.Resume // tells the goroutine that dials to reconnect

	// The rest is the owner's.
	first   *document // at a one-file host: what the link's own streams carry
	people  people
	notices notices
	spot    folderid.Mark

	discarded error // what Discard had to keep, for Close to tell

	// At a folder's host.
	ticket      wire.Resume
	spoolName   string // names the host and its folder among the spools
	project     Project
	whereabouts whereabouts
}

func newLink(dial dialer, opts Options, local bool) *link {
	l := &link{opts: opts, dial: dial, local: local, resume: make(chan wire.Resume, 1), people: people{local: local}}
	l.line = line{inbox: newInbox(), workers: new(sync.WaitGroup)}
	l.whereabouts.link = &l.line
	l.ctx, l.stop = context.WithCancel(context.Background())
	return l
}

func (l *link) open(ctx context.Context, resume *wire.Resume) error {
	c, err := l.connect(ctx, resume, true)
	if err != nil {
		return err
	}
	folder := c.welcome.State.Folder != nil
	switch {
	case resume != nil && folder != (l.first == nil):
		c.conn.Close()
		return errOtherShare
	case !folder && l.first == nil:
		l.first = newDocument(l, &l.line, &l.notices)
	}
	l.linked(c)
	l.workers.Go(func() { l.stayLinked(c, folder) })
	return nil
}

var (
	errClosed     = errors.New("the session is closed")
	errOtherShare = &wire.Bye{Reason: wire.Refused, Text: "the host shares something else now; join again"}
)

func (l *link) close() {
	l.stop()
	l.workers.Wait()
	l.conn, l.ended, l.trouble = nil, true, errClosed
}

func (l *link) closed() bool { return l.ctx.Err() != nil }

func (l *link) take() {
	if l.closed() {
		return
	}
	l.line.take()
	if l.first != nil {
		l.first.tend()
	}
}

// waitFor works the link until done, which takes what else it needs, says so.
func (l *link) waitFor(ctx context.Context, done func() bool) error {
	if l.first == nil {
		defer l.inbox.wake() // for those whose turn it has used
	}
	for l.take(); !done(); l.take() {
		if l.ended {
			return l.trouble
		}
		select {
		case <-l.inbox.ready:
		case <-ctx.Done():
			return l.unanswered(ctx)
		}
	}
	return nil
}

// unanswered says why a wait came to nothing.
func (l *link) unanswered(ctx context.Context) error {
	if l.ended {
		return l.trouble
	}
	return fmt.Errorf("%w: %w", cmp.Or(l.trouble, errors.New("the host has not answered")), context.Cause(ctx))
}

// offline says that something cannot be done without the host.
func (l *link) offline(what string) error {
	if l.ended {
		return fmt.Errorf("cannot %s: %w", what, l.trouble)
	}
	return fmt.Errorf("cannot %s while offline (%w); try again when the link is back", what, l.trouble)
}

func (l *link) onEntries(entries []wire.Entry) {
	if l.first != nil {
		l.first.onEntries(entries)
	}
}

func (l *link) onMessage(m wire.Message) {
	if w := stateIn(m); w != nil && w.Rev >= l.people.rev { // or a later one has come by another stream
		l.setState(*w)
	}
	if l.first != nil {
		l.first.onMessage(m)
	} else if m.Notice != nil {
		l.notices.hear(*m.Notice)
	}
}

func stateIn(m wire.Message) *wire.State {
	if m.Reply != nil {
		return m.Reply.State
	}
	return m.State
}

func (l *link) setState(w wire.State) {
	l.people.set(w)
	if f := w.Folder; f != nil {
		l.project = Project{Files: max(f.Files, 0), Unsaved: slices.DeleteFunc(slices.Clone(f.Unsaved), func(path string) bool { return !validPath(path) })}
		l.project.MoreUnsaved = min(max(f.MoreUnsaved, 0), math.MaxInt32/2) + len(f.Unsaved) - len(l.project.Unsaved)
		if !f.Some {
			l.project.Name = shown(f.Name)
		}
		l.whereabouts.heard(l.people.own().File)
	}
}

// linked starts on a new connection.
func (l *link) linked(c *connection) {
	w := c.welcome
	l.up(c)
	l.people.self, l.spot = w.Site, w.Spot
	l.setState(w.State)
	if l.first != nil {
		l.first.linked(c)
		return
	}
	l.ticket, l.spoolName = wire.Resume{Doc: w.Doc, Ticket: w.Ticket, Run: w.Run}, spoolName(c.host, w.Doc)
}

// unlinked notes that a connection has ended, or that making one failed.
func (l *link) unlinked(why error, reconnect bool) {
	if l.first != nil {
		l.first.unlinked(why)
	}
	l.down(why)
	switch {
	case l.ended:
		l.notices.add(Notice{Text: why.Error(), Alert: true})
	case !reconnect:
	case l.first != nil:
		l.resume <- l.first.resumePoint() // which stands still while offline
	default:
		l.resume <- l.ticket
	}
}

// isHostedGuest reports whether the user is a guest whose client runs in the host's
// process, as over SSH. Its files are then on the host's machine, and not theirs.
func (l *link) isHostedGuest() bool { return l.local && l.people.role() != Owner }

// govern sends one of the Owner's commands.
func (l *link) govern(verb wire.Verb, who uint32, role Role) {
	l.command(wire.Command{Verb: verb, Who: who, Role: wire.Role(role)})
}

// alert queues news that must not pass unseen. Any goroutine may call it.
func (l *link) alert(format string, args ...any) {
	notice := Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	l.inbox.do(func() { l.notices.add(notice) })
}

// stayLinked keeps the link up until it is closed or refused.
func (l *link) stayLinked(c *connection, folder bool) {
	for wait := firstWait; ; {
		start := time.Now()
		why := c.pump(l.ctx, l.inbox, l)
		l.inbox.do(func() { l.unlinked(why, true) })
		if isFinal(why) {
			return
		}
		if time.Since(start) > lastWait {
			wait = firstWait
		}
		select {
		case point := <-l.resume:
			c = l.reconnect(point, folder, &wait)
			if c == nil {
				return
			}
		case <-l.ctx.Done():
			return
		}
	}
}

func (l *link) reconnect(point wire.Resume, folder bool, wait *time.Duration) *connection {
	var last string
	for {
		select {
		case <-time.After(jittered(*wait)):
		case <-l.ctx.Done():
			return nil
		}
		*wait = min(2**wait, lastWait)
		c, err := l.connect(l.ctx, &point, false)
		if err == nil && folder != (c.welcome.State.Folder != nil) {
			c.conn.Close()
			err = errOtherShare
		}
		if err == nil {
			l.inbox.do(func() { l.linked(c) })
			return c
		}
		if _, told := errors.AsType[*wire.Bye](err); (told || errors.Is(err, errUntrusted) || errors.Is(err, errSSH)) && err.Error() != last {
			last = err.Error() // otherwise the first cause says more than "refused" does
			l.inbox.do(func() { l.unlinked(err, false) })
		}
		if isFinal(err) {
			return nil
		}
		if errors.Is(err, errSSH) { // servers ban those who fail to log in often
			*wait = 5 * lastWait
		}
	}
}
