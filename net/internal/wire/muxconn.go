package wire

import (
	"crypto/tls"
	"io"
	"net"
	"sync"
	"time"

	"github.com/hashicorp/yamux"
)

const (
	// So many channels may be on their way at once. Each stream that waits can hold a
	// window of data.
	maxOpening = 16

	// maxStreams leaves room for as many channels that are ending as are open.
	maxStreams = 2 * MaxChannels * channelStreams

	// sendTimeout is how long yamux waits to send a frame, and for the answer to a ping.
	// It is only a last resort, as the heartbeat decides when a link is dead.
	sendTimeout = 30 * time.Minute
)

// muxConn is a link over TLS and yamux.
type muxConn struct {
	mux
	session   *yamux.Session
	heartbeat heartbeat
	workers   sync.WaitGroup

	opening  sync.Mutex // keeps a channel's streams together
	channels int        // how many have been opened; they are numbered from 1
}

// Dial makes the guest's end of a link, which is a Multiplexer. It closes conn if it fails.
func Dial(conn *tls.Conn) (Conn, error) {
	t := newMuxConn(conn, false)
	return t.unless(t.dial(0))
}

// Accept makes the host's end.
func Accept(conn *tls.Conn) (Conn, error) {
	t := newMuxConn(conn, true)
	return t.unless(t.accept(0))
}

func (t *muxConn) unless(err error) (Conn, error) {
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func newMuxConn(conn *tls.Conn, host bool) *muxConn {
	config := yamux.DefaultConfig()
	config.LogOutput = io.Discard // standard error may be the editor's screen
	config.AcceptBacklog = maxOpening * channelStreams
	// yamux's own timeouts would take a slow link for a dead one.
	config.EnableKeepAlive = false
	config.StreamOpenTimeout, config.StreamCloseTimeout = 0, 0
	config.ConnectionWriteTimeout = sendTimeout
	start := yamux.Server
	if !host {
		start, config.MaxStreamWindowSize = yamux.Client, maxUnread
	}
	link := &transport{conn: conn}
	session, err := start(link, config)
	if err != nil {
		panic(err) // the settings are constants
	}
	t := &muxConn{session: session}
	t.mux = mux{link: t, fail: func() { _ = session.Close() }}
	t.workers.Go(func() { t.heartbeat.run(session, link, host) })
	return t
}

func (t *muxConn) openStream(first Open) (*stream, error) {
	raw, err := t.session.OpenStream()
	if err != nil {
		return nil, net.ErrClosed
	}
	s := newStream(raw, &t.heartbeat)
	frame, _ := appendFrame(nil, Message{Open: &first}) // it has only numbers
	_, err = s.Write(frame)
	return s, err
}

// acceptStream ends the link of a guest that leaves too many streams open. yamux
// keeps each, with its unread data, until both ends have closed it.
func (t *muxConn) acceptStream() (*stream, error) {
	raw, err := t.session.AcceptStream()
	if err != nil || t.session.NumStreams() > maxStreams {
		t.fail()
		return nil, net.ErrClosed
	}
	return newStream(raw, &t.heartbeat), nil
}

func (m *mux) RTT() time.Duration        { return time.Duration(m.link.heartbeat.rtt.Load()) }
func (t *muxConn) Done() <-chan struct{} { return t.session.CloseChan() }

func (t *muxConn) Close() {
	_ = t.session.Close()
	t.workers.Wait()
}
