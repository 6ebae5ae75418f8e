package wire

import (
	"bufio"
	"cmp"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/yamux"
)

const (
	pingEvery    = 3 * time.Second
	maxSilence   = 7 * time.Second // looked at once a second
	writeTimeout = 30 * time.Second
	writeSize    = 64 << 10 // a large message lets other streams in this often
)

// mux is a link over TLS and yamux.
type mux struct {
	session *yamux.Session
	pipe    *pipe
	trunk   *mux // if it is a channel
	streams [numStreams]*yamux.Stream
	readers [numStreams]*bufio.Reader
	limits  [numStreams]int
	scratch [numStreams][128]byte // where a short message is framed
	rtt     atomic.Int64
	workers sync.WaitGroup
}

// Dial makes the guest's end of a link, which is a Trunk. It closes conn if it fails.
func Dial(conn *tls.Conn) (Conn, error) { return newMux(secure{conn}, false, nil).dial() }

// Accept makes the host's end.
func Accept(conn *tls.Conn) (Conn, error) { return newMux(secure{conn}, true, nil).accept() }

func (m *mux) dial() (Conn, error) {
	m.limits = [...]int{maxState, MaxEntry, maxPresence + maxSmall, maxState}
	for s := range numStreams {
		stream, err := m.session.OpenStream()
		if err == nil {
			m.streams[s], m.readers[s] = stream, bufio.NewReader(stream)
			err = m.Send(s, Message{Open: &Open{Stream: s}})
		}
		if err != nil {
			m.Close()
			return nil, err
		}
	}
	return m, nil
}

func (m *mux) accept() (Conn, error) {
	m.limits = [...]int{maxSmall, maxBatch, maxPresence, maxSmall}
	for s := range numStreams {
		if err := m.acceptStream(s); err != nil {
			m.Close()
			return nil, err
		}
	}
	return m, nil
}

func (m *mux) acceptStream(s Stream) (err error) {
	m.streams[s], err = m.session.AcceptStream()
	if err != nil {
		return err
	}
	m.readers[s] = bufio.NewReader(m.streams[s])
	first, err := readFrame(m.readers[s], maxSmall)
	if err == nil && (first.Open == nil || *first.Open != Open{Stream: s}) {
		err = fmt.Errorf("stream %d was not opened as such", s)
	}
	return err
}

// newMux starts a link or, on a trunk, a channel.
func newMux(conn io.ReadWriteCloser, host bool, trunk *mux) *mux {
	config := yamux.DefaultConfig()
	config.LogOutput = io.Discard // standard error may be the editor's screen
	config.EnableKeepAlive = false
	config.ConnectionWriteTimeout = writeTimeout
	config.AcceptBacklog = int(numStreams) // each stream that waits can hold a window of data
	start := yamux.Server
	if !host {
		start, config.MaxStreamWindowSize = yamux.Client, 4<<20
	}
	m := &mux{pipe: &pipe{conn: conn}, trunk: trunk}
	var err error
	m.session, err = start(m.pipe, config)
	if err != nil {
		panic(err) // the settings are constants
	}
	if trunk == nil {
		m.workers.Go(func() { m.watch(host) })
	}
	return m
}

// watch ends a link that has gone silent. The host's pings and their answers
// keep a healthy one busy. A guest pings only when it has had nothing to
// answer, as when the host's pings are queued behind a download.
func (m *mux) watch(host bool) {
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for age := time.Duration(0); ; age += time.Second {
		if m.pipe.sinceRead.Add(1) > int32(maxSilence/time.Second) {
			m.pipe.silent.Store(true)
			_ = m.session.Close()
		}
		if quiet := time.Duration(m.pipe.sinceWrite.Add(1)) * time.Second; host && age%pingEvery == 0 || quiet > pingEvery+time.Second {
			m.workers.Go(func() { // ends within writeTimeout
				if rtt, err := m.session.Ping(); err == nil {
					m.rtt.Store(int64(rtt))
				}
			})
		}
		select {
		case <-tick.C:
		case <-m.Done():
			return
		}
	}
}

func (m *mux) Send(s Stream, messages ...Message) (err error) {
	out := m.scratch[s][:0]
	for i, message := range messages {
		out, err = appendFrame(out, message)
		if err != nil {
			return err
		}
		for len(out) >= writeSize || len(out) > 0 && i == len(messages)-1 {
			n := min(len(out), writeSize)
			_ = m.streams[s].SetWriteDeadline(time.Now().Add(writeTimeout)) // never fails
			if _, err := m.streams[s].Write(out[:n]); err != nil {
				_ = m.session.Close() // the far reader would wait for the rest for ever
				return err
			}
			out = out[n:]
		}
	}
	return nil
}

func (m *mux) Recv(s Stream) (Message, error) {
	message, err := readFrame(m.readers[s], m.limits[s])
	if err != nil && cmp.Or(m.trunk, m).pipe.silent.Load() {
		err = errors.New("the link went silent")
	}
	return message, err
}

func (m *mux) RTT() time.Duration    { return time.Duration(cmp.Or(m.trunk, m).rtt.Load()) }
func (m *mux) Done() <-chan struct{} { return m.session.CloseChan() }

func (m *mux) Close() {
	_ = m.session.Close()
	m.workers.Wait()
}

// pipe is what yamux runs on. It notes traffic, and joins each frame's header
// to its body, which would otherwise be two TLS records.
type pipe struct {
	conn                  io.ReadWriteCloser
	held                  []byte
	sinceRead, sinceWrite atomic.Int32 // in seconds
	silent                atomic.Bool
}

func (p *pipe) Read(data []byte) (int, error) {
	n, err := p.conn.Read(data)
	p.sinceRead.Store(0)
	return n, err
}

func (p *pipe) Write(data []byte) (int, error) {
	const headerSize, typeData = 12, 0
	header := len(p.held) == 0 && len(data) == headerSize
	p.held = append(p.held, data...)
	if header && data[1] == typeData && binary.BigEndian.Uint32(data[8:]) > 0 {
		return len(data), nil
	}
	_, err := p.conn.Write(p.held)
	p.held = p.held[:0]
	p.sinceWrite.Store(0)
	return len(data), err
}

func (p *pipe) Close() error { return p.conn.Close() }

type secure struct{ *tls.Conn }

// Close skips TLS's closing alert, which could wait for a dead peer.
func (s secure) Close() error { return s.NetConn().Close() }
