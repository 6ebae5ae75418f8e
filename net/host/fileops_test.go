package host

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"tted/internal/service/call"
	"tted/internal/service/fileops"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

// callOnce calls a service, and returns its last answer.
func callOnce[Args, Answer any](c *rawLink, spec call.Spec[Args, Answer], args Args) (answer Answer, err error) {
	conn := c.ask(wire.Ask{Call: &wire.ServiceCall{Service: spec.Name, Args: call.Pack(args)}})
	defer conn.Close()
	for {
		part := testkit.Must(conn.Recv(wire.Edits)).Answer
		switch {
		case part.Error != "":
			return answer, errors.New(part.Error)
		case part.End:
			return answer, nil
		}
		answer = testkit.Must(call.Unpack[Answer](part.Data))
	}
}

func (c *rawLink) move(from, to string) error {
	_, err := callOnce(c, fileops.Move, fileops.Paths{From: from, To: to})
	return err
}

func (c *rawLink) remove(path string) (fileops.Removed, error) {
	return callOnce(c, fileops.Remove, fileops.Target{Path: path})
}

func (c *rawLink) restore(id string) error {
	_, err := callOnce(c, fileops.Restore, fileops.Choice{ID: id})
	return err
}

func (c *rawLink) makeFolder(path string) error {
	_, err := callOnce(c, fileops.MakeFolder, fileops.Target{Path: path})
	return err
}

func (c *rawLink) removedPaths() (paths []string) {
	for _, removed := range testkit.Must(callOnce(c, fileops.ListRemoved, struct{}{})) {
		paths = append(paths, removed.Path)
	}
	return paths
}

func TestOpenFilesFollowTheirFolderWithTheirUnsavedWork(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "src/a", "a", "src/deep/b", "b", "src/closed", "c")
	ann, bob := e.editor(), e.editor()
	a, fresh, b := ann.open("src/a").add("1"), ann.open("src/new").add("new"), ann.open("src/deep/b").add("2")
	b.Close() // Ann is away from this one.
	testkit.Check(bob.move("src/", "lib/src"))
	ann.hears(t, "moved src to lib/src")
	a.until(t, "the new path", func(s wire.State) bool { return s.Path == "lib/src/a" })
	testkit.Check(fresh.save())
	a.add("!")
	e.holds("lib/src/new", "new")
	e.holds("lib/src/closed", "c")
	e.kill()
	e.open()
	back := testkit.Must(e.back(ann))
	testkit.Check(back.resume(b).add("3").save())
	testkit.Check(back.resume(a).save())
	e.holds("lib/src/deep/b", "b23")
	e.holds("lib/src/a", "a1!")
	if _, err := os.Lstat(e.abs("src")); err == nil {
		t.Error("the old folder is back")
	}
}

func TestAGuestWhoIsAwayFromAClosedFileFollowsItsFolder(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "src/a", "a")
	ann := e.editor()
	a := ann.open("src/a")
	testkit.Check(e.Close())
	e.open()
	testkit.Check(e.ownerLink().move("src", "lib"))
	testkit.Check(testkit.Must(e.back(ann)).resume(a).add("1").save())
	e.holds("lib/a", "a1")
	e.holds("src/a", "")
}

func TestAPathThatARenameHasLeftIsFreeAtOnce(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	e.editor().open("a")
	registry, r := &e.project.registry, e.openDocs()[0]
	release := testkit.Must(registry.reserve("b"))
	registry.move(r, "b", func() {})
	e.mu.Lock()
	held := registry.docs["a"] != nil
	e.mu.Unlock()
	if !held {
		t.Error("the old path can be taken while the document still has its claim on it")
	}
	go release()
	testkit.Must(registry.reserve("a"))()
}

func TestADeletedFileComesBackWithItsUnsavedTextAndMode(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "d/a", "a\n", "d/b", "b")
	testkit.Check(os.Chmod(e.abs("d/a"), 0o751))
	ann, bob := e.editor(), e.editor()
	a := ann.open("d/a").add("unsaved\n")
	ann.open("d/new").add("new")
	removed := testkit.Must(bob.remove("d"))
	if removed.Files != 3 || !removed.Folder {
		t.Errorf("got %+v", removed)
	}
	ann.hears(t, "deleted d")
	a.until(t, "a warning", func(s wire.State) bool { return strings.HasPrefix(s.Warning, "deleted by ") })
	e.holds("d/a", "")
	a.add("late\n")

	e.write("d/b", "other")
	testkit.WantError(t, bob.restore(removed.ID), "another file is in its place")
	e.holds("d/a", "")
	testkit.Check(os.Remove(e.abs("d/b")))
	testkit.Check(bob.restore(removed.ID))
	e.holds("d/a", "a\nunsaved\n")
	e.holds("d/b", "b")
	e.holds("d/new", "new")
	if mode := testkit.Must(os.Stat(e.abs("d/a"))).Mode(); mode != 0o751 {
		t.Errorf("the mode is %v", mode)
	}
	a.has("a\nunsaved\nlate\n")
	a.until(t, "no warning", func(s wire.State) bool { return s.Warning == "" })
	testkit.WantError(t, bob.restore(removed.ID), "not among the deleted files")
}

func TestAnAutomaticSaveDoesNotBringADeletedFileBack(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "a")
	e.opts.AutoSave = true
	e.open()
	ann := e.editor()
	a := ann.open("a").add("1")
	testkit.Must(e.editor().remove("a"))
	a.add("2")
	for range 2 { // Closing makes a last automatic save, and the second run starts from the journal.
		testkit.Check(e.Close())
		e.holds("a", "")
		e.open()
	}
	testkit.Check(testkit.Must(e.back(ann)).resume(a).save())
	e.holds("a", "a12")
}

