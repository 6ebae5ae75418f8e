package client

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"sync"
	"time"

	"tted/buffer"
	"tted/net/internal/wire"
)

// Waits between attempts to reconnect. They double, and vary so that a full
// house does not come back in step.
const (
	firstWait = 100 * time.Millisecond
	lastWait  = 3 * time.Second
)

// maxOutgoing bounds the messages that wait for a link. Past it the link ends,
// and the next one sends what still matters.
const maxOutgoing = 256

// link is one connection to the host.
type link struct {
	contact
	version int // of the protocol, as agreed
	welcome wire.Welcome
	doc     *buffer.Buffer // unless it resumed
	out     chan outgoing
	caret   chan wire.Caret // the latest wins

	// The session owner's.
	seen   uint64 // what the host has been told it may forget
	unseen int    // bytes of entries since
}

type outgoing struct {
	stream wire.Stream
	wire.Message
}

func (l *link) send(stream wire.Stream, m wire.Message) {
	select {
	case l.out <- outgoing{stream, m}:
	default:
		l.conn.Close()
	}
}

func (l *link) point(c wire.Caret) {
	select {
	case <-l.caret:
	default:
	}
	l.caret <- c // there is one sender
}

func (l *link) write() (err error) {
	for err == nil {
		select {
		case m := <-l.out:
			err = l.conn.Send(m.stream, m.Message)
		case c := <-l.caret:
			err = l.conn.Send(wire.Presence, wire.Message{Carets: []wire.Caret{c}})
		case <-l.conn.Done():
			err = net.ErrClosed
		}
	}
	return err
}

func (l *link) read(stream wire.Stream, to *inbox) error {
	for {
		m, err := l.conn.Recv(stream)
		switch {
		case err != nil:
			return err
		case m.Bye != nil:
			return m.Bye
		case stream != wire.Edits && (m.Entry != nil || m.Reply != nil || m.Check || m.Sum != nil):
			return errors.New("the host sent a message out of place")
		case !to.put(m, l.conn.Done()):
			return net.ErrClosed
		}
	}
}

// pump moves messages until the link ends, and returns why it did.
func (l *link) pump(ctx context.Context, to *inbox) error {
	defer context.AfterFunc(ctx, l.conn.Close)()
	var others sync.WaitGroup
	defer others.Wait()
	defer l.conn.Close()
	others.Go(func() { _ = l.write(); l.conn.Close() })
	others.Go(func() { _ = l.read(wire.Control, to); l.conn.Close() })
	others.Go(func() { _ = l.read(wire.Presence, to); l.conn.Close() })
	err := l.read(wire.Edits, to)
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return errors.New("the link was lost")
	}
	return err
}

func isFinal(err error) bool {
	bye, ok := errors.AsType[*wire.Bye](err)
	return ok && bye.Reason == wire.Refused
}

// stayLinked keeps the session linked until it is closed or refused.
func (s *Session) stayLinked(l *link) {
	for wait := firstWait; ; {
		start := time.Now()
		why := l.pump(s.ctx, s.inbox)
		s.inbox.do(func() { s.unlinked(why, true) })
		if isFinal(why) {
			return
		}
		if time.Since(start) > lastWait {
			wait = firstWait
		}
		select {
		case point := <-s.resume:
			l = s.reconnect(point, &wait)
			if l == nil {
				return
			}
		case <-s.ctx.Done():
			return
		}
	}
}

func (s *Session) reconnect(point wire.Resume, wait *time.Duration) *link {
	var last string
	for {
		select {
		case <-time.After(*wait/2 + rand.N(*wait/2)):
		case <-s.ctx.Done():
			return nil
		}
		*wait = min(2**wait, lastWait)
		l, err := s.connect(s.ctx, &point, false)
		if err == nil {
			s.inbox.do(func() { s.linked(l) })
			return l
		}
		if _, told := errors.AsType[*wire.Bye](err); (told || errors.Is(err, errUntrusted) || errors.Is(err, errSSH)) && err.Error() != last {
			last = err.Error() // otherwise the first cause says more than "refused" does
			s.inbox.do(func() { s.unlinked(err, false) })
		}
		if isFinal(err) {
			return nil
		}
		if errors.Is(err, errSSH) { // servers ban those who fail to log in often
			*wait = 5 * lastWait
		}
	}
}
