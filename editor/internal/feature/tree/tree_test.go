package tree

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/service/fileops"
	"tted/internal/session"
	"tted/keymap"
)

// host is a folder that keeps the latest call to each service, until the test answers it.
type host struct {
	*featuretest.Workspace
	project session.Project
	role    session.Role
	calls   map[string]*pendingCall
}

type pendingCall struct {
	call.Handle
	request   call.Request
	args      *call.Payload
	receiver  call.Receiver
	cancelled bool
}

func (c *pendingCall) Cancel() { c.cancelled = true }

func (h *host) Project() session.Project { return h.project }
func (h *host) Status() session.Status   { return session.Status{Role: h.role} }
func (h *host) List()                    {}

func (h *host) Call(r call.Request) call.Handle {
	c := &pendingCall{request: r}
	c.args, c.receiver = r.Begin()
	h.calls[r.Service] = c
	return c
}

type fixture struct {
	*featuretest.Editor
	*host
	t *testing.T
}

func newFixture(t *testing.T, paths ...string) fixture {
	t.Parallel()
	h := &host{role: session.Writer, calls: map[string]*pendingCall{}}
	h.project = session.Project{Name: "shop", Paths: slices.Sorted(slices.Values(append(paths, "a.txt"))), Listing: 1}
	e := featuretest.New(t, "|", func(e *feature.Editor) {
		h.Workspace = e.Workspace.(*featuretest.Workspace)
		e.Workspace = h
	}, Register)
	return fixture{e, h, t}
}

// answer gives a call one answer, and ends it unless it is lasting.
func (f fixture) answer(service string, answer any) {
	f.t.Helper()
	c := f.calls[service]
	if c == nil {
		f.t.Fatalf("%s was not called", service)
	}
	apply, err := c.receiver(call.Pack(answer))
	if err != nil {
		f.t.Fatal(err)
	}
	apply()
	if !c.request.Lasting {
		c.request.End(nil, true)
	}
	f.Settle()
}

func wantCall[Args comparable, Answer any](f fixture, spec call.Spec[Args, Answer], want Args) {
	f.t.Helper()
	if f.calls[spec.Name] == nil {
		f.t.Fatalf("%s was not called", spec.Name)
	}
	if got, _ := call.Unpack[Args](f.calls[spec.Name].args); got != want {
		f.t.Errorf("%s got %+v, want %+v", spec.Name, got, want)
	}
}

func (f fixture) rows() []string {
	rows := make([]string, 10)
	f.Sidebar.Lay(split.Box{Width: 80, Height: len(rows)})
	f.Sidebar.Draw(f.Paint, rows)
	return rows
}

// wantRows checks the rows below the title, with each run of spaces as one.
func (f fixture) wantRows(want ...string) {
	f.t.Helper()
	var got []string
	for _, row := range f.rows()[1:] {
		if words := strings.Fields(strings.TrimRight(ansi.Strip(row), "│┃")); len(words) > 0 {
			got = append(got, strings.Join(words, " "))
		}
	}
	if !slices.Equal(got, want) {
		f.t.Errorf("the rows are %q, want %q", got, want)
	}
}

func (f fixture) choose(path string) { f.Sidebar.(*sidebar).reveal(path) }

func TestAClosedFolderHasTheMarksOfWhatItHolds(t *testing.T) {
	f := newFixture(t, "src/b.go", "src/deep/c.go", "src.txt", "src2/d.go")
	f.Paint.Theme = ui.NewTheme("plain", colorprofile.ANSI256, true)
	f.File.State.People = []session.Person{{Site: 2, Name: "bob", Role: session.Writer, File: "src/deep/c.go"}}
	f.File.State.People = append(f.File.State.People, session.Person{Site: 3, Name: "cy", Role: session.Writer, File: "docs/old/deleted.md"})
	f.project.Unsaved = []string{"new.md", "src/b.go"}
	f.Run(keymap.Tree)
	f.answer(fileops.Empty.Name, []string{"docs", "docs/old"})
	f.answer(api.Review.Name, api.ReviewPart{Last: true, Files: []api.File{{Path: "new.md", Kind: api.Added}, {Path: "src/b.go", Kind: api.Changed}}})
	f.wantRows("▸ docs", "▸ src bob *~", "▸ src2", "a.txt", "new.md *+", "src.txt")
	f.choose("docs/old")
	f.choose("src/b.go")
	f.wantRows("▾ docs", "│ ▸ old (empty)", "▾ src", "│ ▸ deep bob", "│ b.go *~", "▸ src2", "a.txt", "new.md *+", "src.txt")
}

