package server

import (
	"bytes"
	"io"
	"math"
	"testing"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/ttf"
)

func TestTheMapperCountsInTheServersUnits(t *testing.T) {
	text := buffer.New("a" + ttf.BreakCRLF + "é😀" + ttf.RawByte(0xff) + "\rz\n")
	for encoding, want := range map[protocol.PositionEncodingKind]uint32{"": 5, "utf-32": 4, "utf-8": 10} {
		m := Mapper{text, encoding}
		if got := m.Position(6); got != (protocol.Position{Line: 1, Character: want}) {
			t.Errorf("%q: got %v", encoding, got)
		}
		for at := range text.Len() + 1 {
			if got := m.Offset(m.Position(at)); got != at {
				t.Errorf("%q: %d came back as %d", encoding, at, got)
			}
		}
	}
	m := Mapper{Text: text}
	for p, want := range map[protocol.Position]buffer.Offset{{Line: 1, Character: 2}: 3, {Character: math.MaxUint32}: 1, {Line: math.MaxUint32}: 8} {
		if got := m.Offset(p); got != want {
			t.Errorf("%v: got %d, want %d", p, got, want)
		}
	}
	if got := m.Plain(); got != "a\né😀\uFFFD z\n" {
		t.Errorf("got %q", got)
	}
}

// FuzzFrames checks that what the reader passes on is canonical, so that the library cannot read it otherwise.
func FuzzFrames(f *testing.F) {
	f.Add([]byte("content-length:2\r\nContent-Type: x\r\n\r\n{}Content-Length: 1\n\n1"))
	f.Add([]byte("Content-Length: 99999999999999999999\r\n\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		once, _ := io.ReadAll(newFrameReader(bytes.NewReader(data), usualLimits.flood))
		twice, err := io.ReadAll(newFrameReader(bytes.NewReader(once), usualLimits.flood))
		if err != nil || !bytes.Equal(once, twice) {
			t.Errorf("%q became %q, %v", once, twice, err)
		}
	})
}
