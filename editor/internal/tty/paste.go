package tty

import (
	"bytes"
	"io"
	"sync"

	tea "charm.land/bubbletea/v2"
)

// MaxPaste is the limit on one paste, in bytes.
const MaxPaste = 64 << 20

const pasteStart, pasteEnd = "\x1b[200~", "\x1b[201~"

// Paste is the message for a bracketed paste, with its bytes as they came.
type Paste struct {
	Text    string
	TooLong bool // it was over MaxPaste, and Text is not to be used
}

// Pasting is the message for a long paste that has not ended: its bytes so far.
type Pasting int

// pasteReader takes the text of each bracketed paste out of the input, and puts
// it back when Bubble Tea reports the now empty paste. Bubble Tea itself would
// decode it as keys, which takes seconds for megabytes, has no limit, and drops
// escape sequences and U+FFFD.
type pasteReader struct {
	in       io.Reader
	progress func(bytes int)
	matched  int // of pasteStart; all of it during a paste
	body     []byte
	tooLong  bool

	mu   sync.Mutex
	done []Paste // one for each paste that Bubble Tea is about to report
}

// Read holds nothing back for later, as a poll of the terminal would not know of it.
func (r *pasteReader) Read(p []byte) (int, error) {
	if len(p) <= len(pasteEnd) {
		return 0, io.ErrShortBuffer
	}
	// The room in front is for an end mark that began in the last read.
	n, err := r.in.Read(p[len(pasteEnd):])
	in, out := p[len(pasteEnd):][:n], p[:0]
	for len(in) > 0 {
		if r.matched == len(pasteStart) {
			var ended bool
			in, ended = r.collect(in)
			if ended {
				out = append(out, pasteEnd...)
			}
			continue
		}
		if in[0] != pasteStart[r.matched] {
			r.matched = 0
		}
		if in[0] == pasteStart[r.matched] {
			r.matched++
		}
		out, in = append(out, in[0]), in[1:]
	}
	return len(out), err
}

// collect adds input to the paste, and returns what comes after its end.
func (r *pasteReader) collect(in []byte) (rest []byte, ended bool) {
	before := len(r.body)
	from := max(before-len(pasteEnd), 0)
	r.body = append(r.body, in...)
	if i := bytes.Index(r.body[from:], []byte(pasteEnd)); i >= 0 {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.done = append(r.done, Paste{string(r.body[:from+i]), r.tooLong})
		r.matched, r.body, r.tooLong = 0, nil, false
		return in[from+i+len(pasteEnd)-before:], true
	}
	if len(r.body) > MaxPaste+len(pasteEnd) {
		r.body, r.tooLong = bytes.Clone(r.body[from:]), true
	} else if len(r.body)>>19 > before>>19 && !r.tooLong {
		r.progress(len(r.body))
	}
	return nil, false
}

func (r *pasteReader) filter(_ tea.Model, msg tea.Msg) tea.Msg {
	paste, ok := msg.(tea.PasteMsg)
	if !ok {
		return msg
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.done) == 0 { // a Windows console is not read through Read
		return Paste{Text: paste.Content}
	}
	first := r.done[0]
	r.done[0], r.done = Paste{}, r.done[1:]
	return first
}
