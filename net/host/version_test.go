package host

import (
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// A released guest says 1, and refuses a Welcome that says anything else.
func TestHostSpeaksTheLowerVersion(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	secret := testkit.Must(identity.ParseToken(h.Invites().Edit)).Secret
	for _, c := range []struct{ host, guest, want int }{{1, 1, 1}, {1, 2, 1}, {2, 1, 1}, {2, 3, 2}, {1, 0, 0}} {
		h.locked(func() { h.version = c.host })
		conn := h.dial()
		testkit.Check(conn.Send(wire.Control, wire.Message{Hello: &wire.Hello{Version: c.guest, Secret: secret}}))
		m, got := testkit.Must(conn.Recv(wire.Control)), 0
		if m.Welcome != nil {
			got = m.Welcome.Version
		}
		if got != c.want {
			t.Errorf("%+v: got %d, bye %v", c, got, m.Bye)
		}
	}
}
