package link

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"tted/net/internal/wire"
)

// Handler speaks the protocol of one kind of channel.
type Handler interface {
	// Ask returns the first message of the next attempt.
	Ask() wire.Ask
	// Serve uses a connection on which that message was sent, and returns why it ended.
	// It runs on a goroutine of the channel, and reaches the owner only through the inbox.
	Serve(c *Conn, asked wire.Ask) error
	// Disconnected is told that an attempt has ended, before the channel goes offline.
	// Another attempt follows, unless it stops the channel or the host has refused for good.
	Disconnected(why error)
}

// Channel is a connection inside a link. It is opened again after each reconnect and
// each failure of its own. Its state changes only in Take, so a channel that the owner
// does not poll stands still, and holds up no other.
type Channel struct {
	Endpoint
	Link    *Link
	handler Handler
	Ctx     context.Context
	cancel  context.CancelFunc
	stopped *atomic.Bool // The owner has ended it, though its connection may still be open.

	Attempting bool
	parent     *Conn // The link's connection that carried the last attempt.
	wait       time.Duration
}

var (
	// ErrOpening is a channel's Err until its first attempt has a result.
	ErrOpening    = errors.New("waiting for the host")
	errNoChannels = &wire.Bye{Reason: wire.Refused, Text: "the host's tted is too old for that; ask them to upgrade"}
)

// NewChannel returns a channel that opens at its first Take.
func (l *Link) NewChannel(h Handler) *Channel {
	ch := &Channel{Endpoint: Endpoint{Inbox: l.Inbox.sibling(), Workers: l.Workers, Err: ErrOpening}, Link: l, handler: h, stopped: new(atomic.Bool)}
	ch.Ctx, ch.cancel = context.WithCancel(l.Ctx)
	return ch
}

// Stop ends the channel for good. It does not wait.
func (ch *Channel) Stop(why error) {
	ch.markStopped(why)
	ch.cancel()
}

// StopAfter is Stop, but the connection stays open until last has run on another
// goroutine. The result is closed then.
func (ch *Channel) StopAfter(why error, last func()) <-chan struct{} {
	ch.markStopped(why)
	done := make(chan struct{})
	ch.Workers.Go(func() {
		defer close(done)
		last()
		ch.cancel()
	})
	return done
}

func (ch *Channel) markStopped(why error) {
	ch.stopped.Store(true)
	ch.Conn, ch.Err, ch.Ended = nil, why, true
}

// Take works through what has arrived, and starts an attempt if one is due.
func (ch *Channel) Take() {
	if ch.Ended {
		return
	}
	ch.takeInbox()
	switch l := ch.Link; {
	case ch.Ended:
	case l.Ended:
		ch.Stop(l.Err)
	case ch.Attempting:
	case !l.Online():
		ch.Err = l.Err
	case !l.Conn.closed(): // A closed one is about to take the link offline.
		ch.start(l.Conn)
	}
}

func (ch *Channel) start(parent *Conn) {
	var pause time.Duration
	if parent == ch.parent {
		pause, ch.wait = jittered(ch.wait), min(2*ch.wait, lastWait)
	} else {
		ch.wait = firstWait
	}
	ask := ch.handler.Ask()
	ch.Attempting, ch.parent = true, parent
	ch.Workers.Go(func() {
		select {
		case <-time.After(pause):
		case <-parent.Wire.Done():
		case <-ch.Ctx.Done():
			return
		}
		start := time.Now()
		why := ch.attempt(parent, ask)
		lasted := time.Since(start) > lastWait
		ch.Inbox.Do(func() { ch.finish(why, lasted) })
	})
}

func (ch *Channel) attempt(parent *Conn, ask wire.Ask) error {
	carrier, ok := parent.Wire.(wire.Multiplexer)
	if !ok || parent.Version < 2 {
		return errNoChannels
	}
	conn, err := parent.channels.open(carrier, kindOf(ask), ch.stopped)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ch.Ctx, conn.Close)()
	if parent.Version >= 3 {
		ask.After = conn.after()
	}
	if conn.Send(wire.Control, wire.Message{Ask: &ask}) != nil {
		return ErrLost
	}
	c := newConnection(Transport{Wire: conn, own: parent.own, Host: parent.Host})
	c.Version = parent.Version
	err = ch.handler.Serve(c, ask)
	if _, told := errors.AsType[*wire.Bye](err); err != nil && !told && parent.closed() {
		return ErrLost
	}
	return err
}

func (ch *Channel) finish(why error, lasted bool) {
	ch.Attempting = false
	if lasted {
		ch.wait = firstWait
	}
	ch.handler.Disconnected(why)
	if IsFinal(why) {
		ch.Stop(why)
	} else if !ch.Ended {
		ch.setOffline(why)
	}
}
