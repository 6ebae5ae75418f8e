package host

import (
	"bytes"
	"log/slog"
	"net"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// forward adds a forwarded listener, which guests use from then on, and returns the direct address.
func (h *fileHost) forward() (direct string) {
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	testkit.Must(h.ShareForwarded(l))
	direct, h.addr = h.addr, l.Addr().String()
	return direct
}

func TestForwardedStrangerShutsNobodyOut(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	var log bytes.Buffer
	testkit.Check(h.Close())
	h.opts.Log = slog.New(slog.NewTextHandler(&log, nil))
	h.start()
	h.forward()
	wrong, stranger := testkit.Must(identity.ParseToken(h.Invites().Edit)), newUser(t)
	wrong.Secret = identity.NewSecret()
	const attempts = 40
	for range attempts {
		_, err := tryJoin(t, h.addr+"/"+wrong.String(), stranger)
		testkit.WantError(t, err, "invite is wrong")
	}
	h.join().has("abc")
	self := newUser(t)
	self.ConfigDir = h.opts.ConfigDir
	testkit.Must(tryJoin(t, h.addr, self)).has("abc")
	testkit.Must(h.knockAs(newUser(t), h.owner(), client.Viewer)).has("abc")
	testkit.Check(h.Close())
	if lines := strings.Count(log.String(), `from="through the forward"`); lines == 0 || lines >= attempts || strings.Contains(log.String(), "127.0.0.1") {
		t.Errorf("the log is:\n%s", &log)
	}
}

func TestForwardedGuestPassesAStalledCrowd(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	h.forward()
	in := h.join()
	for _, first := range []string{"", "\x16", "S"} {
		for range 350 { // This is more than one address may have.
			conn := testkit.Must(net.Dial("tcp", h.addr))
			t.Cleanup(func() { _ = conn.Close() })
			testkit.Must(conn.Write([]byte(first)))
		}
	}
	h.join().add("d").has("abcd")
	in.sees("abcd")
	testkit.Check(h.Close()) // The crowd does not hold this up, nor leave a goroutine behind.
}

func TestForwardedKnocksAreFew(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	owner, direct := h.owner(), h.forward()
	knocks := func() bool {
		conn := h.dial()
		testkit.Check(conn.Send(wire.Control, wire.Message{Hello: &wire.Hello{Version: 1}}))
		return testkit.Must(conn.Recv(wire.Control)).Knocking
	}
	for i := range maxKnocks {
		if got := knocks(); got != (i < maxForwardedKnocks) {
			t.Errorf("knock %d was taken: %t", i, got)
		}
	}
	owner.until("the knocks", func(s client.Status) bool { return len(s.Knocks) == maxForwardedKnocks })
	for _, k := range owner.Status().Knocks {
		if k.From != "through the forward" {
			t.Errorf("a knock is from %s", k.From)
		}
		owner.Answer(k.ID, client.Gone)
	}
	owner.until("their end", func(s client.Status) bool { return len(s.Knocks) == 0 })
	if knocks() {
		t.Error("a stranger can knock again at once")
	}
	h.join().has("")
	h.addr = direct
	if !knocks() {
		t.Error("someone with an address cannot knock")
	}
}

func TestIDOutlastsARestart(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	id, old, owner := h.ID(), h.Invites().Edit, h.owner()
	owner.RenewInvites()
	owner.until("new invites", func(s client.Status) bool { return s.EditToken != old && s.EditToken != "" })
	testkit.Check(h.Close())
	h.start()
	if id == "" || h.ID() != id {
		t.Errorf("the id was %q, and is %q", id, h.ID())
	}
	testkit.Check(h.Close())
	h.path += ".other"
	h.start()
	if h.ID() == id {
		t.Error("another file has the same id")
	}
}
