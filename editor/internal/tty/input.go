package tty

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// keyReader mends the input for Bubble Tea's decoder, which gives up on a key
// whose bytes are 50 ms apart, sits on a repeating Alt key until it is let go,
// takes Alt+_ for the start of a string, and drops U+FFFD.
type keyReader struct {
	in   io.Reader
	tail []byte // the start of a key, which is of no use until more comes
}

const maxTail = 64

// unfinished matches a control sequence, or a colour report, that has not ended.
var unfinished = regexp.MustCompile(`\x1b(\[[0-?]*|\[\?[0-9;]*\$|O|\]1[^\x07\x1b]*\x1b?)$`)

func tailOf(data []byte) int {
	last := data[max(len(data)-maxTail, 0):]
	if at := unfinished.FindIndex(last); at != nil {
		return len(last) - at[0]
	}
	for n := 1; n < utf8.UTFMax && n <= len(last); n++ {
		if !utf8.FullRune(last[len(last)-n:]) {
			return n
		}
	}
	return 0
}

// respell returns the key that data starts with in the kitty protocol's form,
// and its size, if the decoder would mishandle it as it is.
func respell(data []byte) (string, int) {
	switch {
	case bytes.HasPrefix(data, []byte("\uFFFD")):
		return "\x1b[65533u", len("\uFFFD")
	case len(data) > 1 && data[0] == '\x1b' && data[1] > ' ' && data[1] <= 0x7F && (data[1] < 'A' || data[1] > ']'):
		return fmt.Sprintf("\x1b[%d;3u", data[1]), 2
	}
	return "", 0
}

func (r *keyReader) Read(p []byte) (int, error) {
	room := len(p)/4 - maxTail // respelling makes a key four times as long at most
	if room <= 0 {
		return 0, io.ErrShortBuffer
	}
	n, err := r.in.Read(p[:room])
	in := slices.Concat(r.tail, p[:n])
	whole := len(in) - tailOf(in)
	in, r.tail = in[:whole], in[whole:]
	out := p[:0]
	for len(in) > 0 {
		if key, size := respell(in); size > 0 {
			out, in = append(out, key...), in[size:]
		} else {
			out, in = append(out, in[0]), in[1:]
		}
	}
	return len(out), err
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
		if _, claimed := event.(uv.WindowSizeEvent); !claimed { // a size counts only from Resizes
			p.Send(event)
		}
	}
}
