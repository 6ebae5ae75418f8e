package relay

import (
	"context"
	"crypto/ed25519"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"

	"tted/internal/testkit"
	"tted/net/internal/gate"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newKey() ssh.Signer {
	_, key, err := ed25519.GenerateKey(nil)
	testkit.Check(err)
	return testkit.Must(ssh.NewSignerFromKey(key))
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting until", what)
		}
	}
}

type testRelay struct {
	*Server
	t       *testing.T
	address string
	keys    sync.Map // It maps a key's name to why it may not host, or to nil.

	mu  sync.Mutex
	log strings.Builder
}

func (r *testRelay) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(line)
}

func (r *testRelay) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

func startRelay(t *testing.T, change func(*limits)) *testRelay {
	t.Parallel()
	limits := defaultLimits
	if change != nil {
		change(&limits)
	}
	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	r := &testRelay{t: t, address: l.Addr().String()}
	key := newKey()
	r.Server = newServer(Config{
		HostKey:   func(*gate.Visit) ssh.Signer { return key },
		Authorize: r.authorize,
		Log:       slog.New(slog.NewTextHandler(r, nil)),
	}, limits)
	var serving sync.WaitGroup
	ctx, cancel := context.WithCancel(context.Background())
	serving.Go(func() { r.Serve(ctx, l) })
	t.Cleanup(func() {
		cancel()
		serving.Wait()
		if g := r.registry; len(g.hosts)+len(g.hostNames)+len(g.hostSources)+len(g.guestSources)+g.guests != 0 {
			t.Errorf("the registry still holds %+v", g)
		}
	})
	return r
}

func (r *testRelay) authorize(key ssh.PublicKey, _ netip.Addr) (Grant, error) {
	entry, listed := r.keys.Load(nameOf(key))
	if !listed {
		return Grant{}, ErrUnlisted
	}
	why, _ := entry.(error)
	return Grant{MayListen: func(string, uint32) bool { return true }}, why
}

func (r *testRelay) listedKey() ssh.Signer {
	key := newKey()
	r.keys.Store(nameOf(key.PublicKey()), nil)
	return key
}

// testConn can lose all that it is given to send, as a cut link does.
type testConn struct {
	net.Conn
	cut atomic.Bool
}

func (c *testConn) Write(data []byte) (int, error) {
	if c.cut.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

type testClient struct {
	*ssh.Client
	socket  *testConn
	banners string
}

func (r *testRelay) login(user string, keys ...ssh.Signer) (*testClient, error) {
	c := &testClient{socket: &testConn{Conn: testkit.Must(net.Dial("tcp", r.address))}}
	r.t.Cleanup(func() { _ = c.socket.Close() })
	conn, channels, requests, err := ssh.NewClientConn(c.socket, r.address, &ssh.ClientConfig{
		User:            user,
		Auth:            []ssh.AuthMethod{ssh.PublicKeys(keys...)},
		HostKeyCallback: ssh.FixedHostKey(r.config.HostKey(nil).PublicKey()),
		BannerCallback:  func(text string) error { c.banners += text; return nil },
	})
	if err == nil {
		c.Client = ssh.NewClient(conn, channels, requests)
	}
	return c, err
}

func (r *testRelay) guest() *testClient { return testkit.Must(r.login(guestUser)) }

type testHost struct {
	*testClient
	listener net.Listener
	address  string
}

func (r *testRelay) host(key ssh.Signer, port int) (*testHost, error) {
	c, err := r.login("me", key)
	if err != nil {
		return nil, err
	}
	l, err := c.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	return &testHost{c, l, fmt.Sprint(nameOf(key.PublicKey()), ":", port)}, err
}

// join connects a guest to the host, and returns both ends.
func (h *testHost) join(guest *testClient) (guestEnd, hostEnd net.Conn) {
	accepted := make(chan net.Conn, 1)
	go func() {
		conn, _ := h.listener.Accept()
		accepted <- conn
	}()
	return testkit.Must(guest.Dial("tcp", h.address)), <-accepted
}

func wantPasses(t *testing.T, from, to net.Conn) {
	t.Helper()
	got := make([]byte, 5)
	testkit.Must(io.WriteString(from, "hello"))
	if _, err := io.ReadFull(to, got); err != nil || string(got) != "hello" {
		t.Fatalf("read %q, %v", got, err)
	}
}

func (h *testHost) wantReachable(t *testing.T, guest *testClient) {
	t.Helper()
	guestEnd, hostEnd := h.join(guest)
	wantPasses(t, guestEnd, hostEnd)
	wantPasses(t, hostEnd, guestEnd)
}

func (c *testClient) wantRefused(t *testing.T, address string, why error) {
	t.Helper()
	_, err := c.Dial("tcp", address)
	testkit.WantError(t, err, why.Error())
}

func (c *testClient) wantDropped(t *testing.T) {
	t.Helper()
	var ended atomic.Bool
	go func() {
		_ = c.Wait()
		ended.Store(true)
	}()
	eventually(t, "the relay ends the connection", ended.Load)
}

// anyHost returns some registered host, or nil.
func (r *testRelay) anyHost() *host {
	r.registry.mu.Lock()
	defer r.registry.mu.Unlock()
	for _, h := range r.registry.hosts {
		return h
	}
	return nil
}

func (r *testRelay) placesTaken() int {
	h := r.anyHost()
	r.registry.mu.Lock()
	defer r.registry.mu.Unlock()
	return len(h.places)
}
