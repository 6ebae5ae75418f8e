package relay

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"tted/internal/testkit"
)

func TestNameNeverChanges(t *testing.T) {
	key := testkit.Must(ssh.NewPublicKey(ed25519.PublicKey(make([]byte, ed25519.PublicKeySize))))
	if got := nameOf(key); got != "fuesbigfuef4n5vjgufpqf3424.tted" || !namePattern.MatchString(got) {
		t.Errorf("the name is %s", got)
	}
}

func TestEachKeyAndPortIsAHost(t *testing.T) {
	r := startRelay(t, nil)
	key := r.listedKey()
	hosts := []*testHost{testkit.Must(r.host(key, 1)), testkit.Must(r.host(key, 2)), testkit.Must(r.host(r.listedKey(), 1))}
	for _, h := range hosts {
		h.wantReachable(t, r.guest())
		if name, _, _ := strings.Cut(h.address, ":"); !strings.HasSuffix(h.banners, "\ntted-relay 1 "+name+"\n") {
			t.Errorf("the host of %s was told %q", h.address, h.banners)
		}
	}
}

func TestAllDataArrivesBeforeTheClose(t *testing.T) {
	r := startRelay(t, nil)
	h := testkit.Must(r.host(r.listedKey(), 1))
	data := []byte(testkit.GoSource(5 << 20))
	for _, upload := range []bool{true, false} {
		to, from := h.join(r.guest())
		if upload {
			to, from = from, to
		}
		go func() {
			_, _ = from.Write(data)
			_ = from.Close()
		}()
		if got := testkit.Must(io.ReadAll(to)); !bytes.Equal(got, data) {
			t.Errorf("upload %v: got %d bytes of %d", upload, len(got), len(data))
		}
	}
	eventually(t, "the places are free", func() bool { return r.placesTaken() == 0 })
}

// publicHalf offers one key, and signs with another.
type publicHalf struct {
	ssh.Signer
	offered ssh.PublicKey
}

func (k publicHalf) PublicKey() ssh.PublicKey { return k.offered }

func TestOnlyAProvedListedKeyHosts(t *testing.T) {
	r := startRelay(t, nil)
	listed, expired := r.listedKey(), newKey()
	r.keys.Store(nameOf(expired.PublicKey()), errors.New("it expired"))
	for want, key := range map[string]ssh.Signer{
		"ask the relay's owner to list it": newKey(),
		"only listed keys may host":        publicHalf{newKey(), listed.PublicKey()},
		"may not host, as it expired":      expired,
	} {
		c, err := r.login("me", key)
		if err == nil || !strings.Contains(c.banners, want) || strings.Contains(c.banners, "tted-relay 1") {
			t.Errorf("want %q, got %v and %q", want, err, c.banners)
		}
	}
	if _, err := r.guest().Listen("tcp", "127.0.0.1:1"); err == nil {
		t.Error("a guest hosts")
	}
	early := testkit.Must(r.login("me", listed))
	if _, err := early.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("port 0 was registered")
	}
	r.keys.Delete(nameOf(listed.PublicKey()))
	if _, err := early.Listen("tcp", "127.0.0.1:1"); err == nil {
		t.Error("a removed key hosts on its old connection")
	}
}

func TestRefusalsSayWhyAndLogNoSecret(t *testing.T) {
	r := startRelay(t, nil)
	h := testkit.Must(r.host(r.listedKey(), 1))
	guest := r.guest()
	guest.wantRefused(t, r.address, errNotAName)
	guest.wantRefused(t, "secret\x1b.tted:1", errNotAName)
	guest.wantRefused(t, h.address+"1", errAway)
	_, err := h.NewSession()
	testkit.WantError(t, err, errNoShell.Error())
	testkit.Check(h.listener.Close())
	guest.wantRefused(t, h.address, errAway)
	_, _ = r.login("secret\x1b")
	eventually(t, "the login is logged", func() bool { return strings.Contains(r.logged(), "refused a login") })
	if log := r.logged(); strings.Contains(log, "secret") || strings.Contains(log, h.address[:20]) {
		t.Error(log)
	}
}

