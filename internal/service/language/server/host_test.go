package server

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.lsp.dev/protocol"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/call"
	"tted/internal/service/language/api"
	"tted/internal/service/list"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

// testHost stands in for a host: it has a real folder, and documents that a test edits.
type testHost struct {
	*Servers
	t       *testing.T
	dir     string
	dirs    home.Dirs
	project servicetest.Project
	limits  limits
}

func scriptedConfig(mode string) string {
	return fmt.Sprintf("[languages.x]\nextensions = ['.x']\nroots = ['x.mod']\nserver = ['%s', 'scripted', '%s']\n", testkit.Must(os.Executable()), mode)
}

func newTestHost(t *testing.T, settings string, files map[string]string) *testHost {
	h := &testHost{t: t, dir: testkit.Must(filepath.EvalSymlinks(t.TempDir())), limits: usualLimits}
	h.dirs, h.limits.restart = home.Dirs{ConfigDir: t.TempDir(), StateDir: t.TempDir()}, 20*time.Millisecond
	testkit.Check(home.WriteFile(h.dirs.Config("config.toml"), []byte(settings)))
	for path, text := range files {
		h.write(path, text)
	}
	return h
}

func (h *testHost) write(path, text string) {
	testkit.Check(home.WriteFile(filepath.Join(h.dir, path), []byte(text)))
}

func (h *testHost) start(trusted bool) *testHost {
	return h.startOn(testkit.Must(folder.Open(h.dir)), trusted)
}

func (h *testHost) startOn(files *folder.Folder, trusted bool) *testHost {
	h.Servers = newServers(&h.project, files, Options{Trusted: trusted, Dirs: h.dirs, Listing: new(list.Cache)}, h.limits)
	h.t.Cleanup(h.Close)
	return h
}

// startScripted starts a trusted host, and opens a.x with a text.
func startScripted(t *testing.T, text string) (*testHost, *testDocument) {
	h := newTestHost(t, scriptedConfig("serve"), map[string]string{"a.x": text}).start(true)
	return h, h.open("a.x")
}

func (h *testHost) open(path string) *testDocument {
	abs := filepath.Join(h.dir, path)
	d := &testDocument{host: h, text: testkit.Must(textfile.Read(abs, "")).Text}
	d.State = service.Info{Path: folder.Base(h.files.Dir()).Show(abs), Abs: abs}
	h.project.Publish(service.Opened{Document: d})
	return d
}

func (h *testHost) view(path string) *View {
	h.t.Helper()
	v, err := h.For(h.t.Context(), path)
	if err != nil {
		h.t.Fatalf("%v\n%s", err, h.log.String())
	}
	return v
}

func (h *testHost) provoke(ctx context.Context, fault string) error {
	_, err := h.view("a.x").Server.Symbols(ctx, &protocol.WorkspaceSymbolParams{Query: fault})
	return err
}

// await waits until a function returns a text.
func (h *testHost) await(want string, got func() string) {
	h.t.Helper()
	for began := time.Now(); got() != want; time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > 40*time.Second {
			h.t.Fatalf("got %q, want %q\n%s", got(), want, h.log.String())
		}
	}
}

func (h *testHost) awaitLog(part string) {
	h.t.Helper()
	h.await("true", func() string { return fmt.Sprint(strings.Contains(h.log.String(), part)) })
}

// watchAs returns a function that lists the diagnostics that a caller of Watch has by now.
func (h *testHost) watchAs(role session.Role) func() string {
	s := &testStream{role: role, files: map[string][]api.Diagnostic{}}
	var watching sync.WaitGroup
	watching.Go(func() { _ = h.Services()[0].Serve(h.t.Context(), nil, s) })
	h.t.Cleanup(watching.Wait)
	return func() (all string) {
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, found := range s.files {
			for _, d := range found {
				all += fmt.Sprintf("%s:%d:%d %s;", d.Place.Path, d.Place.Line, d.Place.Column, d.Message)
			}
		}
		return all
	}
}

func (h *testHost) ask(kind api.Kind) error {
	return h.Services()[1].Serve(h.t.Context(), call.Pack(api.Request{Kind: kind}), &testStream{role: session.Owner})
}

type testStream struct {
	service.Stream
	role  session.Role
	mu    sync.Mutex
	files map[string][]api.Diagnostic
}

func (s *testStream) Caller() service.Person { return service.Person{Role: s.role} }

func (s *testStream) Send(answer *call.Payload) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if update, _ := call.Unpack[api.Update](answer); update.Path != "" {
		s.files[update.Path] = update.Diagnostics
	}
	return true
}

type testDocument struct {
	servicetest.Document
	host *testHost
	mu   sync.Mutex
	text *buffer.Buffer
}

func (d *testDocument) Info() service.Info {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.State
}

func (d *testDocument) Version() (*buffer.Buffer, uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.text.Snapshot(), d.Seq
}

func (d *testDocument) hide() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.State.Hidden = true
}

func (d *testDocument) replace(from, to buffer.Offset, text string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	op := d.text.Plan(1, buffer.Change{From: from, To: to, Text: text})
	testkit.Check(d.text.Apply(op))
	d.Seq++
	d.State.Edited = true
	d.host.project.Publish(service.Edited{Document: d, Seq: d.Seq, Op: op})
}
