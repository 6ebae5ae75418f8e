package server

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"tted/internal/wake"
)

// Limits on what passes to and from a server.
const (
	maxMessage = 16 << 20
	maxHeader  = 4 << 10
	maxUnsent  = 64 << 20
	// A message counts as one, and one more for each floodUnit bytes.
	floodUnit = 4 << 10
)

// floodLimit is how many messages a server may send at once, and how many a second after that.
type floodLimit struct {
	perSecond rate.Limit
	burst     int
}

var (
	errHeader   = errors.New("it sent something that is not a message")
	errTooLarge = fmt.Errorf("it sent a message of over %d MiB", maxMessage>>20)
	errFlood    = errors.New("it sent too many messages")
	errUnread   = errors.New("it stopped reading")
)

// frameReader passes on a server's messages if they are within the limits. The JSON-RPC
// library would set aside as much memory as a header asks for.
type frameReader struct {
	in     *bufio.Reader
	budget *rate.Limiter
	header bytes.Buffer // This is what is left to pass on of the present message's header.
	body   int          // This counts the bytes that are left of its body.
}

func newFrameReader(in io.Reader, flood floodLimit) *frameReader {
	return &frameReader{in: bufio.NewReaderSize(in, maxHeader), budget: rate.NewLimiter(flood.perSecond, flood.burst)}
}

func (r *frameReader) Read(data []byte) (int, error) {
	if r.body == 0 {
		length, err := r.readHeader()
		if err != nil {
			return 0, err
		}
		r.body = length
		fmt.Fprintf(&r.header, "Content-Length: %d\r\n\r\n", length)
	}
	if r.header.Len() > 0 {
		return r.header.Read(data)
	}
	n, err := r.in.Read(data[:min(len(data), r.body)])
	r.body -= n
	return n, err
}

func (r *frameReader) readHeader() (length int, err error) {
	for size := 0; ; {
		line, err := r.in.ReadSlice('\n')
		size += len(line)
		if size >= maxHeader {
			return 0, errHeader
		}
		if err != nil {
			return 0, err
		}
		name, value, _ := strings.Cut(strings.TrimSpace(string(line)), ":")
		if name == "" {
			break
		}
		if strings.EqualFold(name, "Content-Length") {
			length, _ = strconv.Atoi(strings.TrimSpace(value)) // It is 0 for nonsense, and the largest int for more.
		}
	}
	switch {
	case length <= 0:
		return 0, errHeader
	case length > maxMessage:
		return 0, errTooLarge
	case !r.budget.AllowN(time.Now(), 1+length/floodUnit):
		return 0, errFlood
	}
	return length, nil
}

// sendQueue takes messages for a server without waiting, so one that does not read holds up nobody.
type sendQueue struct {
	mu     sync.Mutex
	unsent []byte
	due    chan struct{}
}

func (q *sendQueue) Write(data []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.unsent)+len(data) > maxUnsent {
		return 0, errUnread
	}
	q.unsent = append(q.unsent, data...)
	wake.Raise(q.due)
	return len(data), nil
}

// drain sends what is queued, until the context ends or a write fails.
func (q *sendQueue) drain(ctx context.Context, out io.Writer) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-q.due:
		}
		q.mu.Lock()
		data := q.unsent
		q.unsent = nil
		q.mu.Unlock()
		if _, err := out.Write(data); err != nil {
			return
		}
	}
}
