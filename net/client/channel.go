package client

import (
	"context"
	"errors"
	"time"

	"tted/net/internal/wire"
)

// rider is what a channel is for.
type rider interface {
	// ask says what the next attempt opens with.
	ask() wire.Ask
	// ride uses a connection on which that was sent, and returns why it is over. It
	// runs on a goroutine of the channel's, and reaches the owner by the inbox alone.
	ride(c *connection, asked wire.Ask) error
	// unlinked hears that an attempt is over, before the channel's line says so.
	// Another follows, unless it stops the channel or the host has refused for good.
	unlinked(why error)
}

// channel is a line inside a link, which is opened again after each reconnect and
// each failure of its own. Nothing happens to it but in take, so what its owner
// does not poll stands still, and holds up no other.
type channel struct {
	line
	link   *link
	rider  rider
	ctx    context.Context
	cancel context.CancelFunc
	after  []<-chan struct{} // what the next attempt waits for

	riding bool
	trunk  *connection // of the last attempt
	wait   time.Duration
}

var (
	errOpening    = errors.New("waiting for the host")
	errNoChannels = &wire.Bye{Reason: wire.Refused, Text: "the host's tted is too old for that; ask them to upgrade"}
)

// newChannel returns one that opens at its first take.
func (l *link) newChannel(r rider) *channel {
	ch := &channel{line: line{inbox: l.inbox.sibling(), workers: l.workers, trouble: errOpening}, link: l, rider: r}
	ch.ctx, ch.cancel = context.WithCancel(l.ctx)
	return ch
}

// stop ends the channel for good. It does not wait.
func (ch *channel) stop(why error) {
	ch.cancel()
	ch.conn, ch.trouble, ch.ended = nil, why, true
}

// take works through what has arrived, and starts an attempt if one is due.
func (ch *channel) take() {
	if ch.ended {
		return
	}
	ch.line.take()
	switch l := ch.link; {
	case ch.ended:
	case l.ended:
		ch.stop(l.trouble)
	case ch.riding:
	case !l.online():
		ch.trouble = l.trouble
	case !l.conn.over(): // or else the link is about to hear so
		ch.start(l.conn)
	}
}

func (ch *channel) start(trunk *connection) {
	var pause time.Duration
	if trunk == ch.trunk {
		pause, ch.wait = jittered(ch.wait), min(2*ch.wait, lastWait)
	} else {
		ch.wait = firstWait
	}
	ask, after := ch.rider.ask(), ch.after
	ch.riding, ch.trunk, ch.after = true, trunk, nil
	ch.workers.Go(func() {
		for _, done := range after {
			<-done
		}
		select {
		case <-time.After(pause):
		case <-trunk.conn.Done():
		case <-ch.ctx.Done():
			return
		}
		start := time.Now()
		why := ch.attempt(trunk, ask)
		lasted := time.Since(start) > lastWait
		ch.inbox.do(func() { ch.finish(why, lasted) })
	})
}

func (ch *channel) attempt(trunk *connection, ask wire.Ask) error {
	carrier, ok := trunk.conn.(wire.Trunk)
	if !ok || trunk.version < 2 {
		return errNoChannels
	}
	conn, err := carrier.OpenChannel()
	if err != nil {
		return errLost
	}
	defer conn.Close()
	defer context.AfterFunc(ch.ctx, conn.Close)()
	if conn.Send(wire.Control, wire.Message{Ask: &ask}) != nil {
		return errLost
	}
	c := newConnection(contact{conn: conn, own: trunk.own, host: trunk.host})
	c.version = trunk.version
	err = ch.rider.ride(c, ask)
	if _, told := errors.AsType[*wire.Bye](err); err != nil && !told && trunk.over() {
		return errLost
	}
	return err
}

func (ch *channel) finish(why error, lasted bool) {
	ch.riding = false
	if lasted {
		ch.wait = firstWait
	}
	ch.rider.unlinked(why)
	if isFinal(why) {
		ch.stop(why)
	} else if !ch.ended {
		ch.down(why)
	}
}