func TestNothingIsDeletedIfNoCopyCanBeKept(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	testkit.Check(os.WriteFile(e.dirs.State("deleted"), nil, 0o600))
	ann := e.editor()
	a := ann.open("a").add("1")
	_, err := ann.remove("a")
	testkit.WantError(t, err, "cannot delete a: the host cannot keep a copy (not a directory), so nothing was deleted")
	e.holds("a", "a")
	testkit.Check(a.save())
	e.holds("a", "a1")
}

func TestFileOperationsKeepToWhatIsShared(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, ".gitignore", "/build/\n/conf/local\n/out/*.txt\n", "a", "a", "b", "b", "conf/local", "s", "conf/x", "x",
		"app/.env", "s", "rules/.gitignore", "x", "docs/n.txt", "n", "linked/x", "x", "repo/.git/config", "", ".git/config", "")
	outside := t.TempDir()
	testkit.Check(os.Symlink(outside, e.abs("away")))
	testkit.Check(os.Symlink("../app/.env", e.abs("linked/key")))
	guest, owner := e.editor(), e.ownerLink()
	refused := func(err error, want string) {
		t.Helper()
		testkit.WantError(t, err, want)
		if text := fmt.Sprint(err); strings.Contains(text, e.dir) || strings.Contains(text, "local") || strings.Contains(text, "key") {
			t.Errorf("the error tells too much: %s", text)
		}
	}
	const partly = "not all of it is shared; ask the host"
	for path, want := range map[string]string{
		"conf": partly, "app": partly, "rules": "only the host", "linked": partly, "repo": partly,
		".gitignore": "only the host", ".git": "not shared", "app/.env": "not shared", "none/.env": "not shared", "away": "not shared",
		"../a": "not shared", "/a": "not shared", ".": "folder itself", "": "folder itself", "none": "no such file",
	} {
		_, err := guest.remove(path)
		refused(err, want)
		refused(guest.move(path, "elsewhere"), want)
	}
	for to, want := range map[string]string{
		"b": "exists", "docs": "exists", ".env": "not shared", "build/a": "not shared", "away/a": "not shared", ".git/a": "not shared",
		"../a": "not shared", "docs/.gitignore": "only the host", "b/a": "a file is where",
	} {
		refused(guest.move("a", to), want)
		refused(guest.makeFolder(to), want)
	}
	refused(guest.move("docs", "out"), "would not be shared there")
	refused(guest.move("docs", "docs/in"), "inside itself")
	refused(owner.move("conf", "settings"), "could share a file that is hidden")
	refused(owner.move(".gitignore", "ignored"), "could share a file that is hidden")
	refused(owner.move("repo", "other"), "git or tted keeps")
	testkit.Check(owner.move("app", "app2"))
	testkit.Check(guest.move("a", "A"))
	e.holds("A", "a")

	private := testkit.Must(owner.remove("app2"))
	hiddenLater := testkit.Must(guest.remove("b"))
	testkit.Must(guest.remove("A"))
	e.write(".ttedignore", "b\n")
	if got := fmt.Sprint(guest.removedPaths(), owner.removedPaths()); got != "[A] [A b app2]" {
		t.Errorf("the lists are %s", got)
	}
	refused(guest.restore(private.ID), "cannot restore that: it is not among")
	refused(guest.restore(hiddenLater.ID), "cannot restore that: it is not among")
	testkit.Check(owner.restore(private.ID))
	e.holds("app2/.env", "s")
	for _, name := range []string{fileops.MakeFolder.Name, fileops.Move.Name, fileops.Remove.Name, fileops.Restore.Name, fileops.ListRemoved.Name} {
		e.viewer().refused(wire.Ask{Call: &wire.ServiceCall{Service: name}}, "only view")
	}
}

func TestEmptyFoldersAreListedUnlessTheyTellOfHiddenFiles(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "full/a", "a", "private/.env", "s")
	testkit.Check(e.editor().makeFolder("full/x/y"))
	if got := fmt.Sprint(testkit.Must(callOnce(e.viewer(), fileops.Empty, struct{}{}))); got != "[full/x full/x/y]" {
		t.Errorf("the empty folders are %s", got)
	}
}

func TestFileOperationsWithoutAFolder(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "a", "b", "b", "c", "c")
	e.share(testkit.Must(OpenFiles([]string{e.abs("a"), e.abs("b")}, e.opts)))
	ann := e.editor()
	testkit.WantError(t, ann.makeFolder("d"), "only some named files")
	testkit.WantError(t, ann.move("a", "d"), "only some named files")
	_, err := ann.remove("c")
	testkit.WantError(t, err, "not shared")
	removed := testkit.Must(ann.remove("a"))
	e.holds("a", "")
	testkit.Check(ann.restore(removed.ID))
	e.holds("a", "a")

	testkit.Check(e.Close())
	e.share(testkit.Must(Open(e.abs("c"), e.opts)))
	e.author("bob").refused(wire.Ask{Call: &wire.ServiceCall{Service: fileops.Remove.Name}}, "start tted on the folder")
}

func TestAuthorsFollowAMoveAndADeletionIsCredited(t *testing.T) {
	t.Parallel()
	e := newRepository(t, "src/a", "1\n2\n3\n", "b", "x\n")
	bob := e.author("bob").replace("src/a", "2", "two").saves()
	e.awaitDocs(0)
	ann := e.author("ann")
	testkit.Check(ann.move("src", "lib"))
	ann.open("b")
	testkit.Must(ann.remove("b"))
	bob.sees("b -x ann", "lib/a -2 bob", "lib/a +two bob")
	testkit.Check(ann.restore(testkit.Must(ann.remove("lib")).ID))
	bob.sees("b -x ann", "lib/a -2 bob", "lib/a +two bob")
}
