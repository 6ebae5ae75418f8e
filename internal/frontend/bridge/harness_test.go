package bridge

import (
	"context"
	"flag"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"tted/buffer"
	"tted/internal/frontend/bridge/editortest"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
	"tted/net/host"
)

func TestMain(m *testing.M) {
	// These tests mostly wait for a link or the disk, so more of them than cores can run at once.
	testkit.Check(flag.Set("test.parallel", "8"))
	goleak.VerifyTestMain(m)
}

const timeout = 30 * time.Second

var span = editortest.Span

type tree map[string]string

func (files tree) in(dir string) string {
	for name, text := range files {
		testkit.Check(os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		testkit.Check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func contents(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		return "(none)"
	}
	return string(data)
}

// testHost is a host that saves only when it is asked to, behind a proxy.
type testHost struct {
	*host.Host
	t     *testing.T
	dir   string
	proxy *proxytest.Proxy
	addr  string
	opts  host.Options
	only  string // the file, if it shares no folder
	owner *client.Link
}

func newTestHost(t *testing.T, files tree) *testHost { return hosting(t, files.in(t.TempDir()), "") }

func hosting(t *testing.T, dir, only string) *testHost {
	h := &testHost{t: t, dir: dir, only: only, opts: host.Options{ConfigDir: t.TempDir(), StateDir: t.TempDir()}}
	h.start()
	h.proxy = proxytest.New(t, h.addr)
	return h
}

func (h *testHost) start() {
	open := host.OpenFolder
	if h.only != "" {
		open = host.Open
	}
	h.Host = testkit.Must(open(filepath.Join(h.dir, h.only), h.opts))
	l := porttest.Listen(h.t, h.addr)
	testkit.Check(h.Share(l))
	h.addr = l.Addr().String()
	h.owner = testkit.Must(client.ConnectDoor(h.OwnerDoor(), client.Options{Name: "owner", StateDir: h.opts.StateDir}))
	h.t.Cleanup(h.stop)
}

func (h *testHost) stop() {
	h.owner.Discard()
	_ = h.Discard()
}

// site is someone in tted, in one file.
type site struct {
	*client.Session
	link *client.Link
}

func enter(link *client.Link, path string) site {
	s := site{testkit.Must(link.Open(context.Background(), path)), link}
	link.Enter(s.Session)
	return s
}

func (h *testHost) in(path string) site { return enter(h.owner, path) }

func (h *testHost) join(name string) *client.Link {
	link := testkit.Must(client.Connect(h.t.Context(), h.addr+"/"+h.Invites().Edit, client.Options{Name: name, ConfigDir: h.t.TempDir(), StateDir: h.t.TempDir()}))
	h.t.Cleanup(link.Discard)
	return link
}

func (s site) poll() client.Status {
	s.link.Poll()
	s.Poll()
	return s.Status()
}

func (s site) replace(from, to int, text string) {
	testkit.Check(s.Do(s.Text().Plan(s.Site(), buffer.Change{From: buffer.Offset(from), To: buffer.Offset(to), Text: text}), buffer.Selection{}, false))
}

func (s site) sync() string {
	testkit.Must(s.Sync(context.Background()))
	return s.Text().String()
}

// bridged is the person in the editor.
func (s site) bridged() client.Person {
	people := s.poll().People
	if i := slices.IndexFunc(people, func(p client.Person) bool { return p.Name == "vim" }); i >= 0 {
		return people[i]
	}
	return client.Person{}
}

// guest is an editor with its bridge.
type guest struct {
	*editortest.Editor
	t     *testing.T
	opts  Options
	stall sync.Mutex // while it is held, the editor reads nothing
	quit  func() error
}

func (h *testHost) options(root string) Options {
	return Options{
		Target: h.proxy.Addr, Root: root, Timeout: timeout, Log: func(string) {},
		Client: client.Options{Name: "vim", Token: h.Invites().Edit, ConfigDir: h.t.TempDir(), StateDir: h.t.TempDir()},
	}
}

func (h *testHost) guest(files tree) *guest { return newGuest(h.t, h.options(files.in(h.t.TempDir()))) }

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func newGuest(t *testing.T, opts Options) *guest {
	in, requests := io.Pipe()
	replies, out := io.Pipe()
	g, ended := &guest{t: t, opts: opts}, make(chan error, 1)
	g.Editor = editortest.New(t, requests, readerFunc(func(p []byte) (int, error) {
		n, err := replies.Read(p)
		g.stall.Lock()
		defer g.stall.Unlock()
		return n, err
	}))
	go func() { ended <- Run(context.Background(), in, out, opts) }()
	g.quit = sync.OnceValue(func() error {
		defer out.Close()
		_ = requests.Close()
		return <-ended
	})
	t.Cleanup(func() { _ = g.quit() })
	return g
}

func (g *guest) path(name string) string { return filepath.Join(g.opts.Root, name) }

func (g *guest) uri(name string) string { return editortest.URI(g.path(name)) }

func (g *guest) open(name, content string) *editortest.File {
	g.t.Helper()
	f, err := g.Open(g.uri(name), content)
	if err != nil {
		g.t.Fatal(err)
	}
	return f
}

func (g *guest) cannotOpen(name, why string) {
	g.t.Helper()
	_, err := g.Open(g.uri(name), "mine")
	testkit.WantError(g.t, err, why)
}

func (g *guest) awaitFile(dir, name, want string) {
	g.t.Helper()
	g.Until(name+" to hold "+want, func() bool { return contents(filepath.Join(dir, name)) == want })
}

func (g *guest) rescued() (texts []string) {
	for _, path := range testkit.Must(filepath.Glob(filepath.Join(g.opts.Client.StateDir, "rescue", "*"))) {
		texts = append(texts, contents(path))
	}
	slices.Sort(texts)
	return texts
}

func (g *guest) hasRescued(want ...string) {
	g.t.Helper()
	if got := g.rescued(); !slices.Equal(got, want) {
		g.t.Errorf("the rescue files hold %q, want %q", got, want)
	}
}
