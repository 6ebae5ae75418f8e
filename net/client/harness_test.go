package client

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/net/host"
	"tted/net/internal/link"
)

const patience = 30 * time.Second

// testHost is a shared folder, and its host.
type testHost struct {
	*host.Host
	t         *testing.T
	dir, addr string
	opts      host.Options
}

// newTestHost takes paths and their texts, in turn.
func newTestHost(t *testing.T, files ...string) *testHost {
	t.Parallel()
	h := &testHost{t: t, dir: t.TempDir(), opts: host.Options{ConfigDir: t.TempDir(), StateDir: t.TempDir()}}
	for i := 0; i < len(files); i += 2 {
		h.write(files[i], files[i+1])
	}
	h.start()
	return h
}

func (h *testHost) start() {
	opened := testkit.Must(host.OpenFolder(h.dir, h.opts))
	h.t.Cleanup(func() { _ = opened.Close() })
	l := porttest.Listen(h.t, h.addr)
	h.Host, h.addr = opened, l.Addr().String()
	testkit.Check(h.Share(l))
}

func (h *testHost) write(path, text string) {
	path = filepath.Join(h.dir, path)
	testkit.Check(os.MkdirAll(filepath.Dir(path), 0o755))
	testkit.Check(os.WriteFile(path, []byte(text), 0o644))
}

func (h *testHost) holds(path, want string) {
	h.t.Helper()
	if got, err := os.ReadFile(filepath.Join(h.dir, path)); string(got) != want {
		h.t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

// guest polls as an editor does: only when Ready says so, and the link first.
type guest struct {
	*Link
	t       *testing.T
	ctx     context.Context
	opts    Options
	barred  chan struct{} // while it holds a value, no dial gets through
	heard   Events
	notices string
}

func newUser(t *testing.T) Options {
	return Options{Name: "guest", ConfigDir: t.TempDir(), StateDir: t.TempDir()}
}

func (h *testHost) join() *guest { return h.joinAs(newUser(h.t), h.Invites().Edit) }

func (h *testHost) joinAs(opts Options, token string) *guest {
	dial, barred := testkit.Must(link.NewDialer(h.addr+"/"+token, opts)), make(chan struct{}, 1)
	g := newGuest(h.t, testkit.Must(connectBy(h.t.Context(), link.New(func(ctx context.Context, first bool) (link.Transport, error) {
		if len(barred) > 0 {
			return link.Transport{}, link.ErrLost
		}
		return dial(ctx, first)
	}, opts, false))))
	g.barred = barred
	return g
}

func (h *testHost) owner() *guest {
	return newGuest(h.t, testkit.Must(ConnectDoor(h.OwnerDoor(), Options{Name: "owner", StateDir: h.opts.StateDir})))
}

func newGuest(t *testing.T, k *Link) *guest {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	t.Cleanup(k.Discard)
	return &guest{Link: k, t: t, ctx: ctx, opts: k.link.Options}
}

func (g *guest) poll() {
	e := g.Poll()
	for _, s := range g.Sessions() {
		e.Notices = append(e.Notices, s.Poll().Notices...)
	}
	for _, n := range e.Notices {
		g.notices += n.Text + "\n"
	}
	h := &g.heard
	h.Opened, h.SavedAll, h.Hits = append(h.Opened, e.Opened...), append(h.SavedAll, e.SavedAll...), append(h.Hits, e.Hits...)
	h.SearchEnded, h.SearchErr = h.SearchEnded || e.SearchEnded, cmp.Or(e.SearchErr, h.SearchErr)
}

func (g *guest) until(what string, done func() bool) {
	g.t.Helper()
	for !done() {
		select {
		case <-g.Ready():
			g.poll()
		case <-g.ctx.Done():
			g.t.Fatalf("waited in vain for %s; heard:\n%s", what, g.notices)
		}
	}
}

func (g *guest) hears(text string) {
	g.t.Helper()
	g.until(text, func() bool { return strings.Contains(g.notices, text) })
}

func (g *guest) sees(s *Session, text string) {
	g.t.Helper()
	g.until(text, func() bool { return s.Text().String() == text && s.Status().Unsent == 0 && s.Status().Offline == "" })
}

func (g *guest) open(path string) *Session { return testkit.Must(g.Open(g.ctx, path)) }

// started returns the results of starting to open some paths at once.
func (g *guest) started(paths ...string) []Opened {
	g.heard.Opened = nil
	for _, path := range paths {
		g.StartOpen(path)
	}
	g.until("the files", func() bool { return len(g.heard.Opened) == len(paths) })
	return g.heard.Opened
}

func (g *guest) saveAll() error {
	g.heard.SavedAll = nil
	g.SaveAll()
	g.until("the save", func() bool { return len(g.heard.SavedAll) > 0 })
	return g.heard.SavedAll[0]
}

func (g *guest) unplug() {
	g.barred <- struct{}{}
	g.link.Conn.Wire.Close()
	g.until("the cut", func() bool { return g.Status().Offline != "" })
}

func (g *guest) plug() { <-g.barred }

func (g *guest) kept(folder string) []string {
	return testkit.Must(filepath.Glob(filepath.Join(g.opts.StateDir, folder, "*[^k]"))) // no locks
}

func (g *guest) rescued() (texts string) {
	for _, path := range g.kept("rescue") {
		texts += string(testkit.Must(os.ReadFile(path)))
	}
	return texts
}

func add(s *Session, text string) *Session {
	end := s.Text().Len()
	testkit.Check(s.Do(s.Text().Plan(s.Site(), buffer.Change{From: end, To: end, Text: text}), buffer.Selection{}, false))
	return s
}
