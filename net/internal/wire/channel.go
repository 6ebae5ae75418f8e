package wire

import (
	"bufio"
	"net"
	"sync"
)

// MaxChannels is how many one link may have open at once.
const MaxChannels = 256

// Multiplexer is a Conn that can carry channels, once version 2 is agreed. A channel is
// a Conn of its own, for one document or one query. It ends alone, or with its link.
type Multiplexer interface {
	Conn
	// OpenChannel is the guest's. It may wait for the network.
	OpenChannel() (Conn, error)
	// AcceptChannel is the host's, and fails only once the link is of no more use.
	AcceptChannel() (Conn, error)
}

// A channel's four streams follow a lifeline, which carries nothing and ends with it.
const (
	lifeline       = numStreams
	channelStreams = int(numStreams) + 1
)

// channel is a Conn of streams on a link.
type channel struct {
	mux
	lifeline *stream
	done     chan struct{}
	once     sync.Once
}

func (t *muxConn) newChannel(life *stream) *channel {
	c := &channel{lifeline: life, done: make(chan struct{})}
	c.mux = mux{link: t, fail: c.Close}
	return c
}

func (t *muxConn) OpenChannel() (Conn, error) {
	t.opening.Lock()
	defer t.opening.Unlock()
	t.channels++
	life, err := t.openStream(Open{lifeline, t.channels})
	if err != nil {
		return nil, err
	}
	c := t.newChannel(life)
	return c.start(c.dial(t.channels))
}

// AcceptChannel holds up only the guest whose link it is.
func (t *muxConn) AcceptChannel() (Conn, error) {
	life, err := t.acceptStream()
	if err != nil {
		return nil, err
	}
	t.channels++
	c := t.newChannel(life)
	err = expect(bufio.NewReader(life), Open{lifeline, t.channels})
	if err == nil {
		err = c.accept(t.channels)
	}
	return c.start(err)
}

// start has a channel watch its lifeline. One that did not open leaves the two ends
// out of step, and so ends the link.
func (c *channel) start(failure error) (Conn, error) {
	if failure != nil {
		c.link.fail()
		return nil, failure
	}
	go func() { // ends with the link at the latest
		_, _ = c.lifeline.Read(make([]byte, 1))
		c.Close()
		// Until the far end has closed a stream too, yamux counts it against the backlog,
		// so channels that are opened and closed in a burst cannot overrun that.
		_ = c.lifeline.raw.Close() // never fails
		for _, s := range c.streams {
			_ = s.raw.Close()
		}
	}()
	return c, nil
}

func (c *channel) Done() <-chan struct{} { return c.done }

// Close does not wait for the far end to be told.
func (c *channel) Close() {
	c.once.Do(func() {
		close(c.done)
		c.lifeline.interrupt()
		for _, s := range c.streams {
			s.interrupt()
		}
	})
}

func (l *local) OpenChannel() (Conn, error) {
	near, far := pair(l.ctx)
	select {
	case l.channels <- far:
		return near, nil
	case <-l.done:
		near.Close()
		return nil, net.ErrClosed
	}
}

func (l *local) AcceptChannel() (Conn, error) { return receive(l.channels, l.done) }
