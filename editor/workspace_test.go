package editor

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"tted/buffer"
	"tted/editor/internal/loop"
	"tted/editor/internal/quota"
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/net/soct4"
	"tted/ttf"
)

// testWorkspace is a Workspace with no I/O, and the editor of its host. What is asked of
// it waits for answer.
type testWorkspace struct {
	call.NoHost
	*testEditor // for its keys and its screen
	disk        map[string]string
	files       map[string]*file
	guest       *Person
	entered     string
	dropped     map[string]session.Drop
	queries     []session.Query
	listed      int
	unsaved     []string
	more        int // unsaved files that are only counted
	console     term.View
	sent        []term.Request
	role        Role
	events      session.Events
}

type file struct {
	*testEditor
	workspace *testWorkspace
	path      string
}

func (f *file) Status() Status {
	status := f.workspace.Status()
	status.Path, status.File, status.Modified = f.path, path.Base(f.path), f.status.Modified
	for i := range status.People {
		status.People[i].Elsewhere = status.People[i].File != f.path
	}
	return status
}

func (f *file) CaretsOf(ttf.Site) []buffer.Selection { return nil }

func newTestWorkspace(tb testing.TB, disk map[string]string, start ...string) *testWorkspace {
	return newGuestWorkspace(tb, nil, disk, start...)
}

func newGuestWorkspace(tb testing.TB, share *quota.Share, disk map[string]string, start ...string) *testWorkspace {
	w := &testWorkspace{testEditor: &testEditor{host: newTestHost(tb, "")}, role: Owner, disk: disk, files: map[string]*file{}, dropped: map[string]session.Drop{}}
	var open []Session
	for _, path := range start {
		open = append(open, w.file(path))
	}
	w.m = newModel(loop.New(tb.Context(), share), w, open, Options{Mouse: true}, Terminal{Size: Size{Width: 70, Height: 16}}, colorprofile.ANSI256)
	w.send(startMsg{})
	return w
}

func (w *testWorkspace) file(path string) *file {
	s := &testEditor{host: newTestHost(w.host.tb, ""), site: soct4.NewSite(soct4.State{ID: 1}), text: buffer.New(w.disk[path])}
	s.history = buffer.NewHistory(s.text)
	w.files[path] = &file{s, w, path}
	return w.files[path]
}

func (w *testWorkspace) answer() *testWorkspace {
	w.send(pollMsg{})
	return w
}

func (w *testWorkspace) keys(keys string) *testWorkspace {
	w.press(keys)
	return w
}

// in checks which file has the keys, and its text with the marks that open takes.
func (w *testWorkspace) in(path, want string) {
	w.host.tb.Helper()
	if w.entered != path {
		w.host.tb.Fatalf("in %q, want %q\n%s", w.entered, path, w.screen())
	}
	w.text = w.files[path].text
	w.has(want)
}

func (w *testWorkspace) Site() ttf.Site { return 1 }

func (w *testWorkspace) Poll() (events session.Events) {
	events, w.events = w.events, events
	return events
}

func (w *testWorkspace) Status() Status {
	status := Status{Role: w.role, People: []Person{{Site: 1, Name: "host", Role: w.role, File: w.entered}}}
	if w.guest != nil {
		status.People = append(status.People, *w.guest)
	}
	return status
}

func (w *testWorkspace) Project() session.Project {
	return session.Project{
		Name: "shop", Files: len(w.disk), Paths: slices.Sorted(maps.Keys(w.disk)), Listing: w.listed, Serving: w.role == Owner,
		Unsaved: w.unsaved, MoreUnsaved: w.more,
	}
}

func (w *testWorkspace) Open(path string) {
	opened := session.Opened{Path: path, Err: errors.New(path + " is not shared")}
	if !strings.HasPrefix(path, ".") {
		opened = session.Opened{Path: path, Session: w.file(path)}
	}
	w.events.Opened = append(w.events.Opened, opened)
}

func (w *testWorkspace) Close(s Session, drop session.Drop) { w.dropped[s.Status().Path] = drop }
func (w *testWorkspace) Rename(s Session, to string)        { s.(*file).path = to }
func (w *testWorkspace) List()                              { w.listed = max(w.listed, 1) }
func (w *testWorkspace) Search(q session.Query)             { w.queries = append(w.queries, q) }

func (w *testWorkspace) Enter(s Session) {
	w.entered = ""
	if s != nil {
		w.entered = s.Status().Path
	}
}

func (w *testWorkspace) SaveAll() {
	for _, f := range w.files {
		f.status.Modified = false
	}
	w.events.SavedAll = append(w.events.SavedAll, nil)
}

func (w *testWorkspace) Console() *term.View { return &w.console }

func (w *testWorkspace) Command(o term.Request) {
	if o.Verb != term.Watch {
		w.sent = append(w.sent, o)
	}
}
