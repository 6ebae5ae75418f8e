package host

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/net/internal/identity"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/ttf"
)

// folderHost is a shared folder. Its guests speak the protocol themselves, so that
// they can say what the client would not.
type folderHost struct {
	*fileHost
	dir string
}

// newFolderHost takes paths and their texts in turn.
func newFolderHost(tb testing.TB, files ...string) *folderHost {
	e := unopened(tb, files...)
	e.open()
	return e
}

func unopened(tb testing.TB, files ...string) *folderHost {
	e := &folderHost{&fileHost{tb: tb, opts: Options{ConfigDir: tb.TempDir(), StateDir: tb.TempDir()}}, testkit.Must(filepath.EvalSymlinks(tb.TempDir()))}
	for pair := range slices.Chunk(files, 2) {
		e.write(pair[0], pair[1])
	}
	return e
}

func (e *folderHost) open() { e.share(testkit.Must(OpenFolder(e.dir, e.opts))) }

func (e *folderHost) share(host *Host) {
	e.tb.Cleanup(func() { _ = host.Close() })
	l := porttest.Listen(e.tb, e.addr)
	e.Host, e.addr = host, l.Addr().String()
	testkit.Check(e.Share(l))
}

// kill stops the host, and puts its state folder back as a kill would have left it.
func (e *folderHost) kill() {
	for _, r := range e.openDocs() {
		if status := r.doc.Status(); status.Modified {
			eventually(e.tb, "a journal", func() bool { _, err := os.Stat(status.Place.Journal()); return err == nil })
		}
	}
	kept := e.tb.TempDir()
	eventually(e.tb, "a copy", func() bool { return os.RemoveAll(kept) == nil && os.CopyFS(kept, os.DirFS(e.opts.StateDir)) == nil })
	testkit.Check(e.Close())
	testkit.Check(os.RemoveAll(e.opts.StateDir))
	testkit.Check(os.CopyFS(e.opts.StateDir, os.DirFS(kept)))
}

func (e *folderHost) abs(path string) string { return filepath.Join(e.dir, path) }

func (e *folderHost) write(path, text string) {
	testkit.Check(os.MkdirAll(filepath.Dir(e.abs(path)), 0o755))
	testkit.Check(os.WriteFile(e.abs(path), []byte(text), 0o644))
}

