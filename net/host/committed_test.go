//go:build unix

package host

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func (s *rawChannel) comesTo(want string) {
	s.tb.Helper()
	eventually(s.tb, want, func() bool { return s.request(wire.Request{}) == nil && s.text.String() == want })
}

func TestTextThatGitHasIsNotRescued(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("a line\n", 500)
	e := unopened(t, "a", "one\n", "dos", "one\r\n", "long", "one\n", ".gitattributes", "dos text eol=crlf\n")
	e.git("init")
	e.commit()
	e.git("checkout", "-b", "feature")
	e.open()
	ownerLink := e.ownerLink()
	open := []*rawChannel{ownerLink.open("a").add("typed\n"), ownerLink.open("dos").add("typed\n"), ownerLink.open("long").add(long)}
	ownerLink.saveAll()
	e.commit()
	e.git("checkout", "main")
	for _, s := range open {
		s.comesTo("one\n")
	}
	e.git("merge", "feature")
	open[0].comesTo("one\ntyped\n")
	if got := rescued(e.opts.StateDir); got != "" {
		t.Fatalf("rescued %.100q", got)
	}

	testkit.Check(open[0].add("never committed\n").save())
	e.git("checkout", "a")
	open[0].comesTo("one\ntyped\n")
	if got := rescued(e.opts.StateDir); got != "one\ntyped\nnever committed\n" {
		t.Errorf("rescued %.100q", got)
	}
}

func TestSavingAllWritesNoOldBranchBack(t *testing.T) {
	t.Parallel()
	for _, named := range []bool{false, true} {
		e := unopened(t, "emptied", "")
		e.git("init")
		e.commit()
		e.git("checkout", "-b", "feature")
		e.write("emptied", "one\n")
		e.write("deleted", "two\n")
		e.commit()
		if named {
			e.share(testkit.Must(OpenFiles([]string{e.abs("emptied"), e.abs("deleted")}, e.opts)))
		} else {
			e.open()
		}
		ownerLink := e.ownerLink()
		emptied, deleted := ownerLink.open("emptied"), ownerLink.open("deleted")
		e.git("checkout", "main")
		deleted.until(t, "a warning", func(s wire.State) bool { return s.Warning != "" })
		ownerLink.saveAll()
		emptied.comesTo("")
		ownerLink.saveAll()
		if status := e.git("status", "--short"); status != "" || rescued(e.opts.StateDir) != "" {
			t.Errorf("git says %q, and %q was rescued", status, rescued(e.opts.StateDir))
		}
	}
}

func TestWorkOnAPathThatNoLongerOpensIsRescued(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*folderHost){
		"a folder": func(e *folderHost) { e.write("docs/notes/x", "") },
		"below a file": func(e *folderHost) {
			testkit.Check(os.Remove(e.abs("docs")))
			e.write("docs", "")
		},
		"a link": func(e *folderHost) { testkit.Check(os.Symlink("../other", e.abs("docs/notes"))) },
		"hidden": func(e *folderHost) { e.write(".gitignore", "docs") },
	} {
		e := newFolderHost(t, "docs/notes", "one", "other", "other")
		e.ownerLink().open("docs/notes").add("1")
		e.kill()
		testkit.Check(os.Remove(e.abs("docs/notes")))
		change(e)
		e.open()
		e.ownerLink().hears(t, "its unsaved work from an earlier run is in "+e.opts.StateDir)
		testkit.Check(e.Close())
		e.open()
		if got := rescued(e.opts.StateDir); got != "one1" {
			t.Errorf("%s: rescued %q", name, got)
		}
	}
}

func TestWorkOnANamedFileThatIsNowAFolderIsRescued(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]func(string, Options) (*Host, error){
		"one file": Open, "the folder": OpenFolder,
		"some files": func(path string, opts Options) (*Host, error) { return OpenFiles([]string{path, path + "2"}, opts) },
	} {
		h := newFileHost(t, "one")
		h.owner().add("1").sync()
		testkit.Check(h.Close())
		testkit.Check(os.Remove(h.path))
		testkit.Check(os.Mkdir(h.path, 0o755))
		again, err := open(h.path, h.opts)
		if err == nil {
			testkit.Check(again.Close())
		} else {
			testkit.WantError(t, err, "its unsaved work from an earlier run is in")
		}
		if got := rescued(h.opts.StateDir); got != "one1" {
			t.Errorf("%s: rescued %q", name, got)
		}
	}
}

func TestAGuestWhoWasWelcomedCanResume(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "one two", "deleted", "text")
	guest := e.editor()
	open := []*rawChannel{guest.open("deleted"), guest.open("a"), guest.open("new")}
	kept := t.TempDir()
	testkit.Check(os.CopyFS(kept, os.DirFS(e.opts.StateDir)))
	testkit.Check(e.Close())
	testkit.Check(os.Remove(e.abs("deleted")))
	e.opts.StateDir = kept
	e.open()
	guest = testkit.Must(e.back(guest))
	for _, s := range open {
		if !guest.resume(s).welcome.Resumed {
			t.Errorf("cannot resume in %s", s.welcome.State.Path)
		}
	}
}

func TestAChangeWaitsUntilTheTypingThatItDropsCanBeKept(t *testing.T) {
	e := newFolderHost(t, "a", "one\n")
	ownerLink := e.ownerLink()
	a := ownerLink.open("a").add("typed\n")
	testkit.Check(a.save())
	testkit.Check(os.WriteFile(e.dirs.State("rescue"), nil, 0o600))
	t.Setenv("TMPDIR", e.abs("a"))
	e.write("a", "stale\n")
	a.hears(t, "the change waits")
	a.has("one\ntyped\n")
	testkit.Check(os.Remove(e.dirs.State("rescue")))
	a.comesTo("stale\n")
	if got := rescued(e.opts.StateDir); got != "one\ntyped\n" {
		t.Errorf("rescued %q", got)
	}
}

func TestQuittingNamesEachFileAndItsFate(t *testing.T) {
	for _, hasTemp := range []bool{true, false} {
		e := unopened(t, "kept", "", "sub/a", "", "b", "")
		e.opts.AutoSave = true
		e.open()
		ownerLink := e.ownerLink()
		open := []*rawChannel{ownerLink.open("kept"), ownerLink.open("sub/a"), ownerLink.open("b")}
		for i, r := range e.openDocs() {
			testkit.Check(os.Chmod(r.doc.Status().Place.Path(), 0o444))
			if i > 0 { // A folder in the way makes the journal fail, as a full disk would.
				testkit.Check(os.MkdirAll(filepath.Join(r.doc.Status().Place.Journal()+".new", "full"), 0o700))
			}
			open[i].add("work")
		}
		testkit.Check(os.WriteFile(e.dirs.State("rescue"), nil, 0o600))
		temp, closeError := t.TempDir(), "the unsaved text is in "
		t.Setenv("TMPDIR", temp)
		if !hasTemp {
			t.Setenv("TMPDIR", e.abs("kept"))
			closeError = "the unsaved edits are lost"
		}
		lines := strings.Split(e.Close().Error(), "\n")
		for i, want := range [][2]string{{"kept", "the work is kept"}, {"sub/a", closeError}, {"save b", closeError}} {
			testkit.WantError(t, errors.New(lines[i]), want[0])
			testkit.WantError(t, errors.New(lines[i]), want[1])
		}
		if names, _ := fs.Glob(os.DirFS(temp), "*/rescue/*"); hasTemp && (len(names) != 2 || string(testkit.Must(os.ReadFile(filepath.Join(temp, names[0])))) != "work") {
			t.Errorf("the temporary folder has %s", names)
		}
	}
}
