//go:build unix

package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// reply returns the whole answer to a request.
func (s *rawChannel) reply(q wire.Request) wire.Reply {
	testkit.Check(s.Send(wire.Edits, wire.Message{Request: &q}))
	for {
		m := testkit.Must(s.Recv(wire.Edits))
		if m.Entry != nil {
			s.welcome.Seq = m.Entry.Seq
		}
		if m.Entry != nil && m.Entry.Op != nil {
			testkit.Check(s.text.Apply(*m.Entry.Op))
		}
		if m.Reply != nil {
			return *m.Reply
		}
	}
}

func (s *rawChannel) isAt(path string) {
	s.tb.Helper()
	s.until(s.tb, path, func(state wire.State) bool { return state.Path == path })
}

func TestAnOpenFileFollowsGitMv(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "one\n", "src/deep/b", "two\n", "src/c", "three\n")
	guest := e.editor()
	a, b, c := guest.open("a").add("1"), guest.open("src/deep/b").add("2"), guest.open("src/c")
	e.git("mv", "a", "renamed")
	e.git("mv", "src", "lib")
	testkit.Check(b.save()) // at once, before the host can have noticed
	e.ownerLink().open("renamed").has("one\n1")
	testkit.Check(a.save())
	c.isAt("lib/c")
	guest.hears(t, "moved")
	for path, want := range map[string]string{"a": "", "src": "", "renamed": "one\n1", "lib/deep/b": "two\n2", "lib/c": "three\n"} {
		e.holds(path, want)
	}
}

func TestOneFileFollowsGitMv(t *testing.T) {
	t.Parallel()
	for _, move := range [][]string{{"src/a", "src/b", "src/b"}, {"src", "lib", "lib/a"}, {"src/a", "other/b", "other/b"}} {
		for _, named := range [][]string{{"src/a"}, {"src/a", "other/c"}} {
			e := unopened(t, "src/a", "one\n", "other/c", "c")
			e.git("init")
			e.commit()
			var save func() error
			if len(named) == 1 {
				e.share(testkit.Must(Open(e.abs("src/a"), e.opts)))
				save = e.join().add("1").save
			} else {
				e.share(testkit.Must(OpenFiles([]string{e.abs(named[0]), e.abs(named[1])}, e.opts)))
				save = e.editor().open("src/a").add("1").save
			}
			e.git("mv", move[0], move[1])
			testkit.Check(save())
			e.holds("src/a", "")
			e.holds(move[2], "one\n1")
		}
	}
}

func TestASaveAsksWhereAMoveIsNotSure(t *testing.T) {
	t.Parallel()
	const text = "one\ntwo\nthree\n"
	e := newFolderHost(t, "a", text, "b", "b"+text+"more", "c", "unlike anything")
	guest := e.editor()
	a, b, c := guest.open("a").add("1\n"), guest.open("b").add("2"), guest.open("c").add("3")
	testkit.Check(os.Rename(e.abs("b"), e.abs("b.bak")))
	if r := b.reply(wire.Request{Save: true}); r.Done || !r.TryCreate || r.MovedTo != "b.bak" {
		t.Errorf("after a move to a backup: %+v", r)
	}
	testkit.Check(b.request(wire.Request{Save: true, Create: true}))

	e.write("new/a", "zero\n"+text)
	testkit.Check(os.Remove(e.abs("a")))
	testkit.Check(os.Remove(e.abs("c")))
	if r := a.reply(wire.Request{Save: true, Follow: "b.bak"}); r.Done || r.MovedTo != "new/a" {
		t.Errorf("after a move with a change: %+v", r)
	}
	testkit.Check(c.save())
	testkit.WantError(t, &wire.Bye{Text: guest.saveAll().Error}, "may have been moved to new/a")
	testkit.Check(a.request(wire.Request{Save: true, Follow: "new/a"}))
	for path, want := range map[string]string{"a": "", "new/a": "zero\n" + text + "1\n", "b": "b" + text + "more2", "c": "unlike anything3"} {
		e.holds(path, want)
	}
}

func TestAMoveWhileTheHostIsDownIsFollowed(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "one\n", "src/b", "two\n")
	guest := e.editor()
	a := guest.open("a").add("1")
	testkit.Check(a.save())
	a.add("2")
	b := guest.open("src/b")
	e.kill()
	e.git("mv", "a", "renamed")
	e.git("mv", "src", "lib")
	e.open()
	guest = testkit.Must(e.back(guest))
	for path, was := range map[string]*rawChannel{"renamed": a, "lib/b": b} {
		s := guest.resume(was)
		if !s.welcome.Resumed || s.welcome.State.Path != path {
			t.Errorf("%s: got %+v", path, s.welcome)
		}
		testkit.Check(s.add("3").save())
	}
	for path, want := range map[string]string{"a": "", "src": "", "renamed": "one\n123", "lib/b": "two\n3"} {
		e.holds(path, want)
	}
}