func (e *folderHost) holds(path, want string) {
	e.tb.Helper()
	if got, err := os.ReadFile(e.abs(path)); string(got) != want || want == "" && err == nil {
		e.tb.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func (e *folderHost) awaitDocs(n int) {
	e.tb.Helper()
	eventually(e.tb, "the open files", func() bool { return len(e.openDocs()) == n })
}

// controlLog gathers what comes on a control stream.
type controlLog struct {
	mu      sync.Mutex
	state   wire.State
	notices []wire.Notice
}

func (e *controlLog) listen(conn wire.Conn) {
	go read(conn, wire.Control, func(m wire.Message) {
		e.mu.Lock()
		defer e.mu.Unlock()
		if m.State != nil {
			e.state = *m.State
		}
		if m.Notice != nil {
			e.notices = append(e.notices, *m.Notice)
		}
	})
}

func (e *controlLog) until(tb testing.TB, what string, done func(wire.State) bool) {
	tb.Helper()
	eventually(tb, what, func() bool {
		e.mu.Lock()
		defer e.mu.Unlock()
		return done(e.state)
	})
}

// heard returns the notices so far that have some text.
func (e *controlLog) heard(text string) []wire.Notice {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(e.notices), func(n wire.Notice) bool { return !strings.Contains(n.Text, text) })
}

func (e *controlLog) hears(tb testing.TB, text string) wire.Notice {
	tb.Helper()
	eventually(tb, text, func() bool { return len(e.heard(text)) > 0 })
	return e.heard(text)[0]
}

// rawLink is a link to a folder.
type rawLink struct {
	asking sync.Mutex // It guards channels, as a test may ask from several goroutines.
	controlLog
	wire.Multiplexer
	tb       testing.TB
	welcome  wire.Welcome
	key      string // the path of its key
	secret   []byte
	channels []wire.Conn
}

func hello(tb testing.TB, conn wire.Conn, hello wire.Hello) (*rawLink, error) {
	tb.Cleanup(conn.Close)
	testkit.Check(conn.Send(wire.Control, wire.Message{Hello: &hello}))
	m := testkit.Must(conn.Recv(wire.Control))
	if m.Bye != nil {
		conn.Close()
		return nil, m.Bye
	}
	c := &rawLink{Multiplexer: conn.(wire.Multiplexer), tb: tb, welcome: *m.Welcome, controlLog: controlLog{state: m.Welcome.State}}
	c.listen(conn)
	return c, nil
}

func secretOf(token string) []byte { return testkit.Must(identity.ParseToken(token)).Secret }

func (h *fileHost) callWith(token string) *rawLink {
	key := filepath.Join(h.tb.TempDir(), "key")
	c := testkit.Must(hello(h.tb, h.dialAs(key), wire.Hello{Version: 2, Secret: secretOf(token)}))
	c.key, c.secret = key, secretOf(token)
	return c
}

func (h *fileHost) editor() *rawLink { return h.callWith(h.Invites().Edit) }
func (h *fileHost) viewer() *rawLink { return h.callWith(h.Invites().View) }

func (h *fileHost) ownerLink() *rawLink {
	return testkit.Must(hello(h.tb, testkit.Must(h.OwnerDoor()()), wire.Hello{Version: 2, Name: "owner"}))
}

// back makes a new link as the same site.
func (h *fileHost) back(c *rawLink) (*rawLink, error) {
	return hello(h.tb, h.dialAs(c.key), wire.Hello{Version: 2, Secret: c.secret, Resume: &wire.Resume{Doc: c.welcome.Doc, Ticket: c.welcome.Ticket}})
}

func command(conn wire.Conn, c wire.Command) {
	testkit.Check(conn.Send(wire.Control, wire.Message{Command: &c}))
}

// ask opens a channel. From version 3, it comes after those that have ended.
func (c *rawLink) ask(ask wire.Ask) wire.Conn {
	c.asking.Lock()
	defer c.asking.Unlock()
	for i, earlier := range c.channels {
		if c.welcome.Version >= 3 && link.IsClosed(earlier.Done()) {
			ask.After = append(ask.After, i+1)
		}
	}
	conn := testkit.Must(c.OpenChannel())
	c.channels = append(c.channels, conn)
	c.tb.Cleanup(conn.Close)
	testkit.Check(conn.Send(wire.Control, wire.Message{Ask: &ask}))
	return conn
}

func (c *rawLink) refused(ask wire.Ask, want string) {
	c.tb.Helper()
	conn := c.ask(ask)
	defer conn.Close()
	m := testkit.Must(conn.Recv(wire.Control))
	if m.Bye == nil {
		c.tb.Fatalf("got %+v, want a refusal with %q", m, want)
	}
	testkit.WantError(c.tb, m.Bye, want)
}

func (c *rawLink) search(text string) (hits []wire.Hit) {
	conn := c.ask(wire.Ask{Search: &wire.Search{Text: text}})
	defer conn.Close()
	for {
		part := testkit.Must(conn.Recv(wire.Edits)).Hits
		hits = append(hits, part.Hits...)
		if part.End {
			return hits
		}
	}
}

func (c *rawLink) saveAll() *wire.Reply {
	conn := c.ask(wire.Ask{SaveAll: true})
	defer conn.Close()
	return testkit.Must(conn.Recv(wire.Edits)).Reply
}

// rawChannel is a caller's channel to a file. It has no edit in flight between calls.
type rawChannel struct {
	controlLog
	wire.Conn
	tb      testing.TB
	welcome wire.Welcome // with Seq and Counter kept up to date
	text    *buffer.Buffer
}

func (c *rawLink) tryOpen(ask wire.AskDoc) (*rawChannel, error) { return c.tryAsk(wire.Ask{Doc: &ask}) }

func (c *rawLink) tryAsk(ask wire.Ask) (*rawChannel, error) {
	conn := c.ask(ask)
	m := testkit.Must(conn.Recv(wire.Control))
	if m.Bye != nil {
		conn.Close()
		return nil, m.Bye
	}
	s := &rawChannel{Conn: conn, tb: c.tb, welcome: *m.Welcome, controlLog: controlLog{state: m.Welcome.State}}
	if !s.welcome.Resumed {
		s.text = testkit.Must(conn.RecvDoc(func(int) {}))
	}
	s.listen(conn)
	return s, nil
}

func (c *rawLink) open(path string) *rawChannel {
	return testkit.Must(c.tryOpen(wire.AskDoc{Path: path}))
}

func (c *rawLink) resume(was *rawChannel) *rawChannel {
	w := was.welcome
	point := &wire.Resume{Doc: w.Doc, Ticket: w.Ticket, Run: w.Run, Seq: w.Seq, Confirmed: w.Counter, Counter: w.Counter}
	s := testkit.Must(c.tryOpen(wire.AskDoc{Path: w.State.Path, Resume: point}))
	s.text = cmp.Or(s.text, was.text)
	return s
}

// request returns the reply, or the Bye that came in its place.
func (s *rawChannel) request(q wire.Request) error {
	q.ID = 1
	if err := s.Send(wire.Edits, wire.Message{Request: &q}); err != nil {
		return err
	}
	return s.await(func(m wire.Message) bool { return m.Reply != nil })
}

func (s *rawChannel) await(last func(wire.Message) bool) error {
	for {
		m, err := s.Recv(wire.Edits)
		switch {
		case err != nil:
			return err
		case m.Bye != nil:
			s.Close()
			return m.Bye
		case m.Reply != nil && m.Reply.Error != "":
			return &wire.Bye{Text: m.Reply.Error}
		case m.Entry != nil:
			s.welcome.Seq = m.Entry.Seq
			if m.Entry.Op != nil {
				testkit.Check(s.text.Apply(*m.Entry.Op))
			}
		}
		if last(m) {
			return nil
		}
	}
}

func (s *rawChannel) tryAdd(text string) error {
	if err := s.request(wire.Request{}); err != nil {
		return err
	}
	w := &s.welcome
	op := ttf.Insert(w.Site, s.text.ModelLen(), text)
	testkit.Check(s.text.Apply(op))
	w.Counter++
	if err := s.Send(wire.Edits, wire.Message{Batch: &wire.Batch{Counter: w.Counter, Base: w.Seq, Op: op}}); err != nil {
		return err
	}
	return s.request(wire.Request{})
}

func (s *rawChannel) add(text string) *rawChannel {
	testkit.Check(s.tryAdd(text))
	return s
}

func (s *rawChannel) save() error { return s.request(wire.Request{Save: true}) }

func (s *rawChannel) has(want string) {
	s.tb.Helper()
	testkit.Check(s.request(wire.Request{}))
	if got := s.text.String(); got != want {
		s.tb.Errorf("site %d has %q, want %q", s.welcome.Site, got, want)
	}
}

func (s *rawChannel) leave() {
	testkit.Check(s.Send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}}))
	_ = s.await(func(wire.Message) bool { return false }) // which is the host's Bye
}
