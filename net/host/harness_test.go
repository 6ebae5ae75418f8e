package host

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/ttf"

	"go.uber.org/goleak"

	"tted/buffer"
	"tted/net/client"
	"tted/net/internal/document"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

func TestMain(m *testing.M) {
	// These tests mostly wait for the disk to settle, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "12"))
	goleak.VerifyTestMain(m)
}

const patience = 30 * time.Second

func eventually(tb testing.TB, what string, done func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain for %s", what)
		}
	}
}

// fileHost is a shared file, with its host's folders.
type fileHost struct {
	*Host
	tb         testing.TB
	path, addr string
	opts       Options
}

func newFileHost(tb testing.TB, text string) *fileHost {
	h := &fileHost{tb: tb, path: filepath.Join(tb.TempDir(), "a.txt"), opts: Options{ConfigDir: tb.TempDir(), StateDir: tb.TempDir()}}
	testkit.Check(os.WriteFile(h.path, []byte(text), 0o644))
	h.start()
	return h
}

func (h *fileHost) start() {
	host := testkit.Must(Open(h.path, h.opts))
	h.tb.Cleanup(func() { _ = host.Close() })
	l := porttest.Listen(h.tb, h.addr)
	h.Host, h.addr = host, l.Addr().String()
	testkit.Check(h.Share(l))
}

func (h *fileHost) locked(f func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	f()
}

func (h *fileHost) place() document.Place { return h.project.onLink.doc.Status().Place }

// forget does to a site what a day away would.
func (h *fileHost) forget(site ttf.Site) {
	h.locked(func() { delete(h.people.members, site) })
	h.project.onLink.doc.Forget(site)
}

// journalNow is what a kill would leave, once there is a journal.
func (h *fileHost) journalNow() (data []byte) {
	eventually(h.tb, "a journal", func() bool {
		data, _ = os.ReadFile(h.place().Journal())
		return data != nil
	})
	return data
}

// restartWith stops the host and starts it on a given journal.
func (h *fileHost) restartWith(journal []byte) {
	testkit.Check(h.Close())
	_ = os.Remove(h.place().Idle())
	testkit.Check(os.WriteFile(h.place().Journal(), journal, 0o600))
	h.start()
}

func (h *fileHost) file() string { return string(testkit.Must(os.ReadFile(h.path))) }

func rescued(stateDir string) (texts string) {
	for _, path := range testkit.Must(filepath.Glob(filepath.Join(stateDir, "rescue", "*"))) {
		texts += string(testkit.Must(os.ReadFile(path)))
	}
	return texts
}

type guest struct {
	*client.Session
	tb      testing.TB
	opts    client.Options
	notices string
}

func newUser(tb testing.TB) client.Options {
	return client.Options{Name: "guest", ConfigDir: tb.TempDir(), StateDir: tb.TempDir()}
}

func tryJoin(tb testing.TB, target string, opts client.Options) (*guest, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	s, err := client.Join(ctx, target, opts)
	if err != nil {
		return nil, err
	}
	tb.Cleanup(s.Discard)
	return &guest{Session: s, tb: tb, opts: opts}, nil
}

func (h *fileHost) join() *guest { return h.joinAt(h.addr) }

func (h *fileHost) joinAt(addr string) *guest {
	return testkit.Must(tryJoin(h.tb, addr+"/"+h.Invites().Edit, newUser(h.tb)))
}

func (h *fileHost) owner() *guest {
	s := testkit.Must(client.Attach(h.OwnerDoor(), client.Options{Name: "owner", StateDir: h.opts.StateDir}))
	h.tb.Cleanup(s.Discard)
	return &guest{Session: s, tb: h.tb}
}

func (g *guest) change(from, to buffer.Offset, text string) *guest {
	testkit.Check(g.Do(g.Text().Plan(g.Site(), buffer.Change{From: from, To: to, Text: text}), buffer.Selection{}, false))
	return g
}

func (g *guest) add(text string) *guest { return g.change(g.Text().Len(), g.Text().Len(), text) }

// overflowLog makes more edits than the log holds, which leave the text as it is.
func (g *guest) overflowLog() {
	end := g.Text().Len()
	for range document.MaxLogBytes>>22 + 2 {
		g.change(end, g.Text().Len(), strings.Repeat(rand.Text()[:16], 1<<18)).sync()
	}
	g.change(end, g.Text().Len(), "").sync()
}

func (g *guest) note(changes client.Changes) {
	for _, n := range changes.Notices {
		g.notices += n.Text + "\n"
	}
}

func (g *guest) settle(how func(context.Context) (client.Changes, error)) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	changes, err := how(ctx)
	g.note(changes)
	return err
}

func (g *guest) sync() *guest {
	testkit.Check(g.settle(g.Sync))
	return g
}

func (g *guest) save() error { return g.settle(g.Save) }

func (g *guest) until(what string, done func(client.Status) bool) {
	g.tb.Helper()
	eventually(g.tb, what, func() bool { g.note(g.Poll()); return done(g.Status()) })
}

func (g *guest) hears(text string) {
	g.tb.Helper()
	g.until(text, func(client.Status) bool { return strings.Contains(g.notices, text) })
}

func (g *guest) sees(text string) {
	g.tb.Helper()
	g.until(text, func(client.Status) bool { return g.Text().String() == text })
}

func (g *guest) has(want string) {
	g.tb.Helper()
	if got := g.sync().Text().String(); got != want {
		g.tb.Errorf("site %d has %q, want %q; it heard:\n%s", g.Site(), got, want, g.notices)
	}
}

func offline(s client.Status) bool { return s.Offline != "" }

// dial makes a bare link, for saying what the client would not.
func (h *fileHost) dial() wire.Conn { return h.dialAs(filepath.Join(h.tb.TempDir(), "key")) }

func (h *fileHost) dialAs(key string) wire.Conn {
	config := testkit.Must(identity.TLS(testkit.Must(identity.LoadKey(key)), func(identity.Digest) error { return nil }))
	conn := testkit.Must(wire.Dial(testkit.Must(tls.Dial("tcp", h.addr, config))))
	h.tb.Cleanup(conn.Close)
	return conn
}

func (h *fileHost) bare(token string) (wire.Conn, wire.Welcome) {
	conn := h.dial()
	testkit.Check(conn.Send(wire.Control, wire.Message{Hello: &wire.Hello{Version: 1, Secret: testkit.Must(identity.ParseToken(token)).Secret}}))
	welcome := testkit.Must(conn.Recv(wire.Control)).Welcome
	testkit.Must(conn.RecvDoc(func(int) {}))
	return conn, *welcome
}