func TestOnlyASilentHostIsReplaced(t *testing.T) {
	r := startRelay(t, func(l *limits) { l.probe, l.open = time.Second, time.Second })
	key := r.listedKey()
	old := testkit.Must(r.host(key, 1))
	if _, err := r.host(key, 1); err == nil {
		t.Fatal("a live host was replaced")
	}
	old.socket.cut.Store(true)
	r.guest().wantRefused(t, old.address, errNoAnswer)
	replacement := testkit.Must(r.host(key, 1))
	old.wantDropped(t)
	eventually(t, "the old host has left", func() bool { return strings.Contains(r.logged(), "a host left") })
	replacement.wantReachable(t, r.guest())
}

func TestDeadAndIdlePeersAreDropped(t *testing.T) {
	r := startRelay(t, func(l *limits) { l.heartbeat, l.dead, l.idle = 30*time.Millisecond, time.Second, time.Second })
	h := testkit.Must(r.host(r.listedKey(), 1))
	quiet, dead, finished := r.guest(), r.guest(), r.guest()
	quietEnd, hostEnd := h.join(quiet)
	h.join(dead)
	dead.socket.cut.Store(true)
	finishedEnd, _ := h.join(finished)
	testkit.Check(finishedEnd.Close())
	dead.wantDropped(t)
	finished.wantDropped(t)
	wantPasses(t, quietEnd, hostEnd)
	h.socket.cut.Store(true)
	eventually(t, "the host is forgotten", func() bool { return r.anyHost() == nil })
}

// flood writes until it cannot, and counts the bytes.
func flood(to io.Writer, size int) *atomic.Int64 {
	var sent atomic.Int64
	go func() {
		for data := make([]byte, size); ; sent.Add(int64(size)) {
			if _, err := to.Write(data); err != nil {
				return
			}
		}
	}()
	return &sent
}

const window = 2 << 20 // The SSH library grants this to each channel.

func TestStalledGuestsHoldUpNobodyAndAreDropped(t *testing.T) {
	r := startRelay(t, func(l *limits) { l.stall = time.Second })
	h := testkit.Must(r.host(r.listedKey(), 1))
	deaf, noisy := r.guest(), r.guest()
	_, toDeaf := h.join(deaf)
	fromNoisy, _ := h.join(noisy)
	down, up := flood(toDeaf, 1<<10), flood(fromNoisy, 1<<10)
	eventually(t, "both windows are full", func() bool { return down.Load() >= window && up.Load() >= window })
	h.wantReachable(t, r.guest())
	deaf.wantDropped(t)
	noisy.wantDropped(t)
	eventually(t, "their places are free", func() bool { return r.placesTaken() == 1 })
	h.wantReachable(t, r.guest())
}

func TestExtendedDataEndsAGuest(t *testing.T) {
	r := startRelay(t, nil)
	guest := r.guest()
	end, _ := testkit.Must(r.host(r.listedKey(), 1)).join(guest)
	testkit.Must(end.(interface{ Stderr() io.ReadWriter }).Stderr().Write([]byte("x")))
	guest.wantDropped(t)
}

func TestLimitsOnConnections(t *testing.T) {
	r := startRelay(t, func(l *limits) { l.hosts, l.hostsPerKey, l.guestsPerAddress, l.channels = 2, 1, 2, 2 })
	key := r.listedKey()
	h := testkit.Must(r.host(key, 1))
	if _, err := r.host(key, 2); err == nil {
		t.Error("a key has too many hosts")
	}
	testkit.Must(r.host(r.listedKey(), 1))
	if _, err := r.host(r.listedKey(), 1); err == nil {
		t.Error("the relay has too many hosts")
	}
	first := r.guest()
	h.join(first)
	h.join(first)
	first.wantRefused(t, h.address, errAddressFull)
	h.join(r.guest())
	r.guest().wantRefused(t, h.address, errAddressFull)
}
