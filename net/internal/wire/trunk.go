package wire

import (
	"context"
	"crypto/tls"
	"io"
	"math"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-yamux/v5"
)

const (
	pingEvery  = 3 * time.Second
	maxSilence = 7 * time.Second // looked at once a second

	// So many channels may be on their way at once. Each stream that waits can hold a
	// window of data.
	maxOpening = 16
)

// trunk is a link over TLS and yamux.
type trunk struct {
	mux
	session *yamux.Session
	pipe    *pipe
	rtt     atomic.Int64
	workers sync.WaitGroup

	opening  sync.Mutex // keeps a channel's streams together
	channels int        // how many have been opened; they are numbered from 1

	mu   sync.Mutex
	open map[*stream]struct{} // nil once it has ended
}

// Dial makes the guest's end of a link, which is a Trunk. It closes conn if it fails.
func Dial(conn *tls.Conn) (Conn, error) {
	t := newTrunk(conn, false)
	return t.unless(t.dial(0))
}

// Accept makes the host's end.
func Accept(conn *tls.Conn) (Conn, error) {
	t := newTrunk(conn, true)
	return t.unless(t.accept(0))
}

func (t *trunk) unless(err error) (Conn, error) {
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func newTrunk(conn *tls.Conn, host bool) *trunk {
	config := yamux.DefaultConfig()
	config.LogOutput = io.Discard // standard error may be the editor's screen
	config.EnableKeepAlive, config.MeasureRTTInterval = false, math.MaxInt64
	config.ConnectionWriteTimeout = writeTimeout
	config.ReadBufSize = 0 // TLS has a buffer
	config.AcceptBacklog = maxOpening * channelStreams
	start := yamux.Server
	config.MaxIncomingStreams = uint32(2 * MaxChannels * channelStreams) // some are ending
	if !host {
		start, config.InitialStreamWindowSize, config.MaxIncomingStreams = yamux.Client, maxUnread, 0
	}
	config.MaxStreamWindowSize = config.InitialStreamWindowSize // growing one takes round trips
	t := &trunk{open: map[*stream]struct{}{}}
	t.mux = mux{trunk: t, fail: func() { _ = t.session.Close() }}
	t.pipe = newPipe(conn, t.endStreams)
	t.mu.Lock() // the session may fail at once
	defer t.mu.Unlock()
	var err error
	t.session, err = start(t.pipe, config, nil)
	if err != nil {
		panic(err) // the settings are constants
	}
	t.workers.Go(func() { t.watch(host) })
	return t
}

func (t *trunk) openStream(first Open) (*stream, error) {
	s, err := t.adopt(t.session.OpenStream(context.Background()))
	if err != nil {
		return nil, err
	}
	frame, _ := appendFrame(nil, Message{Open: &first}) // it has only numbers
	_, err = s.Write(frame)
	return s, err
}

func (t *trunk) acceptStream() (*stream, error) { return t.adopt(t.session.AcceptStream()) }

func (t *trunk) adopt(raw *yamux.Stream, err error) (*stream, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err != nil || t.open == nil {
		return nil, net.ErrClosed
	}
	s := &stream{raw: raw, pipe: t.pipe}
	t.open[s] = struct{}{}
	return s, nil
}

// release tells the far end that a stream has ended. It may wait for the network.
// Until the far end has done the same, yamux counts the stream against the backlog,
// so that channels that are opened and closed in a burst cannot overrun it.
func (t *trunk) release(s *stream) {
	s.end()
	_ = s.raw.CloseWrite() // if this fails, so has the link
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.open, s)
}

// endStreams runs as yamux closes the pipe, which is before it drops the streams' data.
func (t *trunk) endStreams() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.session.IsClosed() {
		return // a write has failed, and yamux will close the pipe again
	}
	for s := range t.open {
		s.end()
	}
	t.open = nil
}

// watch ends a link that has gone silent. The host's pings and their answers
// keep a healthy one busy. A guest pings only when it has had nothing to
// answer, as when the host's pings are queued behind a download.
func (t *trunk) watch(host bool) {
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for age := time.Duration(0); ; age += time.Second {
		if t.pipe.sinceRead.Add(1) > int32(maxSilence/time.Second) {
			t.pipe.silent.Store(true)
			_ = t.session.Close()
		}
		quiet := time.Duration(t.pipe.sinceWrite.Add(1)) * time.Second
		if host && age%pingEvery == 0 || quiet > pingEvery+time.Second {
			t.workers.Go(func() { // ends within twice writeTimeout
				if rtt, err := t.session.Ping(); err == nil {
					t.rtt.Store(int64(rtt))
				}
			})
		}
		select {
		case <-tick.C:
		case <-t.Done():
			return
		}
	}
}

func (m *mux) RTT() time.Duration      { return time.Duration(m.trunk.rtt.Load()) }
func (t *trunk) Done() <-chan struct{} { return t.session.CloseChan() }

func (t *trunk) Close() {
	_ = t.session.Close()
	t.workers.Wait()
}
