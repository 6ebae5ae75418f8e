package client

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"

	"tted/buffer"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// maxOutgoing bounds the messages that wait for a link. Past it the link ends,
// and the next one sends what still matters.
const maxOutgoing = 256

// connection is what a link or a channel runs on, from its opening to its failure.
type connection struct {
	contact
	version    int // of the protocol, as agreed
	welcome    wire.Welcome
	doc        *buffer.Buffer // unless it resumed
	out        chan *outgoing
	caret      chan wire.Caret       // the latest wins
	selections chan *wire.Selections // here too
}

func newConnection(reached contact) *connection {
	return &connection{contact: reached, out: make(chan *outgoing, maxOutgoing), caret: make(chan wire.Caret, 1), selections: make(chan *wire.Selections, 1)}
}

func (c *connection) over() bool { return isClosed(c.conn.Done()) }

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

type outgoing struct {
	stream wire.Stream
	wire.Message
}

func (c *connection) send(stream wire.Stream, m wire.Message) {
	select {
	case c.out <- &outgoing{stream, m}:
	default:
		c.conn.Close()
	}
}

// replace puts a value in place of any that waits. There is one sender.
func replace[T any](latest chan T, value T) {
	select {
	case <-latest:
	default:
	}
	latest <- value
}

func (c *connection) write() (err error) {
	for err == nil {
		select {
		case m := <-c.out:
			err = c.conn.Send(m.stream, m.Message)
		case caret := <-c.caret:
			err = c.conn.Send(wire.Presence, wire.Message{Carets: []wire.Caret{caret}})
		case sels := <-c.selections:
			err = c.conn.Send(wire.Presence, wire.Message{Selections: sels})
		case <-c.conn.Done():
			err = net.ErrClosed
		}
	}
	return err
}

func (c *connection) read(stream wire.Stream, in *inbox, to listener) error {
	for {
		m, err := c.conn.Recv(stream)
		switch {
		case err != nil:
			return err
		case m.Bye != nil:
			return m.Bye
		case stream != wire.Edits && (m.Entry != nil || m.Reply != nil || m.Check || m.Sum != nil || m.Stored != 0 || m.Unstored):
			return errors.New("the host sent a message out of place")
		case !in.put(to, m, c.conn.Done()):
			return net.ErrClosed
		}
	}
}

// pump moves messages until the connection ends, and returns why it did.
func (c *connection) pump(ctx context.Context, in *inbox, to listener) error {
	defer context.AfterFunc(ctx, c.conn.Close)()
	return c.run(
		func() error { return c.read(wire.Edits, in, to) },
		c.write,
		func() error { return c.read(wire.Control, in, to) },
		func() error { return c.read(wire.Presence, in, to) },
	)
}

// answers passes on what comes on the edits stream, until take is done or fails.
func (c *connection) answers(take func(wire.Message) (done bool, err error)) error {
	each := func(stream wire.Stream) error {
		for {
			m, err := c.conn.Recv(stream)
			done := false
			switch {
			case err != nil:
			case m.Bye != nil:
				err = m.Bye
			case stream == wire.Edits:
				done, err = take(m)
			}
			if done || err != nil {
				return err
			}
		}
	}
	return c.run(func() error { return each(wire.Edits) }, func() error { return each(wire.Control) })
}

// run closes the connection as soon as any part ends. The first part tells why,
// unless it was cut off and another has had a Bye.
func (c *connection) run(first func() error, others ...func() error) error {
	var running sync.WaitGroup
	ends := make([]error, len(others))
	for i, part := range others {
		running.Go(func() {
			ends[i] = part()
			c.conn.Close()
		})
	}
	why := plainly(first())
	c.conn.Close()
	running.Wait()
	if bye, told := errors.AsType[*wire.Bye](errors.Join(ends...)); told && errors.Is(why, errLost) {
		return bye
	}
	return why
}

var errLost = errors.New("the link was lost")

// plainly words an error from a connection for the user.
func plainly(err error) error {
	for _, cut := range []error{io.EOF, io.ErrUnexpectedEOF, net.ErrClosed} {
		if errors.Is(err, cut) {
			return errLost
		}
	}
	if _, told := errors.AsType[*wire.Bye](err); err == nil || told {
		return err
	}
	return errors.New(safe.Line(err.Error(), wire.MaxText))
}

func isFinal(err error) bool {
	bye, ok := errors.AsType[*wire.Bye](err)
	return ok && bye.Reason == wire.Refused
}
