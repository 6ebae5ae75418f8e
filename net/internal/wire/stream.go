package wire

import (
	"bytes"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/libp2p/go-yamux/v5"
)

const (
	writeSize    = 64 << 10 // a large message lets other streams in this often
	writeTimeout = 30 * time.Second
	renewEvery   = time.Second // a timer for every write would cost more than the write
	maxUnread    = 4 << 20     // a stream's largest window
)

// stream is a yamux stream that keeps what has arrived readable after its end.
// yamux would drop it, and with it a last entry or a Bye. It takes one reader and
// one writer at a time.
type stream struct {
	raw     *yamux.Stream
	pipe    *pipe
	renewed time.Time // the writer's deadline

	reading sync.Mutex
	rest    *bytes.Buffer // once it has ended
}

func (s *stream) Read(data []byte) (int, error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	if s.rest == nil {
		if n, _ := s.raw.Read(data); n > 0 { // an error beside data is about the window
			return n, nil
		}
		s.setAside() // data may have come at the same moment as the end
	}
	return s.rest.Read(data)
}

// Write returns once the data is queued. The far end has writeTimeout for each part.
func (s *stream) Write(data []byte) (written int, err error) {
	for part := range slices.Chunk(data, writeSize) {
		if time.Since(s.renewed) > renewEvery {
			s.renewed = time.Now()
			_ = s.raw.SetWriteDeadline(s.renewed.Add(writeTimeout)) // never fails
		}
		n, err := s.raw.Write(part)
		written += n
		if !s.pipe.expect(n) || err != nil {
			return written, net.ErrClosed
		}
	}
	return written, nil
}

// interrupt ends any wait of the reader's or the writer's.
func (s *stream) interrupt() { _ = s.raw.SetDeadline(time.Now()) } // never fails

// end wakes the reader, and sets aside what it has yet to read.
func (s *stream) end() {
	s.interrupt()
	s.reading.Lock()
	defer s.reading.Unlock()
	if s.rest == nil {
		s.setAside()
	}
}

func (s *stream) setAside() {
	s.rest = new(bytes.Buffer)
	unread := io.LimitReader(s.raw, maxUnread)
	for more := true; more; { // it also stops at each update of the window, which is now late
		n, _ := s.rest.ReadFrom(unread)
		more = n > 0
	}
}