func TestTheHostIsAskedOnlyWhileTheTreeShows(t *testing.T) {
	f := newFixture(t)
	f.Poll()
	if len(f.calls) > 0 {
		t.Errorf("a closed tree called %v", f.calls)
	}
	f.Run(keymap.Tree)
	f.calls[api.Review.Name].request.End(errors.New("the host lacks it"), true)
	f.WantShown("changed files are not marked: the host lacks it")
	f.Run(keymap.Tree)
	if !f.calls[api.Review.Name].cancelled {
		t.Error("the changes are still watched")
	}
}

func TestAnOpenFileLeavesTheTreeWhenSomeoneDeletesIt(t *testing.T) {
	f := newFixture(t)
	f.project.Paths = []string{"b.txt"}
	f.Run(keymap.Tree)
	f.wantRows("a.txt", "b.txt")
	f.File.State.Warning = "deleted by bob; a save creates it again"
	f.Settle().Poll()
	f.wantRows("b.txt")
}

func TestOddNamesKeepToTheirRows(t *testing.T) {
	deep := strings.Repeat("d/", 30) + "bottom.go"
	f := newFixture(t, "e\x1b[2J\n\t\u009b.txt", strings.Repeat("❤️", 40), strings.Repeat("日本", 20), deep)
	f.Run(keymap.Tree)
	for _, row := range f.rows() {
		if strings.Contains(row, "\x1b[2J") || strings.ContainsAny(row, "\n\t\u009b") || f.Paint.Method.StringWidth(row) != usualWidth {
			t.Errorf("a row is %q", row)
		}
	}
	f.choose(deep)
	if screen := strings.Join(f.rows(), "\n"); !strings.Contains(screen, "bottom.go") {
		t.Errorf("the deep file does not show in\n%s", screen)
	}
}

func TestDeletingAsksFirstAndCanBeTakenBack(t *testing.T) {
	f := newFixture(t)
	f.File.State.People = []session.Person{{Site: 2, Name: "bob", Role: session.Writer, File: "a.txt"}}
	f.File.State.Modified = true
	f.Settle().Run(keymap.DeleteFile).WantShown("Delete a.txt? bob is in it. It has unsaved changes. Alt+Shift+U")
	if f.calls[fileops.Remove.Name] != nil {
		t.Fatal("the file went before the answer")
	}
	f.Keys("y")
	wantCall(f, fileops.Remove, fileops.Target{Path: "a.txt"})
	removed := fileops.Removed{ID: "7", Path: "a.txt", By: "ann"}
	f.answer(fileops.Remove.Name, removed)
	if len(f.Tabs.Docs()) > 0 {
		t.Error("the deleted file still has a tab")
	}

	f.Run(keymap.RestoreFile)
	f.answer(fileops.ListRemoved.Name, []fileops.Removed{removed})
	f.Keys("\n")
	wantCall(f, fileops.Restore, fileops.Choice{ID: "7"})
	f.answer(fileops.Restore.Name, removed)
	f.WantShown("brought back a.txt")
}

func TestActionsTakeTheChosenRow(t *testing.T) {
	f := newFixture(t, "src/b.go", "src/c.go")
	f.Run(keymap.Tree)
	f.choose("src")
	f.Run(keymap.DeleteFile).WantShown("Delete the folder src, with 2 files?")
	f.Keys("n").Run(keymap.NewFolder).Keys("lib/\n")
	wantCall(f, fileops.MakeFolder, fileops.Target{Path: "src/lib"})
	f.answer(fileops.MakeFolder.Name, struct{}{})
	f.choose("src")
	f.Run(keymap.Rename).Keys("2\n")
	f.answer(fileops.Empty.Name, []string{"src2"})
	wantCall(f, fileops.Move, fileops.Paths{From: "src", To: "src2/src"})
}

func TestAViewerCanOnlyLook(t *testing.T) {
	f := newFixture(t)
	f.role = session.Viewer
	for _, a := range pathActions {
		f.Run(a.action).WantShown("you can only view")
		if f.UI.Dialog() != nil || len(f.calls) > 0 {
			t.Errorf("%s went ahead", a.action)
		}
	}
}

func TestDestination(t *testing.T) {
	known := &outline{paths: []string{"a.go", "lib/x.go", "src/b.go"}, extra: []string{"empty/"}}
	for _, c := range []struct{ from, typed, want string }{
		{"a.go", "b.go", "b.go"},
		{"a.go", "sr", "sr"},
		{"a.go", "src", "src/a.go"},
		{"a.go", "empty", "empty/a.go"},
		{"a.go", "new/", "new/a.go"},
		{"src/b.go", ".", "b.go"},
		{"src/b.go", "src", "src/b.go"},
		{"src", "lib", "lib/src"},
		{"src", "new/", "new"},
		{"src", "src/", "src"},
	} {
		if got := destination(c.from, c.typed, known); got != c.want {
			t.Errorf("%s to %s gave %s, want %s", c.from, c.typed, got, c.want)
		}
	}
}
