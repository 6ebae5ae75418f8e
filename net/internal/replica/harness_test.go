package replica

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/net/host"
	"tted/net/internal/link"
	"tted/net/internal/wire"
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
	*Set
	t       *testing.T
	ctx     context.Context
	opts    link.Options
	barred  chan struct{} // while it holds a value, no dial gets through
	notices string
}

func newUser(t *testing.T) link.Options {
	return link.Options{Name: "guest", ConfigDir: t.TempDir(), StateDir: t.TempDir()}
}

func (h *testHost) join() *guest { return h.joinAs(newUser(h.t), h.Invites().Edit) }

func (h *testHost) joinAs(opts link.Options, token string) *guest {
	dial, barred := testkit.Must(link.NewDialer(h.addr+"/"+token, opts)), make(chan struct{}, 1)
	g := newGuest(h.t, link.New(func(ctx context.Context, first bool) (link.Transport, error) {
		if len(barred) > 0 {
			return link.Transport{}, link.ErrLost
		}
		return dial(ctx, first)
	}, opts, false))
	g.barred = barred
	return g
}

func (h *testHost) owner() *guest {
	return h.enterBy(h.OwnerDoor(), "owner")
}

func (h *testHost) enterBy(door wire.Door, name string) *guest {
	return newGuest(h.t, link.New(link.DoorDialer(door), link.Options{Name: name, StateDir: h.opts.StateDir}, true))
}

func newGuest(t *testing.T, l *link.Link) *guest {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	set := testkit.Must(Open(ctx, l, nil))
	t.Cleanup(set.Discard)
	return &guest{Set: set, t: t, ctx: ctx, opts: l.Options}
}

func (g *guest) poll() {
	g.link.Take()
	g.Take()
	notices := g.link.Notices.Drain()
	for _, d := range g.Set.open {
		notices = append(notices, d.Poll().Notices...)
	}
	for _, n := range notices {
		g.notices += n.Text + "\n"
	}
}

// save has the host write some files.
func (g *guest) save(paths ...string) {
	for _, path := range paths {
		testkit.Must(g.open(path).Save(g.ctx))
	}
}

func (g *guest) leftoverNames() []string { return slices.Sorted(slices.Values(g.Leftovers().Names())) }

func (g *guest) until(what string, done func() bool) {
	g.t.Helper()
	for !done() {
		select {
		case <-g.link.Inbox.Ready:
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

func (g *guest) sees(s *Document, text string) {
	g.t.Helper()
	g.until(text, func() bool { return s.Text().String() == text && s.Status().Unsent == 0 && s.Status().Offline == "" })
}

func (g *guest) open(path string) *Document { return testkit.Must(g.Open(g.ctx, path)) }

func (g *guest) unplug() {
	g.barred <- struct{}{}
	g.link.Conn.Wire.Close()
	g.until("the cut", func() bool { return g.Status().Offline != "" })
}

func (g *guest) plug() { <-g.barred }

// kill ends the guest with no word to the host, and no look at its spools.
func (g *guest) kill() {
	g.Flush()
	g.link.Close()
	for _, d := range g.Documents() {
		<-d.spool.end()
	}
	g.Set.open, g.parked = nil, nil
}

func (g *guest) kept(folder string) []string {
	return testkit.Must(filepath.Glob(filepath.Join(g.opts.StateDir, folder, "*[^k]"))) // no locks
}

func (g *guest) rescued() (texts string) {
	for _, path := range g.kept("rescue") {
		texts += string(testkit.Must(os.ReadFile(path)))
	}
	return texts
}

func add(s *Document, text string) *Document {
	end := s.Text().Len()
	testkit.Check(s.Do(s.Text().Plan(s.Site(), buffer.Change{From: end, To: end, Text: text}), buffer.Selection{}, false))
	return s
}