func TestNamedFilesKeepTheirWorkThroughAMoveAndAKill(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		followed bool
		restart  []string
	}{{true, []string{"a"}}, {true, []string{"a", "c"}}, {false, []string{"a"}}, {false, []string{"b"}}, {false, []string{"b", "c"}}} {
		e := unopened(t, "a", "one\n", "c", "other")
		e.share(testkit.Must(OpenFiles([]string{e.abs("a"), e.abs("c")}, e.opts)))
		a := e.ownerLink().open("a").add("1")
		if !c.followed {
			e.kill()
		}
		testkit.Check(os.Rename(e.abs("a"), e.abs("b")))
		if c.followed {
			a.isAt("b")
			e.kill()
		}
		e.opts.AutoSave = true
		if len(c.restart) == 1 {
			e.share(testkit.Must(Open(e.abs(c.restart[0]), e.opts)))
		} else {
			e.share(testkit.Must(OpenFiles([]string{e.abs(c.restart[0]), e.abs("c")}, e.opts)))
		}
		testkit.Check(e.Close())
		e.holds("a", "")
		e.holds("b", "one\n1")
	}
}

func TestWorkFollowsItsFileWhenAnotherTakesTheName(t *testing.T) {
	t.Parallel()
	for _, killed := range []bool{false, true} {
		e := newFolderHost(t, "a", "one\n", "c", "another file\n")
		a := e.ownerLink().open("a").add("1")
		if killed {
			e.kill()
		}
		testkit.Check(os.Rename(e.abs("a"), e.abs("b")))
		testkit.Check(os.Rename(e.abs("c"), e.abs("a")))
		if killed {
			e.open()
			a = e.ownerLink().open("b")
		}
		testkit.Check(a.save())
		e.holds("a", "another file\n")
		e.holds("b", "one\n1")
	}
}

func TestAnUneditedFileFollowsACheckoutAcrossARename(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "a", "one\n")
	e.git("checkout", "-b", "renamed")
	e.git("mv", "a", "b")
	e.commit()
	b := e.ownerLink().open("b")
	e.git("checkout", "main")
	b.isAt("a")
}

func TestOneFileStaysWithItsPathWhenItsProjectIsPutAside(t *testing.T) {
	t.Parallel()
	e := unopened(t, "project/a", "one\ntwo\n")
	e.share(testkit.Must(Open(e.abs("project/a"), e.opts)))
	guest := e.join().add("typed\n")
	testkit.Check(os.Rename(e.abs("project"), e.abs("project-v1")))
	testkit.WantError(t, guest.save(), "may have been moved")
	e.write("project/a", "newer\ntwo\n")
	testkit.Check(guest.save())
	e.holds("project/a", "newer\ntwo\ntyped\n")
}

func TestARenameThereAndBackKeepsTheNewerJournal(t *testing.T) {
	t.Parallel()
	for range 8 { // The journals are met in no fixed order.
		e := newFolderHost(t, "a", "one")
		a := e.ownerLink().open("a").add("1")
		testkit.Check(a.request(wire.Request{Rename: "b"}))
		path := e.openDocs()[0].doc.Status().Place.Journal()
		stale := testkit.Must(os.ReadFile(path))
		testkit.Check(a.request(wire.Request{Rename: "a"}))
		a.add("2")
		e.kill()
		testkit.Check(os.WriteFile(path, stale, 0o600))
		e.open()
		e.ownerLink().open("a").has("one12")
		e.awaitDocs(1)
	}
}

func TestWorkIsOfferedInAFolderThatWasRenamed(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "src/a", "one")
	e.ownerLink().open("src/a").add("1")
	e.kill()
	testkit.Check(os.Rename(e.dir, e.dir+"-2"))
	e.dir += "-2"
	e.open()
	e.ownerLink().open("src/a").has("one1")
}

// Each row is what a kill leaves at one step of a rename, built from the state before and after it.
func TestAKillAtEachStepOfARenameLeavesOneFile(t *testing.T) {
	t.Parallel()
	for _, step := range []struct {
		name     string
		files    []string
		newStore bool
		want     string
	}{
		{"the new journal is written", []string{"a"}, false, "a"},
		{"the file has both names", []string{"a", "b"}, false, "b"},
		{"the file is renamed", []string{"b"}, false, "b"},
		{"the resume store is stored", []string{"b"}, true, "b"},
		{"only the resume store has failed", []string{"b"}, false, "b"},
	} {
		e := newFolderHost(t, "a", "one")
		guest := e.editor()
		a := guest.open("a").add("1")
		before := map[string][]byte{}
		for _, path := range []string{e.openDocs()[0].doc.Status().Place.Journal(), e.project.resumeStore.path()} {
			before[path] = testkit.Must(os.ReadFile(path))
		}
		if step.newStore {
			delete(before, e.project.resumeStore.path())
		}
		if strings.Contains(step.name, "failed") {
			delete(before, e.openDocs()[0].doc.Status().Place.Journal())
		}
		then := time.Now()
		testkit.Check(e.ownerLink().open("a").request(wire.Request{Rename: "b"}))
		e.kill()
		for path, data := range before {
			testkit.Check(os.WriteFile(path, data, 0o600))
			testkit.Check(os.Chtimes(path, then, then))
		}
		if step.files[0] == "a" {
			testkit.Check(os.Link(e.abs("b"), e.abs("a")))
		}
		if len(step.files) == 1 && step.files[0] == "a" {
			testkit.Check(os.Remove(e.abs("b")))
		}

		e.open()
		guest = testkit.Must(e.back(guest))
		back := guest.resume(a).add("2")
		guest.saveAll()
		files := testkit.Must(filepath.Glob(e.abs("*")))
		if !back.welcome.Resumed || len(files) != 1 || len(e.openDocs()) != 1 {
			t.Errorf("%s: resumed is %v, and the files are %s", step.name, back.welcome.Resumed, files)
		}
		e.holds(step.want, "one12")
	}
}

