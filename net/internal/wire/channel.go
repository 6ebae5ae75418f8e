package wire

import (
	"bufio"
	"errors"
	"io"
	"net"
	"time"

	"github.com/hashicorp/yamux"
)

// MaxChannels is how many one link may have open at once.
const MaxChannels = 256

// Trunk is a Conn that can carry channels, once version 2 is agreed. A channel is
// a Conn of its own, for one document or one query. It ends alone, or with its trunk.
type Trunk interface {
	Conn
	// OpenChannel is the guest's. It may wait for the network.
	OpenChannel() (Conn, error)
	// AcceptChannel is the host's, and fails only once the link is of no more use.
	AcceptChannel() (Conn, error)
}

// channelStream is what a channel's one stream on the trunk opens as. The channel's
// own four streams are multiplexed inside it, so that they end together.
const channelStream = numStreams

func (m *mux) OpenChannel() (Conn, error) {
	stream, err := m.session.OpenStream()
	if err != nil {
		return nil, err
	}
	c := &carrier{Stream: stream, in: stream}
	open, _ := appendFrame(nil, Message{Open: &Open{Stream: channelStream, Doc: int(stream.StreamID())}})
	_, err = c.Write(open)
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return newMux(c, false, m).dial()
}

func (m *mux) AcceptChannel() (Conn, error) {
	for {
		stream, err := m.session.AcceptStream()
		if err != nil {
			return nil, err
		}
		conn, err := m.greetChannel(stream)
		if err == nil {
			return conn, nil
		}
	}
}

// greetChannel holds up only the guest whose link it is.
func (m *mux) greetChannel(stream *yamux.Stream) (Conn, error) {
	in := bufio.NewReader(stream)
	c := &carrier{Stream: stream, in: in}
	first, err := readFrame(in, maxSmall)
	if err != nil || first.Open == nil || first.Open.Stream != channelStream {
		_ = c.Close()
		return nil, errors.New("a stream was not opened as a channel")
	}
	return newMux(c, true, m).accept()
}

// carrier is a channel's stream on its trunk.
type carrier struct {
	*yamux.Stream
	in io.Reader
}

func (c *carrier) Read(data []byte) (int, error) { return c.in.Read(data) }

// Close also ends any wait for a far end that does not answer.
func (c *carrier) Close() error {
	_ = c.SetDeadline(time.Now())
	return c.Stream.Close()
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
