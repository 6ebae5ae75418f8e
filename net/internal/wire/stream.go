package wire

import (
	"bytes"
	"io"
	"net"
	"sync"
	"time"

	"github.com/libp2p/go-yamux/v5"
)

const (
	writeTimeout = 30 * time.Second
	renewEvery   = time.Second // a timer for every write would cost more than the write
	maxUnread    = 4 << 20     // a stream's largest window
)

// stream is a yamux stream that keeps what has arrived readable after its end.
// yamux would drop it, and with it a last entry or a Bye. It takes one reader and
// one writer at a time.
type stream struct {
	raw     *yamux.Stream
	renewed time.Time // the writer's deadline

	reading sync.Mutex
	rest    *bytes.Buffer // once it has ended
}

func (s *stream) Read(data []byte) (int, error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	if s.rest != nil {
		return s.rest.Read(data)
	}
	if n, _ := s.raw.Read(data); n > 0 { // an error beside data is about the window
		return n, nil
	}
	return 0, io.EOF
}

// Write returns once the data is queued.
func (s *stream) Write(data []byte) (int, error) {
	if time.Since(s.renewed) > renewEvery {
		s.renewed = time.Now()
		_ = s.raw.SetWriteDeadline(s.renewed.Add(writeTimeout)) // never fails
	}
	n, err := s.raw.Write(data)
	if err != nil {
		return n, net.ErrClosed
	}
	return n, nil
}

// end wakes the reader, and sets aside what it has yet to read. It never waits
// for the network.
func (s *stream) end() {
	_ = s.raw.SetReadDeadline(time.Now()) // never fails
	s.reading.Lock()
	defer s.reading.Unlock()
	if s.rest != nil {
		return
	}
	s.rest = new(bytes.Buffer)
	unread := io.LimitReader(s.raw, maxUnread)
	for more := true; more; { // it also stops at each update of the window, which is now late
		n, _ := s.rest.ReadFrom(unread)
		more = n > 0
	}
}
