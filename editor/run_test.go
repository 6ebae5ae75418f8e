package editor

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/ttf"
)

// shortReader hands out its text in reads of one size.
type shortReader struct {
	text string
	size int
}

func (r *shortReader) Read(p []byte) (int, error) {
	n := copy(p[:min(len(p), r.size)], r.text)
	if r.text = r.text[n:]; n == 0 {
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
			if got := r.filter(nil, tea.PasteMsg{}); got != (pasteMsg{text: want}) {
				t.Fatalf("size %d: got %v, want %q", size, got, want)
			}
		}
	}
}

func TestPasteOverTheLimit(t *testing.T) {
	r := &pasteReader{in: strings.NewReader(pasteStart + strings.Repeat("x", maxPaste+1<<16) + pasteEnd + "k"), progress: func(int) {}}
	var keys bytes.Buffer
	_, _ = keys.ReadFrom(r)
	if paste := r.filter(nil, tea.PasteMsg{}).(pasteMsg); !paste.tooLong || len(paste.text) > maxPaste || !strings.HasSuffix(keys.String(), "k") {
		t.Errorf("kept %d bytes; keys %q", len(paste.text), &keys)
	}
}

type crashing struct{ *seat }

func (crashing) Do(ttf.Op, buffer.Selection, bool) error { panic("boom") }

func TestPanicRestoresTheTerminal(t *testing.T) {
	var out bytes.Buffer
	in := iotest.OneByteReader(strings.NewReader("x"))
	_, err := Run(context.Background(), crashing{open(t, "", "")}, Options{}, Terminal{In: in, Out: &out, Size: Size{20, 5}})
	if err == nil || !strings.Contains(err.Error(), "boom") {
		t.Errorf("got %v", err)
	}
	if text := out.String(); strings.Count(text, "\x1b[?1049h") != 1 || strings.Count(text, "\x1b[?1049l") != 1 {
		t.Errorf("the screen was not entered and left once: %q", text)
	}
}
