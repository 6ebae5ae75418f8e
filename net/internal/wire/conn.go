package wire

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"tted/buffer"
)

// Stream is one of a link's independent, ordered channels.
type Stream uint8

// The streams.
const (
	Control Stream = iota
	Edits
	Presence
	bulk
	numStreams
)

// Conn is a link. Each stream takes one sender and one receiver at a time.
// After any error the link is of no more use.
type Conn interface {
	Send(s Stream, messages ...Message) error
	Recv(s Stream) (Message, error)
	SendDoc(doc *buffer.Buffer) error
	// RecvDoc reports the bytes decoded so far to progress.
	RecvDoc(progress func(bytes int)) (*buffer.Buffer, error)
	// RTT is the latest round-trip time, or 0.
	RTT() time.Duration
	// Done is closed when the link has ended.
	Done() <-chan struct{}
	Close()
}

// Linger gives the far end a moment to read a Bye and close first. Closing a
// socket that has unread data would discard what is still on its way.
func Linger(c Conn) {
	select {
	case <-c.Done():
	case <-time.After(time.Second):
	}
	c.Close()
}

// Door opens a link to a host in this process.
type Door func() (Conn, error)

// Beyond returns d for someone who is a further round trip away.
func (d Door) Beyond(rtt func() time.Duration) Door {
	return func() (Conn, error) {
		conn, err := d()
		if l, ok := conn.(*local); ok {
			l.rtt.Store(&rtt)
		}
		return conn, err
	}
}

// local is one end of a link inside a process. Nothing is encoded, and the
// document is shared, not copied.
type local struct {
	in, out  [bulk]chan Message
	doc      chan *buffer.Buffer
	done     <-chan struct{}
	channels chan Conn
	ctx      context.Context // Its end closes the link and its channels.
	close    context.CancelFunc
	rtt      *atomic.Pointer[func() time.Duration]
}

// Pair returns the two ends of a link inside this process. Each is a Multiplexer.
func Pair() (Conn, Conn) { return pair(context.Background()) }

func pair(parent context.Context) (Conn, Conn) {
	a := local{doc: make(chan *buffer.Buffer, 1), rtt: new(atomic.Pointer[func() time.Duration])}
	a.ctx, a.close = context.WithCancel(parent)
	a.done, a.channels = a.ctx.Done(), make(chan Conn)
	for s := range bulk {
		a.in[s], a.out[s] = make(chan Message), make(chan Message)
	}
	b := a
	b.in, b.out = a.out, a.in
	return &a, &b
}

func (l *local) Send(s Stream, messages ...Message) error {
	for _, m := range messages {
		select {
		case l.out[s] <- m:
		case <-l.done:
			return net.ErrClosed
		}
	}
	return nil
}

func receive[T any](from <-chan T, done <-chan struct{}) (value T, err error) {
	select {
	case value = <-from:
	case <-done:
		err = net.ErrClosed
	}
	return value, err
}

func (l *local) Recv(s Stream) (Message, error) { return receive(l.in[s], l.done) }

func (l *local) SendDoc(doc *buffer.Buffer) error {
	l.doc <- doc // This never waits, as a link carries one document.
	return nil
}

func (l *local) RecvDoc(func(int)) (*buffer.Buffer, error) { return receive(l.doc, l.done) }
func (l *local) Done() <-chan struct{}                     { return l.done }
func (l *local) Close()                                    { l.close() }

func (l *local) RTT() time.Duration {
	if rtt := l.rtt.Load(); rtt != nil {
		return (*rtt)()
	}
	return 0
}
