package link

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

// MaxOutgoing bounds the messages that wait for a link. Past it the link ends,
// and the next one sends what still matters.
const MaxOutgoing = 256

// Conn is what a link or a channel runs on, from its opening to its failure.
type Conn struct {
	Transport
	Version    int // Version is the agreed version of the protocol.
	Welcome    wire.Welcome
	Text       *buffer.Buffer // Text is nil if the connection resumed.
	channels   channelOrder   // It is used only on a link's own connection.
	out        chan *outgoing
	caret      chan wire.Caret       // A later caret replaces one that is waiting.
	selections chan *wire.Selections // The same holds for selections.
}

func newConnection(reached Transport) *Conn {
	return &Conn{Transport: reached, out: make(chan *outgoing, MaxOutgoing), caret: make(chan wire.Caret, 1), selections: make(chan *wire.Selections, 1)}
}

func (c *Conn) closed() bool { return IsClosed(c.Wire.Done()) }

// IsClosed reports whether a channel has been closed, without waiting.
func IsClosed(done <-chan struct{}) bool {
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

// Send queues a message. If too many are waiting, it ends the connection.
func (c *Conn) Send(stream wire.Stream, m wire.Message) {
	select {
	case c.out <- &outgoing{stream, m}:
	default:
		c.Wire.Close()
	}
}

// HasRoom reports whether two more messages can wait to be sent.
func (c *Conn) HasRoom() bool { return len(c.out) < MaxOutgoing-1 }

// SendCaret sends a caret, in place of any that is still waiting.
func (c *Conn) SendCaret(caret wire.Caret) { replace(c.caret, caret) }

// SendSelections sends selections, in place of any that are still waiting.
func (c *Conn) SendSelections(sels *wire.Selections) { replace(c.selections, sels) }

// replace puts a value in place of any that waits. There is one sender.
func replace[T any](latest chan T, value T) {
	select {
	case <-latest:
	default:
	}
	latest <- value
}

func (c *Conn) write() (err error) {
	for err == nil {
		select {
		case m := <-c.out:
			err = c.Wire.Send(m.stream, m.Message)
		case caret := <-c.caret:
			err = c.Wire.Send(wire.Presence, wire.Message{Carets: []wire.Caret{caret}})
		case sels := <-c.selections:
			err = c.Wire.Send(wire.Presence, wire.Message{Selections: sels})
		case <-c.Wire.Done():
			err = net.ErrClosed
		}
	}
	return err
}

func (c *Conn) read(stream wire.Stream, in *Inbox, to Listener) error {
	for {
		m, err := c.Wire.Recv(stream)
		switch {
		case err != nil:
			return err
		case m.Bye != nil:
			return m.Bye
		case stream != wire.Edits && (m.Entry != nil || m.Reply != nil || m.Check || m.Sum != nil || m.Stored != 0 || m.Unstored):
			return errors.New("the host sent a message out of place")
		case !in.put(to, m, c.Wire.Done()):
			return net.ErrClosed
		}
	}
}

// Pump moves messages until the connection ends, and returns why it did.
func (c *Conn) Pump(ctx context.Context, in *Inbox, to Listener) error {
	defer context.AfterFunc(ctx, c.Wire.Close)()
	return c.run(
		func() error { return c.read(wire.Edits, in, to) },
		c.write,
		func() error { return c.read(wire.Control, in, to) },
		func() error { return c.read(wire.Presence, in, to) },
	)
}

// run runs the parts together, and closes the connection as soon as any returns. The
// error is that of the first part, unless it was cut off and another received a Bye.
func (c *Conn) run(first func() error, others ...func() error) error {
	var running sync.WaitGroup
	ends := make([]error, len(others))
	for i, part := range others {
		running.Go(func() {
			ends[i] = part()
			c.Wire.Close()
		})
	}
	why := UserError(first())
	c.Wire.Close()
	running.Wait()
	if bye, told := errors.AsType[*wire.Bye](errors.Join(ends...)); told && errors.Is(why, ErrLost) {
		return bye
	}
	return why
}

// ErrLost means that a connection ended without a Bye.
var ErrLost = errors.New("the link was lost")

// UserError rewords an error from a connection for the user.
func UserError(err error) error {
	for _, cut := range []error{io.EOF, io.ErrUnexpectedEOF, net.ErrClosed} {
		if errors.Is(err, cut) {
			return ErrLost
		}
	}
	if _, told := errors.AsType[*wire.Bye](err); err == nil || told {
		return err
	}
	return errors.New(safe.Line(err.Error(), wire.MaxText))
}

// IsFinal reports whether an error is a refusal, after which trying again will not help.
func IsFinal(err error) bool {
	bye, ok := errors.AsType[*wire.Bye](err)
	return ok && bye.Reason == wire.Refused
}

// ReplyError returns the error in a reply, safe to print, or nil.
func ReplyError(reply wire.Reply) error {
	if reply.Error == "" {
		return nil
	}
	return errors.New(safe.Line(reply.Error, wire.MaxText))
}
