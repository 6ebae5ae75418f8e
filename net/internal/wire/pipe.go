package wire

import (
	"crypto/tls"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/wake"
)

// A write over shortWrite waits until yamux has at most maxQueued bytes to send. It
// has one queue for all streams, in which a download would put megabytes before a key.
const (
	shortWrite = 1 << 10
	maxQueued  = 32 << 10
)

// pipe is what yamux runs on. It notes traffic.
type pipe struct {
	*tls.Conn
	sinceRead, sinceWrite atomic.Int32 // in seconds
	silent                atomic.Bool

	queued atomic.Int64  // bytes of the streams' data
	turn   chan struct{} // held by the one who waits for them
	sent   chan struct{}

	onClose func()
	closed  chan struct{}
	once    sync.Once
}

func newPipe(conn *tls.Conn, onClose func()) *pipe {
	return &pipe{Conn: conn, turn: make(chan struct{}, 1), sent: make(chan struct{}, 1), onClose: onClose, closed: make(chan struct{})}
}

func (p *pipe) Read(data []byte) (int, error) {
	n, err := p.Conn.Read(data)
	p.sinceRead.Store(0)
	return n, err
}

// Write is given one whole frame at a time.
func (p *pipe) Write(frame []byte) (int, error) {
	const headerSize = 12
	n, err := p.Conn.Write(frame)
	p.sinceWrite.Store(0)
	p.queued.Add(-int64(len(frame) - headerSize))
	wake.Raise(p.sent)
	return n, err
}

// expect counts bytes that a stream has queued. It reports false if it had to wait
// for them, and they did not go.
func (p *pipe) expect(bytes int) bool {
	if p.queued.Add(int64(bytes)) <= maxQueued || bytes <= shortWrite {
		return true
	}
	p.turn <- struct{}{}
	defer func() { <-p.turn }()
	for p.queued.Load() > maxQueued {
		select {
		case <-p.sent:
		case <-p.closed:
			return false
		case <-time.After(writeTimeout):
			_ = p.NetConn().Close() // the far end reads nothing
			return false
		}
	}
	return true
}

// SetWriteDeadline does nothing, as a tunnel through ssh may have no deadlines.
// The streams have their own.
func (p *pipe) SetWriteDeadline(time.Time) error { return nil }

// Close skips TLS's closing alert, which could wait for a dead peer.
func (p *pipe) Close() error {
	defer p.onClose()
	p.once.Do(func() { close(p.closed) })
	return p.NetConn().Close()
}
