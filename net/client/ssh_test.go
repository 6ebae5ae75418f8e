//go:build unix

package client

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"

	"tted/internal/forward"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/internal/testkit/proxytest"
	"tted/internal/testkit/sshtest"
	"tted/net/internal/gate"
	"tted/net/internal/relay"
)

// listenAt returns nil if the port is taken. Whoever connects there hears nothing.
func listenAt(port int) net.Listener {
	l, _ := net.Listen("tcp", net.JoinHostPort(forward.Loopback, strconv.Itoa(port)))
	return l
}

// freePort returns the first port of a group in which nothing listens.
func freePort(t *testing.T) int {
	for i := 0; ; i++ {
		port := forward.PortFor(nil, fmt.Sprint(os.Getpid(), t.Name(), i))
		if !slices.ContainsFunc(forward.Ports(port), func(port int) bool {
			l := listenAt(port)
			return l == nil || l.Close() != nil
		}) {
			return port
		}
	}
}

// via forwards the host through a machine, and returns the result of the first attempt.
func (h *testHost) via(m forward.Machine, port int) (*forward.Forward, error) {
	f := forward.Start(forward.Options{Machine: m, Port: port, Local: h.addr})
	h.t.Cleanup(f.Stop)
	_, err := f.Wait(h.t.Context())
	return f, err
}

// joinThrough joins with the host's invite, and cannot prompt.
func (h *testHost) joinThrough(m forward.Machine, address string) (*guest, error) {
	opts := newUser(h.t)
	opts.NoPrompt = true
	ctx, cancel := context.WithTimeout(h.t.Context(), patience)
	defer cancel()
	k, err := Connect(ctx, "ssh://"+m.String()+"/"+address+"/"+h.Invites().Edit, opts)
	if err != nil {
		return nil, err
	}
	return newGuest(h.t, k), nil
}

func (g *guest) isOffline(why string) {
	g.t.Helper()
	g.until(why, func() bool { return g.Status().Offline != "" && strings.Contains(g.Status().Offline, why) })
}

// newRelay starts a relay behind a proxy. It says the same of every key.
func newRelay(t *testing.T, verdict error) *proxytest.Proxy {
	key := testkit.Must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))))
	server := relay.New(relay.Config{
		HostKey: func(*gate.Visit) ssh.Signer { return key },
		Authorize: func(ssh.PublicKey, netip.Addr) (relay.Grant, error) {
			return relay.Grant{MayListen: func(string, uint32) bool { return true }}, verdict
		},
		Log: slog.New(slog.DiscardHandler),
	})
	l, done := testkit.Must(net.Listen("tcp", "127.0.0.1:0")), make(chan struct{})
	go func() {
		defer close(done)
		server.Serve(t.Context(), l)
	}()
	t.Cleanup(func() { <-done })
	return proxytest.New(t, l.Addr().String())
}

