package bridge

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"tted/internal/text/safe"
	"tted/internal/wake"
)

// readRequests decodes the input until it ends, or done is closed. A read that never
// returns keeps its goroutine, as nothing can interrupt one of standard input.
func readRequests(in io.Reader, done <-chan struct{}) <-chan request {
	requests := make(chan request)
	go func() {
		defer close(requests)
		for all := newFrames(in, maxMessage); ; {
			body, err := all.next()
			r := request{id: noID}
			if err == nil {
				r = decode(body)
			} else if !errors.As(err, &r.malformed) {
				return
			}
			r.read = time.Now()
			select {
			case requests <- r:
			case <-done:
				return
			}
		}
	}()
	return requests
}

// These limit the bytes that may wait for an editor that does not read. Past busyBytes, edits and
// cursors are held back and combined. Past fullBytes, no request is read, so that replies stop too.
const (
	busyBytes = 32 << 10
	fullBytes = 1 << 20
)

// outbox writes messages to the editor in order, and never makes its owner wait.
type outbox struct {
	staged  []byte        // These bytes are queued by the next flush.
	due     chan struct{} // This wakes the writer.
	drained chan struct{} // The writer signals here that the queue has room again.
	ended   chan struct{}

	mu      sync.Mutex
	queued  []byte
	writing int
}

func newOutbox(w io.Writer) *outbox {
	o := &outbox{due: make(chan struct{}, 1), drained: make(chan struct{}, 1), ended: make(chan struct{})}
	go func() {
		defer close(o.ended)
		for range o.due {
			for data := o.take(); len(data) > 0; data = o.take() {
				_, _ = w.Write(data) // Carry on after an error: an editor that has gone may have left edits in the input.
			}
		}
	}()
	return o
}

func (o *outbox) take() (data []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.writing+len(o.queued) > busyBytes {
		wake.Raise(o.drained)
	}
	data, o.queued, o.writing = o.queued, nil, len(o.queued)
	return data
}

// over reports whether more than so many bytes wait. If so, drained will deliver.
func (o *outbox) over(limit int) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.writing+len(o.queued) > limit
}

func (o *outbox) add(message any) {
	body, err := json.Marshal(message)
	if err != nil {
		panic(err) // Every message is a plain struct, which cannot fail to marshal.
	}
	o.staged = append(fmt.Appendf(o.staged, "Content-Length: %d\r\n\r\n", len(body)), body...)
}

func (o *outbox) notify(method string, params any) { o.add(notification{"2.0", method, params}) }

// reply answers a request, unless that was a notification.
func (o *outbox) reply(id json.RawMessage, err error) {
	switch {
	case id == nil:
	case err == nil:
		o.add(reply{Version: "2.0", ID: id, Result: "ok"})
	default:
		code := requestFailed
		if f, ok := errors.AsType[*rpcError](err); ok {
			code = f.Code
		}
		o.add(reply{Version: "2.0", ID: id, Error: &rpcError{code, "tted: " + safe.Line(err.Error(), maxNotice)}})
	}
}

func (o *outbox) flush() {
	if len(o.staged) == 0 {
		return
	}
	o.mu.Lock()
	o.queued, o.staged = append(o.queued, o.staged...), nil
	o.mu.Unlock()
	wake.Raise(o.due)
}

// close gives the editor some time to read the rest.
func (o *outbox) close(timeout time.Duration) {
	o.flush()
	close(o.due)
	select {
	case <-o.ended:
	case <-time.After(timeout):
	}
}
