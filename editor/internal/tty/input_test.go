package tty

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
)

// shortReader hands out its text in reads of one size.
type shortReader struct {
	text string
	size int
}

func (r *shortReader) Read(p []byte) (int, error) {
	n := copy(p[:min(len(p), r.size)], r.text)
	r.text = r.text[n:]
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

func TestPastesAreTakenOutWhereverReadsEnd(t *testing.T) {
	const first = "x\x1b[A\x1b[201\uFFFD\xff\x1b"
	input := "a\x1b" + pasteStart + first + pasteEnd + "b" + pasteStart + pasteEnd + "\x1b[20c"
	for size := 1; size <= len(input); size++ {
		r := &pasteReader{in: &shortReader{input, size}}
		var keys bytes.Buffer
		if _, err := keys.ReadFrom(r); err != nil || keys.String() != strings.Replace(input, first, "", 1) {
			t.Fatalf("size %d: keys %q, %v", size, &keys, err)
		}
		for _, want := range []string{first, ""} {
			if got := r.filter(nil, tea.PasteMsg{}); got != (Paste{Text: want}) {
				t.Fatalf("size %d: got %v, want %q", size, got, want)
			}
		}
	}
}

func TestPasteOverTheLimit(t *testing.T) {
	r := &pasteReader{in: strings.NewReader(pasteStart + strings.Repeat("x", MaxPaste+1<<16) + pasteEnd + "k"), progress: func(int) {}}
	var keys bytes.Buffer
	_, _ = keys.ReadFrom(r)
	if paste := r.filter(nil, tea.PasteMsg{}).(Paste); !paste.TooLong || len(paste.Text) > MaxPaste || !strings.HasSuffix(keys.String(), "k") {
		t.Errorf("kept %d bytes; keys %q", len(paste.Text), &keys)
	}
}

// decodeReads decodes each read by itself, as when they come far apart.
func decodeReads(r io.Reader) (events []uv.Event) {
	data := make([]byte, 4096)
	for n, err := r.Read(data); err == nil; n, err = r.Read(data) {
		for rest := data[:n]; len(rest) > 0; {
			size, event := new(uv.EventDecoder).Decode(rest)
			events, rest = append(events, event), rest[size:]
		}
	}
	return events
}

func TestKeysSurviveAGapInTheirBytes(t *testing.T) {
	for _, key := range []string{"旋", "𝄞", "\x1b[1;5D", "\x1bOP", "\x1b[<0;10;20M", pasteStart, "\x1b[?2027;2$y", "\x1b]11;rgb:00/00/00\x1b\\"} {
		want := decodeReads(strings.NewReader(key))
		for cut := 1 + strings.Count(key[:1], "\x1b"); cut < len(key); cut++ { // a lone ESC is a key
			if key[:cut] == "\x1b]" {
				continue // and so is Alt+]
			}
			got := decodeReads(&keyReader{in: io.MultiReader(strings.NewReader(key[:cut]), strings.NewReader(key[cut:]))})
			if !slices.Equal(got, want) {
				t.Errorf("%q cut at %d: got %v, want %v", key, cut, got, want)
			}
		}
	}
}

func TestRespelledKeysMeanTheSame(t *testing.T) {
	var got []string
	for _, event := range decodeReads(&keyReader{in: strings.NewReader("\x1bd\x1b\x7f\x1b<\x1b{\x1b_h\uFFFD")}) {
		got = append(got, event.(uv.KeyPressEvent).String())
	}
	if want := []string{"alt+d", "alt+backspace", "alt+<", "alt+{", "alt+_", "h", "\uFFFD"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
