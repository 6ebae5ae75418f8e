package tty

import (
	"context"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// input decodes the terminal's bytes as Bubble Tea reads them. Its own decoder
// knows no terminfo, gives up on a key whose bytes are 50 ms apart, and takes
// seconds over a long paste. So it is handed only the terminal's replies, and an
// empty paste as a signal that there have been keys. Those reach the App at once,
// on the goroutine that reads them, which bounds them too.
type input struct {
	in      io.Reader
	send    func(tea.Msg)
	arrived func()      // there is something to take
	unread  func() bool // bytes are waiting; nil if only a Read can tell

	mu      sync.Mutex
	decoder *decoder
	timer   *time.Timer
	reads   int // tells a timer that it has been overtaken
	queue   []tea.Msg
}

// typed is the signal, as a message.
type typed struct{}

const (
	signalBytes = pasteStart + pasteEnd
	maxReply    = 128
)

// Read keeps no output for later, as a poll of the terminal would not know of it.
func (r *input) Read(p []byte) (int, error) {
	room := len(p) - maxReply - len(signalBytes) // a reply may have begun in the last read
	if room <= 0 {
		return 0, io.ErrShortBuffer
	}
	if r.unread == nil {
		r.await()
	}
	n, err := r.in.Read(p[:room])
	if n == 0 {
		return 0, err
	}
	out, keys := r.decode(p[:n], n == room)
	if share := r.decoder.share; share != nil { // a guest is read no faster than its share of time allows
		share.Spend(time.Duration(n) * byteTime)
	}
	if keys {
		r.arrived()
		out = append(out, signalBytes...)
	}
	if r.unread != nil {
		r.await()
	}
	return len(out), nil // an error comes again
}

// await starts the wait for the rest of a key. Only the terminal's silence may end
// it: the time that this program takes, or is not run for, does not count.
func (r *input) await() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.last = time.Now()
	if wait, reads := r.decoder.patience(), r.reads; wait > 0 && !r.more() {
		r.timer = time.AfterFunc(wait, func() { r.expire(reads) })
	}
}

// more reports whether bytes are waiting, which then go on from those that are held.
func (r *input) more() bool {
	more := r.unread != nil && r.unread()
	r.decoder.cut = r.decoder.cut || more && len(r.decoder.held) > 0
	return more
}

// decode queues the keys among some bytes, and leaves the replies in their place.
func (r *input) decode(p []byte, full bool) (replies []byte, keys bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.feed(p, time.Now())
	r.decoder.cut = full && len(r.decoder.held) > 0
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
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
}

func (r *input) expire(reads int) {
	r.mu.Lock()
	if reads == r.reads && !r.more() {
		r.decoder.expire()
		r.queue = append(r.queue, r.decoder.take()...)
	}
	r.mu.Unlock()
	r.send(typed{})
}

// take returns the messages so far, in order.
func (r *input) take() []tea.Msg {
	r.mu.Lock()
	defer r.mu.Unlock()
	queue := r.queue
	r.queue = nil
	return queue
}

func filter(_ tea.Model, msg tea.Msg) tea.Msg {
	switch msg := msg.(type) {
	case tea.PasteStartMsg, tea.PasteEndMsg:
		return nil
	case tea.PasteMsg:
		if msg.Content == "" {
			return typed{}
		}
		return Paste{Text: msg.Content} // a Windows console is not read through Read
	}
	return msg
}

// inputFile lets Bubble Tea still put a terminal in raw mode and poll it.
type inputFile struct {
	*os.File
	keys io.Reader
}

func (f inputFile) Read(p []byte) (int, error) { return f.keys.Read(p) }

// inputOf returns what Bubble Tea is to read. For anything but a file that is
// nothing, and forwardInput must run.
func inputOf(t Terminal, keys *input) (in io.Reader, forward bool) {
	if f, ok := t.In.(*os.File); ok {
		keys.unread = func() bool { return hasUnread(f) }
		return inputFile{f, keys}, false
	}
	return strings.NewReader(""), true
}

// forwardInput decodes keys for a program until their reader ends. Bubble Tea's
// own loop would be stuck for ever on a key that came after the last Update.
func forwardInput(ctx context.Context, keys io.Reader, p *tea.Program) {
	events := make(chan uv.Event)
	go func() {
		defer close(events)
		_ = uv.NewTerminalReader(keys, "").StreamEvents(ctx, events) // the caller sees its input end
	}()
	for event := range events {
		p.Send(event)
	}
}
