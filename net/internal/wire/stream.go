package wire

import (
	"errors"
	"io"
	"net"
	"sync/atomic"
	"time"

	"github.com/hashicorp/yamux"
)

const (
	frameSize = 16 << 10 // a large message lets other streams in this often
	maxUnread = 4 << 20  // a stream's largest window

	// readerTimeout is how long the far end may leave a full window unread.
	readerTimeout = 30 * time.Second
	// recheckEvery is how often a write that waits for its window looks at that limit.
	recheckEvery = time.Second
)

// stream is a yamux stream that can be interrupted, and whose writes give up on a
// reader that has stopped but not on a slow link. It takes one reader and one writer
// at a time.
type stream struct {
	raw         *yamux.Stream
	heartbeat   *heartbeat
	interrupted atomic.Bool
	ended       bool // the reader has had io.EOF
}

func newStream(raw *yamux.Stream, h *heartbeat) *stream {
	// The deadline only applies while a write waits for its window, and that write
	// renews it. So other writes need no timer.
	_ = raw.SetWriteDeadline(time.Now()) // never fails
	return &stream{raw: raw, heartbeat: h}
}

// Read returns what has arrived even after the stream has ended, and then io.EOF.
func (s *stream) Read(data []byte) (int, error) {
	if s.ended {
		return 0, io.EOF
	}
	n, err := s.raw.Read(data)
	if errors.Is(err, yamux.ErrTimeout) {
		n, err = s.raw.Read(data) // data may have come at the same moment as the interrupt
	}
	if n == 0 && err != nil { // an error beside data is about the window
		s.ended = true
		return 0, io.EOF
	}
	return n, nil
}

// Write returns once the data has been passed to the connection.
func (s *stream) Write(data []byte) (written int, err error) {
	var stalled stall
	for written < len(data) {
		if s.interrupted.Load() {
			return written, net.ErrClosed
		}
		n, err := s.raw.Write(data[written:min(written+frameSize, len(data))])
		written += n
		if n > 0 {
			stalled = stall{}
		}
		if err == nil {
			continue
		}
		if !errors.Is(err, yamux.ErrTimeout) || stalled.tooLong(s.heartbeat) {
			return written, net.ErrClosed
		}
		_ = s.raw.SetWriteDeadline(time.Now().Add(recheckEvery)) // never fails
	}
	return written, nil
}

// interrupt ends the reader's wait for data, and the writer's wait for its window.
func (s *stream) interrupt() {
	s.interrupted.Store(true)
	_ = s.raw.SetDeadline(time.Now()) // never fails
}

// stall is one wait of a writer for its window.
type stall struct {
	began     time.Time
	delivered time.Time // when the window's data was known to have reached the far end
}

// tooLong reports whether the far end has had all the data for readerTimeout, and
// has made no room. The time that the data or a window update spends on the way
// does not count.
func (s *stall) tooLong(h *heartbeat) bool {
	if s.began.IsZero() {
		s.began = time.Now()
	}
	if s.delivered.IsZero() && h.drainedSince(s.began) {
		s.delivered = time.Now()
	}
	return !s.delivered.IsZero() && h.drainedSince(s.delivered.Add(readerTimeout))
}
