package link

import (
	"testing"

	"tted/buffer"
	"tted/net/internal/wire"
)

// A released host answers every Hello with version 1.
func TestGuestSpeaksTheLowerVersion(t *testing.T) {
	for _, c := range []struct{ guest, host, want int }{{1, 1, 1}, {2, 1, 1}, {1, 2, 1}, {3, 2, 2}, {1, 0, 0}} {
		near, far := wire.Pair()
		go func() {
			_, _ = far.Recv(wire.Control)
			_ = far.SendDoc(buffer.New("abc"))
			_ = far.Send(wire.Control, wire.Message{Welcome: &wire.Welcome{Version: c.host}})
		}()
		l := &Conn{Transport: Transport{Wire: near}}
		err := l.greet(c.guest, Options{}, nil)
		if l.Version != c.want || IsFinal(err) != (c.want == 0) {
			t.Errorf("%+v: got %d, %v", c, l.Version, err)
		}
	}
}
