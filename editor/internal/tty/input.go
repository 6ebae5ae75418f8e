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
// seconds over a long paste. So it is handed only the terminal's replies, and
// an empty paste as a signal, which filter swaps for the messages so far.
// Its pace holds back the next Read, which bounds them.
type input struct {
	in   io.Reader
	send func(tea.Msg)

	mu      sync.Mutex
	decoder *decoder
	timer   *time.Timer
	reads   int // tells a timer that it has been overtaken
	queue   inputs
}

// inputs is several messages for the App, in order.
type inputs []tea.Msg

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
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopTimer()
	r.decoder.feed(p[:n], time.Now())
	r.decoder.cut = n == room && len(r.decoder.held) > 0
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
	if len(r.queue) > queued {
		out = append(out, signalBytes...)
	}
	return len(out), nil // an error comes again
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
	r.send(tea.PasteMsg{})
}

func (r *input) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	switch msg.(type) {
	case tea.PasteStartMsg, tea.PasteEndMsg: // of the signal
		return nil
	}
	paste, ok := msg.(tea.PasteMsg)
	if !ok {
		return msg
	}
	if paste.Content != "" { // a Windows console is not read through Read
		return Paste{Text: paste.Content}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	queue := r.queue
	r.queue = nil
	return queue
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