func TestThroughAForward(t *testing.T) {
	user := sshtest.NewClient(t)
	t.Run("a guest follows the host to a spare port and back", func(t *testing.T) {
		h, server, port := newTestHost(t, "a", ""), user.NewServer(t, sshtest.Setup{KeyOptions: "restrict,port-forwarding"}), freePort(t)
		stale := porttest.Listen(t, net.JoinHostPort(forward.Loopback, strconv.Itoa(port)))
		f := testkit.Must(h.via(server.Machine, port))
		g := testkit.Must(h.joinThrough(server.Machine, stale.Addr().String()))
		a := add(g.open("a"), "one")
		g.sees(a, "one")
		f.Stop()
		testkit.Check(stale.Close())
		g.isOffline("no host at")
		add(a, " two")
		testkit.Must(h.via(server.Machine, port))
		g.sees(a, "one two")
		testkit.Check(g.saveAll())
		h.holds("a", "one two")
	})
	for name, c := range map[string]struct {
		setup sshtest.Setup
		want  string
	}{
		"an absent host": {sshtest.Setup{Client: "LogLevel QUIET\nRemoteCommand true\nRequestTTY force\nForkAfterAuthentication yes"}, "no host at 127.0.0.1:9 on"},
		"an absent host, through a ControlMaster": {sshtest.Setup{Client: "ControlMaster auto\nControlPersist 1\nControlPath " + user.Path("m")}, "no host at 127.0.0.1:9 on"},
		"forwarding that is off":                  {sshtest.Setup{Server: "AllowTcpForwarding no"}, "forwarding is turned off"},
		"a refused key":                           {sshtest.Setup{Server: "AuthorizedKeysFile none"}, "refused your key"},
		"an unknown sshd":                         {sshtest.Setup{Client: "StrictHostKeyChecking ask"}, "is not known"},
	} {
		t.Run(name, func(t *testing.T) {
			h, port := newTestHost(t), strconv.Itoa(freePort(t))
			_, err := h.joinThrough(user.NewServer(t, c.setup).Machine, "127.0.0.1:"+port)
			testkit.WantError(t, err, strings.Replace(c.want, ":9", ":"+port, 1))
		})
	}
	t.Run("a guest outlasts a relay that goes away", func(t *testing.T) {
		h, proxy := newTestHost(t, "a", ""), newRelay(t, nil)
		forGuests := proxytest.New(t, proxy.Addr)
		owner := forward.Machine{User: "owner", Host: user.Alias(proxy.Addr, "")}
		known := user.Path("known-to-guest")
		visitor := forward.Machine{User: forward.RelayUser, Host: user.Alias(forGuests.Addr, "StrictHostKeyChecking yes\nUserKnownHostsFile "+known)}
		f := testkit.Must(h.via(owner, 20000))
		if state := f.State(); !state.Relay || !strings.HasSuffix(state.Address(), ".tted:20000") {
			t.Fatalf("got %+v", state)
		}
		_, err := h.via(owner, 20000)
		testkit.WantError(t, err, "is taken")
		g := testkit.Must(h.joinThrough(visitor, f.State().Address()))
		a := add(g.open("a"), "one")
		proxy.Down(true)
		g.isOffline("cannot reach")
		add(a, " two")
		proxy.Down(false)
		g.sees(a, "one two")
		testkit.Check(g.saveAll())
		h.holds("a", "one two")
		_, err = h.joinThrough(visitor, f.State().Host+":20004")
		testkit.WantError(t, err, "says: the host is not")
		if _, err := os.Stat(known); err == nil {
			t.Error("the relay's key was stored unchecked")
		}
		// With no invite, nothing pins the host, so the relay's key matters.
		opts := newUser(t)
		opts.NoPrompt = true
		_, err = Connect(t.Context(), "ssh://"+visitor.String()+"/"+f.State().Address(), opts)
		testkit.WantError(t, err, "is not known")
	})
	t.Run("a host replaces its stale forward at a relay", func(t *testing.T) {
		h, direct := newTestHost(t, "a", "text"), newRelay(t, nil)
		oldWay, machine := proxytest.New(t, direct.Addr), user.Alias(direct.Addr, "")
		old := testkit.Must(h.via(forward.Machine{User: "owner", Host: user.Alias(oldWay.Addr, "")}, 20000))
		oldWay.Stall(proxytest.ToHost, true)
		oldWay.Stall(proxytest.ToGuest, true)
		testkit.Must(h.via(forward.Machine{User: "owner", Host: machine}, 20000))
		g := testkit.Must(h.joinThrough(forward.Machine{User: forward.RelayUser, Host: machine}, old.State().Address()))
		g.sees(g.open("a"), "text")
	})
	for name, c := range map[string]struct {
		user    string
		verdict error
		want    string
	}{
		"an unlisted key": {"owner", relay.ErrUnlisted, "--authorized-keys"},
		"an expired key":  {"owner", errors.New("it has expired"), "may not host, as it has expired"},
		"a host as guest": {forward.RelayUser, nil, "any user but guest"},
	} {
		t.Run(name, func(t *testing.T) {
			h := newTestHost(t)
			_, err := h.via(forward.Machine{User: c.user, Host: user.Alias(newRelay(t, c.verdict).Addr, "")}, 20000)
			testkit.WantError(t, err, c.want)
		})
	}
}
