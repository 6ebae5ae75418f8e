package tty

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
)

// A busy editor reads late, which says nothing of when the bytes came.
func TestKeyCutByAFullReadStaysWhole(t *testing.T) {
	const room = 3
	r := &input{in: strings.NewReader("\x01\x1b[Cx"), decoder: newDecoder(nil), arrived: func() {}}
	defer r.close()
	p := make([]byte, room+maxReply+len(signalBytes))
	_, _ = r.Read(p)
	if r.timer != nil {
		t.Fatal("the start of the key would be given up on")
	}
	r.decoder.last = r.decoder.last.Add(-time.Minute)
	_, _ = r.Read(p)
	if len(r.queue) != 3 || r.queue[1] != (tea.KeyPressMsg{Code: tea.KeyRight}) {
		t.Errorf("got %v", r.queue)
	}
}
