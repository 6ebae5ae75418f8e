package link

import (
	"context"
	"errors"
	"time"

	"tted/net/internal/wire"
)

// Handler is what a channel is for.
type Handler interface {
	// Ask says what the next attempt opens with.
	Ask() wire.Ask
	// Serve uses a connection on which that was sent, and returns why it is over. It
	// runs on a goroutine of the channel's, and reaches the owner by the inbox alone.
	Serve(c *Conn, asked wire.Ask) error
	// Disconnected hears that an attempt is over, before the channel's line says so.
	// Another follows, unless it stops the channel or the host has refused for good.
	Disconnected(why error)
}

// Channel is a line inside a link, which is opened again after each reconnect and
// each failure of its own. Nothing happens to it but in take, so what its owner
// does not poll stands still, and holds up no other.
type Channel struct {
	Endpoint
	Link    *Link
	handler Handler
	Ctx     context.Context
	Cancel  context.CancelFunc
	After   []<-chan struct{} // what the next attempt waits for

	Attempting bool
	parent     *Conn // of the last attempt
	wait       time.Duration
}

var (
	ErrOpening    = errors.New("waiting for the host")
	errNoChannels = &wire.Bye{Reason: wire.Refused, Text: "the host's tted is too old for that; ask them to upgrade"}
)

// NewChannel returns one that opens at its first take.
func (l *Link) NewChannel(r Handler) *Channel {
	ch := &Channel{Endpoint: Endpoint{Inbox: l.Inbox.sibling(), Workers: l.Workers, Err: ErrOpening}, Link: l, handler: r}
	ch.Ctx, ch.Cancel = context.WithCancel(l.Ctx)
	return ch
}

// Stop ends the channel for good. It does not wait.
func (ch *Channel) Stop(why error) {
	ch.Cancel()
	ch.Conn, ch.Err, ch.Ended = nil, why, true
}

// Take works through what has arrived, and starts an attempt if one is due.
func (ch *Channel) Take() {
	if ch.Ended {
		return
	}
	ch.Endpoint.take()
	switch l := ch.Link; {
	case ch.Ended:
	case l.Ended:
		ch.Stop(l.Err)
	case ch.Attempting:
	case !l.Online():
		ch.Err = l.Err
	case !l.Conn.closed(): // or else the link is about to hear so
		ch.start(l.Conn)
	}
}

func (ch *Channel) start(trunk *Conn) {
	var pause time.Duration
	if trunk == ch.parent {
		pause, ch.wait = jittered(ch.wait), min(2*ch.wait, lastWait)
	} else {
		ch.wait = firstWait
	}
	ask, after := ch.handler.Ask(), ch.After
	ch.Attempting, ch.parent, ch.After = true, trunk, nil
	ch.Workers.Go(func() {
		for _, done := range after {
			<-done
		}
		select {
		case <-time.After(pause):
		case <-trunk.Wire.Done():
		case <-ch.Ctx.Done():
			return
		}
		start := time.Now()
		why := ch.attempt(trunk, ask)
		lasted := time.Since(start) > lastWait
		ch.Inbox.Do(func() { ch.finish(why, lasted) })
	})
}

func (ch *Channel) attempt(trunk *Conn, ask wire.Ask) error {
	carrier, ok := trunk.Wire.(wire.Trunk)
	if !ok || trunk.Version < 2 {
		return errNoChannels
	}
	conn, err := carrier.OpenChannel()
	if err != nil {
		return ErrLost
	}
	defer conn.Close()
	defer context.AfterFunc(ch.Ctx, conn.Close)()
	if conn.Send(wire.Control, wire.Message{Ask: &ask}) != nil {
		return ErrLost
	}
	c := newConnection(Transport{Wire: conn, own: trunk.own, Host: trunk.Host})
	c.Version = trunk.Version
	err = ch.handler.Serve(c, ask)
	if _, told := errors.AsType[*wire.Bye](err); err != nil && !told && trunk.closed() {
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
