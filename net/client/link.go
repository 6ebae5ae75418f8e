package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"tted/internal/safe"
	"tted/net/internal/wire"
)

// Waits between attempts to reconnect. They double, and vary so that a full
// house does not come back in step.
const (
	firstWait = 100 * time.Millisecond
	lastWait  = 3 * time.Second
)

// tenant is a document as its link knows it. Only the link's owner calls it.
type tenant interface {
	linked(c *connection) // a new one has come as far as the text
	abandon(why error)    // its copy cannot go on
	resumePoint() wire.Resume
	onEntries([]wire.Entry)
	onMessage(wire.Message)
	onState(wire.State)
	tend() // the inbox has been worked through
}

// link is the way to one host. It dials and reconnects, hears of people, and
// hands each document its messages. It knows nothing of text.
//
// One goroutine owns a link and its documents, and has one channel to wait on.
type link struct {
	opts    Options
	dial    dialer
	local   bool // the host is in this process
	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	inbox   *inbox
	resume  chan wire.Resume // tells the goroutine that dials to reconnect
	first   tenant           // the document that the Welcome is about; set before open

	// The rest is the owner's.
	conn    *connection // nil while offline
	trouble error       // why it is
	ended   bool        // and will stay so
	people  people
	notices notices
}

func newLink(dial dialer, opts Options, local bool) *link {
	l := &link{opts: opts, dial: dial, local: local, inbox: newInbox(), resume: make(chan wire.Resume, 1), people: people{local: local}}
	l.ctx, l.stop = context.WithCancel(context.Background())
	return l
}

func (l *link) open(ctx context.Context, resume *wire.Resume) error {
	c, err := l.connect(ctx, resume, true)
	if err == nil {
		l.linked(c)
		l.workers.Go(func() { l.stayLinked(c) })
	}
	return err
}

var errClosed = errors.New("the session is closed")

func (l *link) close() {
	l.stop()
	l.workers.Wait()
	l.conn, l.ended, l.trouble = nil, true, errClosed
}

func (l *link) closed() bool { return l.ctx.Err() != nil }
func (l *link) online() bool { return l.conn != nil }

// take works through the inbox. A run of entries for one document goes to it at once.
func (l *link) take() {
	items := l.inbox.drain()
	for len(items) > 0 {
		it := items[0]
		var entries []wire.Entry
		for _, next := range items {
			if next.Entry == nil || next.to != it.to {
				break
			}
			entries = append(entries, *next.Entry)
		}
		items = items[max(len(entries), 1):]
		switch {
		case it.do != nil:
			it.do()
		case !l.online():
		case it.to == nil:
			l.onControl(it.Message)
		case entries != nil:
			it.to.onEntries(entries)
		default:
			if it.Reply != nil && it.Reply.State != nil {
				l.onState(*it.Reply.State, it.to)
			}
			it.to.onMessage(it.Message)
		}
	}
	l.first.tend()
}

func (l *link) onControl(m wire.Message) {
	switch {
	case m.State != nil:
		l.onState(*m.State, l.first)
	case m.Notice != nil:
		l.notices.add(Notice{safe.Line(m.Notice.Text, wire.MaxText), m.Notice.Alert, m.Notice.Caller, m.Notice.Topic})
	}
}

// onState shares out a state. Each part judges whether a later one has come by
// another stream.
func (l *link) onState(w wire.State, about tenant) {
	if w.Rev >= l.people.rev {
		l.people.set(w)
	}
	about.onState(w)
}

// linked starts on a new connection.
func (l *link) linked(c *connection) {
	l.conn, l.trouble, l.people.self = c, nil, c.welcome.Site
	l.people.set(c.welcome.State)
	l.first.linked(c)
}

// unlinked notes that a connection has ended, or that making one failed.
func (l *link) unlinked(why error, reconnect bool) {
	bye, _ := errors.AsType[*wire.Bye](why)
	if bye != nil && bye.Reason == wire.Rejected && l.online() {
		l.first.abandon(why)
	}
	l.conn, l.trouble = nil, cmp.Or(why, l.trouble)
	l.ended = isFinal(why)
	if l.ended {
		l.notices.add(Notice{Text: why.Error(), Alert: true})
	} else if reconnect {
		l.resume <- l.first.resumePoint() // which stands still while offline
	}
}

// hangUp ends the connection, so that another is made.
func (l *link) hangUp(why error) {
	if c := l.conn; c != nil {
		l.conn, l.trouble = nil, why
		l.workers.Go(c.conn.Close)
	}
}

// govern sends one of the Owner's commands.
func (l *link) govern(verb wire.Verb, who uint32, role Role) {
	if l.online() {
		l.conn.send(wire.Control, wire.Message{Command: &wire.Command{Verb: verb, Who: who, Role: wire.Role(role)}})
	}
}

// alert queues news that must not pass unseen. Any goroutine may call it.
func (l *link) alert(format string, args ...any) {
	notice := Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	l.inbox.do(func() { l.notices.add(notice) })
}

// stayLinked keeps the link up until it is closed or refused.
func (l *link) stayLinked(c *connection) {
	for wait := firstWait; ; {
		start := time.Now()
		why := c.pump(l.ctx, l.inbox, l.first)
		l.inbox.do(func() { l.unlinked(why, true) })
		if isFinal(why) {
			return
		}
		if time.Since(start) > lastWait {
			wait = firstWait
		}
		select {
		case point := <-l.resume:
			c = l.reconnect(point, &wait)
			if c == nil {
				return
			}
		case <-l.ctx.Done():
			return
		}
	}
}

func (l *link) reconnect(point wire.Resume, wait *time.Duration) *connection {
	var last string
	for {
		select {
		case <-time.After(*wait/2 + rand.N(*wait/2)):
		case <-l.ctx.Done():
			return nil
		}
		*wait = min(2**wait, lastWait)
		c, err := l.connect(l.ctx, &point, false)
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