func TestAJournalThatCannotBeWrittenCostsAMoveNothing(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "one")
	a := e.editor().open("a").add("1")
	// A folder in the way makes the new journal fail, as a full disk would.
	for _, name := range []string{"b", "c"} {
		probe := e.ownerLink().open(name)
		var journal string
		e.locked(func() { journal = e.project.registry.docs[name].doc.Status().Place.Journal() })
		probe.leave()
		e.awaitDocs(1)
		testkit.Check(os.MkdirAll(filepath.Join(journal+".new", "full"), 0o700))
	}
	testkit.WantError(t, a.request(wire.Request{Rename: "b"}), "cannot be journalled")
	e.holds("a", "one")
	testkit.Check(os.Rename(e.abs("a"), e.abs("c")))
	a.isAt("c")
	kept := t.TempDir()
	testkit.Check(os.CopyFS(kept, os.DirFS(e.opts.StateDir)))
	testkit.Check(e.Discard())
	for _, blocker := range testkit.Must(filepath.Glob(filepath.Join(kept, "journal", "*.new"))) {
		testkit.Check(os.RemoveAll(blocker))
	}
	e.opts.StateDir = kept
	e.open()
	e.ownerLink().open("c").has("one1")
}

func TestAResumeStoreThatCouldNotBeStoredIsStoredLater(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "one")
	ownerLink, guest := e.ownerLink(), e.editor()
	a, path := guest.open("a"), e.project.resumeStore.path()
	testkit.Check(os.Remove(path))
	testkit.Check(os.MkdirAll(filepath.Join(path, "full"), 0o700))
	testkit.Check(a.request(wire.Request{Rename: "b"}))
	ownerLink.hears(t, "cannot store")
	testkit.Check(os.RemoveAll(path))
	eventually(t, "the resume store", func() bool { stored, _ := readResumeFile(path); return len(stored.Docs) == 2 })
}

func TestAFolderThatIsReplacedIsMergedAndNotOverwritten(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "one\ntwo\nthree\n")
	ownerLink, guest := e.ownerLink(), e.editor()
	own, a := ownerLink.open("a"), guest.open("a").add("typed\n")
	testkit.Check(os.Rename(e.dir, e.dir+".old"))
	a.until(t, "a warning", func(s wire.State) bool { return s.Warning != "" })
	if theirs, ours := a.reply(wire.Request{Save: true, Create: true}), own.reply(wire.Request{Save: true}); theirs.Done || theirs.TryCreate || !ours.TryCreate {
		t.Errorf("with no folder, a guest gets %+v, and the owner %+v", theirs, ours)
	}
	e.write("a", "newer\ntwo\nthree\n")
	testkit.Check(a.save())
	e.holds("a", "newer\ntwo\nthree\ntyped\n")
	e.holds("../"+filepath.Base(e.dir)+".old/a", "one\ntwo\nthree\n")
	guest.hears(t, "folder was replaced")

	testkit.Check(os.RemoveAll(e.dir))
	testkit.Check(own.request(wire.Request{Save: true, Create: true}))
	e.holds("a", "newer\ntwo\nthree\ntyped\n")
}

func TestARefusalThatPassesPutsNobodyOut(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".gitignore", "*.log", "sub/.gitignore", "!*.log", "sub/a.log", "one")
	guest := e.editor()
	a := guest.open("sub/a.log")
	doc := e.openDocs()[0].doc
	for i := range 3 {
		testkit.Check(os.Remove(e.abs("sub/.gitignore")))
		doc.Refresh()
		a.add(fmt.Sprint(i))
		_, err := guest.tryOpen(wire.AskDoc{Path: "sub/a.log", Resume: &wire.Resume{Ticket: a.welcome.Ticket}})
		if bye, told := errors.AsType[*wire.Bye](err); !told || bye.Reason != wire.Later {
			t.Errorf("someone who returns meanwhile gets %v", err)
		}
		e.write("sub/.gitignore", "!*.log")
		doc.Refresh()
	}
	testkit.Check(a.save())
	e.holds("sub/a.log", "one012")
}
