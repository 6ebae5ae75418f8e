package client

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"

	"tted/buffer"
	"tted/net/internal/wire"
)

// maxOutgoing bounds the messages that wait for a link. Past it the link ends,
// and the next one sends what still matters.
const maxOutgoing = 256

// connection is what a link runs on, from one dial to its failure.
type connection struct {
	contact
	version    int // of the protocol, as agreed
	welcome    wire.Welcome
	doc        *buffer.Buffer // unless it resumed
	out        chan outgoing
	caret      chan wire.Caret       // the latest wins
	selections chan *wire.Selections // here too
}

type outgoing struct {
	stream wire.Stream
	wire.Message
}

func (c *connection) send(stream wire.Stream, m wire.Message) {
	select {
	case c.out <- outgoing{stream, m}:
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

func (c *connection) read(stream wire.Stream, in *inbox, to tenant) error {
	for {
		m, err := c.conn.Recv(stream)
		switch {
		case err != nil:
			return err
		case m.Bye != nil:
			return m.Bye
		case stream != wire.Edits && (m.Entry != nil || m.Reply != nil || m.Check || m.Sum != nil):
			return errors.New("the host sent a message out of place")
		case !in.put(to, m, c.conn.Done()):
			return net.ErrClosed
		}
	}
}

// pump moves messages until the connection ends, and returns why it did. The
// edits and presence streams are those of doc.
func (c *connection) pump(ctx context.Context, in *inbox, doc tenant) error {
	defer context.AfterFunc(ctx, c.conn.Close)()
	var others sync.WaitGroup
	defer others.Wait()
	defer c.conn.Close()
	for _, part := range []func() error{
		c.write,
		func() error { return c.read(wire.Control, in, nil) },
		func() error { return c.read(wire.Presence, in, doc) },
	} {
		others.Go(func() {
			_ = part() // the edits stream tells why
			c.conn.Close()
		})
	}
	err := c.read(wire.Edits, in, doc)
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return errors.New("the link was lost")
	}
	return err
}

func isFinal(err error) bool {
	bye, ok := errors.AsType[*wire.Bye](err)
	return ok && bye.Reason == wire.Refused
}
