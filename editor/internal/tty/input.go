package tty

import (
	"context"
	"io"
	"os"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// input decodes the terminal's bytes as Bubble Tea reads them. Bubble Tea's own decoder
// knows no terminfo, gives up on a key whose bytes are 50 ms apart, and takes seconds
// over a long paste. So Read returns only the terminal's replies to queries, and keys,
// clicks and pastes are sent to the program as messages.
type input struct {
	in io.Reader
	// send passes a message to the program, and waits until the program takes it.
	send func(tea.Msg)
	// unread reports whether bytes are waiting. It is nil if only a Read can tell.
	unread func() bool

	// sending keeps the batches in order.
	sending sync.Mutex

	mu      sync.Mutex
	decoder *decoder
	timer   *time.Timer
	// reads tells a timer that a later read has overtaken it.
	reads int
	queue []tea.Msg
	// released is closed while Bubble Tea takes no messages.
	released chan struct{}
}

// batch is the message for the input of one read, which is drawn once.
type batch struct {
	msgs []tea.Msg
	// handled is to be closed when the model has had them.
	handled chan<- struct{}
}

// maxReply is the size of the longest reply that is passed on, in bytes.
const maxReply = 128

func newInput(in io.Reader, d *decoder) *input {
	return &input{in: in, decoder: d, released: make(chan struct{})}
}

// Read reads the terminal once, delivers the input, and returns any replies. It keeps none for a
// later Read, because Bubble Tea calls Read only when the terminal has bytes.
func (r *input) Read(p []byte) (int, error) {
	room := len(p) - maxReply // A reply may have begun in the last read.
	if room <= 0 {
		return 0, io.ErrShortBuffer
	}
	if r.unread == nil {
		r.startTimer()
	}
	n, err := r.in.Read(p[:room])
	if n == 0 {
		return 0, err
	}
	out, keys := r.decode(p[:n], n == room)
	r.decoder.share.Spend(time.Duration(n) * byteTime) // A guest is read no faster than its quota allows.
	if keys {
		r.deliver()
	}
	if r.unread != nil {
		r.startTimer()
	}
	return len(out), nil // The next read returns any error again.
}

// startTimer starts the wait for the rest of a key. Only the terminal's silence may end
// it: the time that this program takes, or is not run for, does not count.
func (r *input) startTimer() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.last = time.Now()
	if wait, reads := r.decoder.timeout(), r.reads; wait > 0 && !r.more() {
		r.timer = time.AfterFunc(wait, func() { r.expire(reads) })
	}
}

// more reports whether bytes are waiting. If so, they continue the decoder's pending bytes.
func (r *input) more() bool {
	more := r.unread != nil && r.unread()
	r.decoder.cut = r.decoder.cut || more && len(r.decoder.pending) > 0
	return more
}

// decode queues the keys among some bytes, and leaves the replies in their place.
func (r *input) decode(p []byte, full bool) (replies []byte, keys bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.feed(p, time.Now())
	r.decoder.cut = full && len(r.decoder.pending) > 0
	out, queued := p[:0], len(r.queue)
	for _, msg := range r.decoder.take() {
		if answer, ok := msg.(reply); ok {
			out = append(out, answer...)
		} else {
			r.queue = append(r.queue, msg)
		}
	}
	return out, len(r.queue) > queued
}

func (r *input) stopTimer() {
	r.reads++
	if r.timer != nil {
		r.timer.Stop()
	}
}

func (r *input) close() {
	r.release()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
}

func (r *input) expire(reads int) {
	r.mu.Lock()
	silent := reads == r.reads && !r.more()
	if silent {
		r.decoder.expire()
		r.queue = append(r.queue, r.decoder.take()...)
	}
	r.mu.Unlock()
	if silent {
		r.deliver()
	}
}

// take returns the messages so far, in order.
func (r *input) take() []tea.Msg {
	r.mu.Lock()
	defer r.mu.Unlock()
	queue := r.queue
	r.queue = nil
	return queue
}

// deliver sends the queue to the program. Unless released, it waits until the model has
// handled it, so that the terminal is read no faster than the editor works.
func (r *input) deliver() {
	handled := make(chan struct{})
	go func() {
		r.sending.Lock()
		defer r.sending.Unlock()
		r.send(batch{r.take(), handled})
	}()
	r.mu.Lock()
	released := r.released
	r.mu.Unlock()
	select {
	case <-handled:
	case <-released:
	}
}

// release stops deliver from waiting, until resume. When Bubble Tea suspends or quits,
// it waits for Read to return, and takes no message meanwhile.
func (r *input) release() {
	r.mu.Lock()
	defer r.mu.Unlock()
	select {
	case <-r.released:
	default:
		close(r.released)
	}
}

func (r *input) resume() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.released = make(chan struct{})
}

// inputFile lets Bubble Tea put a terminal in raw mode and poll it, while input reads it.
type inputFile struct {
	*os.File
	input *input
}

func (f inputFile) Read(p []byte) (int, error) { return f.input.Read(p) }

// readStream reads a terminal that is not a file, until that or ctx ends. Bubble Tea's
// own loop would be stuck for ever on a reply that came after the last Update.
func (r *input) readStream(ctx context.Context) {
	buf := make([]byte, 4096)
	for ctx.Err() == nil {
		n, err := r.Read(buf)
		if err != nil {
			return // Whoever supplied the stream sees it end too.
		}
		for replies := buf[:n]; len(replies) > 0; {
			size, event := new(uv.EventDecoder).Decode(replies)
			r.send(event)
			replies = replies[size:]
		}
	}
}
