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
	arrived func() // there is something to take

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
	n, err := r.in.Read(p[:room])
	if n == 0 {
		return 0, err
	}
	out, keys := r.decode(p[:n], n == room)
	if keys {
		r.arrived()
		out = append(out, signalBytes...)
	}
	return len(out), nil // an error comes again
}

// decode queues the keys among some bytes, and leaves the replies in their place.
func (r *input) decode(p []byte, full bool) (replies []byte, keys bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.feed(p, time.Now())
	r.decoder.cut = full && len(r.decoder.held) > 0
	if wait, reads := r.decoder.patience(), r.reads; wait > 0 {
		r.timer = time.AfterFunc(wait, func() { r.expire(reads) })
	}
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
	if reads == r.reads {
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
func inputOf(t Terminal, keys io.Reader) (in io.Reader, forward bool) {
	if f, ok := t.In.(*os.File); ok {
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
