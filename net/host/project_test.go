package host

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestTwoPeopleEditAcrossAFolder(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a.txt", "a", "sub/b.txt", "b", ".env", "secret")
	ownerLink, guest := e.ownerLink(), e.editor()
	a, b := guest.open("a.txt").add("1"), guest.open("sub/b.txt").add("2")
	if a.welcome.Site != 2 || b.welcome.Site != 2 || guest.welcome.Site != 2 {
		t.Errorf("one person is sites %d, %d and %d", guest.welcome.Site, a.welcome.Site, b.welcome.Site)
	}
	ownerLink.open("sub/b.txt").add("3")
	b.has("b23")
	guest.open("new/deep/c.txt").add("needle")
	guest.until(t, "the unsaved files", func(s wire.State) bool {
		return slices.Equal(s.Folder.Unsaved, []string{"a.txt", "new/deep/c.txt", "sub/b.txt"}) && s.Folder.Files == 2
	})
	if hits := guest.search("needle"); len(hits) != 1 || hits[0].Path != "new/deep/c.txt" {
		t.Errorf("found %+v", hits)
	}
	if _, err := os.Stat(e.abs("new")); err == nil {
		t.Error("a folder was made before the first save")
	}
	if reply := guest.saveAll(); !reply.Done || reply.State.Folder.Unsaved != nil {
		t.Errorf("save all: %+v", reply)
	}
	e.holds("a.txt", "a1")
	e.holds("sub/b.txt", "b23")
	e.holds("new/deep/c.txt", "needle")
	if strings.Contains(guest.welcome.State.Folder.Name, "/") || ownerLink.welcome.State.Folder.Name != e.dir {
		t.Errorf("the folder is %q to a guest and %q to its owner", guest.welcome.State.Folder.Name, ownerLink.welcome.State.Folder.Name)
	}
}

func TestListComesInPartsAndThenAsChanges(t *testing.T) {
	t.Parallel()
	e, want := unopened(t), ""
	for i := range 400 {
		path := fmt.Sprintf("%s/%03d", strings.Repeat("d", 200), i)
		e.write(path, "")
		want += path + "\x00"
	}
	e.open()
	conn := e.viewer().ask(wire.Ask{List: true})
	change := func() (added, removed string) {
		for {
			part := testkit.Must(conn.Recv(wire.Edits)).Paths
			added, removed = added+string(part.Added), removed+string(part.Removed)
			if part.End {
				return added, removed
			}
		}
	}
	if added, removed := change(); added != want || removed != "" {
		t.Fatalf("the first change adds %d bytes, want %d, and removes %q", len(added), len(want), removed)
	}
	if dir, files := e.Shared(); dir != e.dir || files != 400 {
		t.Errorf("%s has %d files", dir, files)
	}
	first, _, _ := strings.Cut(want, "\x00")
	testkit.Check(os.Rename(e.abs(first), e.abs("z")))
	var added, removed string
	for added == "" || removed == "" {
		more, fewer := change()
		added, removed = added+more, removed+fewer
	}
	if added != "z\x00" || removed != first+"\x00" {
		t.Errorf("added %q and removed %q", added, removed)
	}
}

func TestAFileIsOpenOnlyWhileItIsNeeded(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a", "b", "b")
	testkit.Check(os.Symlink("a", e.abs("alias")))
	one, two, ownerLink := e.editor(), e.editor(), e.ownerLink()
	opened := make(chan *rawChannel)
	go func() { opened <- two.open("alias") }()
	a, alias := one.open("a"), <-opened
	a.add("1")
	alias.has("a1")
	one.refused(wire.Ask{Doc: &wire.AskDoc{Path: "alias"}}, "open already, as a")
	a.leave()
	alias.leave()
	one.open("b").leave()
	one.open("never").leave()
	e.awaitDocs(1) // for its unsaved work
	a = ownerLink.open("a")
	a.has("a1")
	command(a, wire.Command{Verb: wire.DropFile})
	a.leave()
	e.awaitDocs(0)

	b := two.open("b")
	two.Close()
	ownerLink.hears(t, "lost the link")
	if len(e.openDocs()) != 1 {
		t.Error("a file did not wait for an absent guest")
	}
	command(ownerLink, wire.Command{Verb: wire.Remove, Who: uint32(b.welcome.Site)})
	e.awaitDocs(0)
	testkit.Check(one.Send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}}))
	ownerLink.hears(t, " left")
	testkit.Check(e.Close())
	// Only the store of authors is meant to outlast the host.
	litter := testkit.Must(filepath.Glob(e.opts.StateDir + "/*/*"))
	litter = slices.DeleteFunc(litter, func(path string) bool { return filepath.Base(filepath.Dir(path)) == "authors" })
	if len(litter) > 0 {
		t.Errorf("left behind %q", litter)
	}
	e.holds("a", "a")
	e.holds("never", "")
}

func TestDropSparesWorkThatSomeoneIsIn(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	guest := e.editor()
	theirs, own := guest.open("a").add("1"), e.ownerLink().open("a")
	command(own, wire.Command{Verb: wire.DropFile})
	own.leave()
	command(theirs, wire.Command{Verb: wire.DropFile}) // which is not a guest's to say
	theirs.leave()
	guest.open("a").has("a1")
}

func TestPeopleAreSeenAndCalledAcrossFiles(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "", "b", "")
	ownerLink, guest := e.ownerLink(), e.viewer()
	ownerLink.open("a")
	a, b := guest.open("a"), guest.open("b")
	isIn := func(path string) {
		ownerLink.until(t, "the guest in "+path, func(s wire.State) bool { return len(s.People) == 2 && s.People[1].File == path })
	}
	command(a, wire.Command{Verb: wire.Enter})
	isIn("a")
	command(b, wire.Command{Verb: wire.Call})
	if call := ownerLink.hears(t, "calls you"); call.Caller != guest.welcome.Site {
		t.Errorf("heard %+v", call)
	}
	isIn("b")
	b.leave()
	isIn("")
}

func TestRenameTakesEveryoneAlong(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a", "taken", "t", ".gitignore", "*.log\n")
	here, away := e.editor(), e.editor()
	a, theirs := here.open("a"), away.open("a").add("1")
	away.Close()
	here.open("unsaved").add("u")
	for to, want := range map[string]string{
		"taken": "exists already", "unsaved": "is open", "x.log": "not shared", "../out": "not shared", e.abs("b"): "not shared",
		".git/config": "not shared", "sub/.gitignore": "only the host",
	} {
		testkit.WantError(t, a.request(wire.Request{Rename: to}), want)
	}
	testkit.Check(a.request(wire.Request{Rename: "sub/b"}))
	a.until(t, "the new path", func(s wire.State) bool { return s.Path == "sub/b" && s.Name == "b" })
	e.holds("a", "")
	e.holds("sub/b", "a")
	_, err := Open(e.abs("sub/b"), e.opts)
	testkit.WantError(t, err, "tted --join "+e.addr)
	if other := here.open("a").add("other"); other.welcome.Doc == a.welcome.Doc {
		t.Error("a new file at the old path passes for the old one")
	}

	e.kill()
	e.open()
	back := testkit.Must(e.back(away)).resume(theirs)
	if w := back.welcome; !w.Resumed || w.State.Path != "sub/b" || w.Doc != theirs.welcome.Doc || w.Site != theirs.welcome.Site {
		t.Fatalf("came back to %+v", w)
	}
	testkit.Check(back.add("2").save())
	e.holds("sub/b", "a12")
}

func TestOneQuestionRecoversEveryFile(t *testing.T) {
	t.Parallel()
	for _, wanted := range []bool{true, false} {
		e := newFolderHost(t, "a", "a", "alone", "x", "seen", "s")
		guest := e.editor()
		guest.open("a").add("1")
		guest.open("new/b").add("2")
		guest.open("seen")
		e.kill()
		for _, path := range []string{e.abs("alone"), filepath.Join(t.TempDir(), "outside")} {
			alone := &fileHost{tb: t, path: path, opts: e.opts}
			alone.start()
			alone.owner().add("3").sync()
			testkit.Check(alone.Close())
		}

		var asked [][]string
		e.opts.OfferAll = func(work []Unsaved) bool {
			var paths []string
			for _, w := range work {
				paths = append(paths, w.Path)
			}
			asked = append(asked, paths)
			return wanted
		}
		e.open()
		ownerLink := e.ownerLink()
		testkit.Must(ownerLink.tryOpen(wire.AskDoc{Path: "a"}))
		ownerLink.saveAll()
		testkit.Check(e.Close())
		e.open()
		if len(asked) != 1 || !slices.Equal(asked[0], []string{"a", "alone", "new/b"}) {
			t.Errorf("asked about %q", asked)
		}
		if wanted {
			e.holds("a", "a1")
			e.holds("alone", "x3")
			e.holds("new/b", "2")
			ownerLink.hears(t, "recovered unsaved work on a, alone, new/b")
		} else if got := rescued(e.opts.StateDir); len(got) != len("a1x32") {
			t.Errorf("rescued %q", got)
		}
	}
}

// The two hosts number their guests apart, and share the file's journal.
func TestAFileGoesBetweenAFolderAndItsOwnHost(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a")
	first := e.editor()
	theirs := first.open("a").add("1")
	_, err := Open(e.abs("a"), e.opts)
	testkit.WantError(t, err, "already open in another tted")
	e.kill()

	alone := &fileHost{tb: t, path: e.abs("a"), opts: e.opts}
	alone.start()
	ticket := &wire.Resume{Doc: alone.access.Doc, Ticket: first.welcome.Ticket}
	_, err = hello(t, alone.dialAs(first.key), wire.Hello{Version: 2, Secret: first.secret, Resume: ticket})
	testkit.WantError(t, err, "the invite is wrong")
	g := alone.join().add("2")
	g.has("a12")
	e.open()
	second := e.editor()
	second.refused(wire.Ask{Doc: &wire.AskDoc{Path: "a"}}, "open in another tted at the host")
	testkit.Check(alone.Close())

	a := second.open("a")
	if w := a.welcome; w.Site != g.Site() || w.Counter != 0 {
		t.Errorf("site %d, after the other host's %d, starts at batch %d", w.Site, g.Site(), w.Counter)
	}
	a.add("3")
	testkit.Must(e.back(first)).resume(theirs).add("4").has("a1234")
}

func TestAutoSaveKeepsEveryFile(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "a")
	e.opts.AutoSave = true
	e.open()
	guest := e.editor()
	guest.open("a").add("1").leave()
	guest.open("d/b").add("2").leave()
	e.awaitDocs(0)
	guest.open("c").add("3")
	testkit.Check(e.Close())
	e.holds("a", "a1")
	e.holds("d/b", "2")
	e.holds("c", "3")
}

func TestCheckoutMakesOneNotice(t *testing.T) {
	const files = 150
	e, long := unopened(t, "clash", "x = 1\n"), strings.Repeat("line\n", 400)
	for i := range files {
		e.write(fmt.Sprint("d", i%10, "/", i), long)
	}
	e.open()
	ownerLink, guest := e.ownerLink(), e.viewer()
	open := []*rawChannel{ownerLink.open("clash").add("y = 2")}
	testkit.Check(open[0].save())
	open[0].add("0")
	for i := range files {
		open = append(open, ownerLink.open(fmt.Sprint("d", i%10, "/", i)))
	}
	guest.open("d2/2")
	if runtime.GOOS == "linux" {
		fds := testkit.Must(filepath.Glob("/proc/self/fd/*"))
		fds = slices.DeleteFunc(fds, func(fd string) bool { to, _ := os.Readlink(fd); return to != "anon_inode:inotify" })
		if len(fds) != 1 {
			t.Errorf("%d inotify instances", len(fds))
		}
	}

	e.write("clash", "x = 1\ny = 3")
	testkit.Check(os.RemoveAll(e.abs("d0")))
	e.write("d1/1", "line\n") // which is waited for, in case more is coming
	for i := 2; i < files; i++ {
		if i%10 != 0 {
			e.write(fmt.Sprint("d", i%10, "/", i), "new\n"+long)
		}
		e.write(fmt.Sprint("added/", i), "")
	}
	notice := ownerLink.hears(t, "on disk").Text
	for _, want := range []string{"and 132 more", "lost d0/0, d0/10, d0/100 and 12 more", "earlier text of d1/1 is in"} {
		if !strings.Contains(notice, want) {
			t.Errorf("%q lacks %q", notice, want)
		}
	}
	if got := guest.hears(t, "on disk").Text; strings.Split(got, ";")[0] != "merged changes on disk to d2/2" {
		t.Errorf("the guest heard %q", got)
	}
	open[0].hears(t, "clash")
	open[2].has("line\n")
	open[3].has("new\n" + long)
	for _, s := range open[1:] {
		if heard := s.heard(""); len(heard) > 0 {
			t.Errorf("a file had its own notices: %v", heard)
		}
	}
}

// The fixture is what a folder's host stored in version 1. It never changes.
func TestVersion1ResumeStoreOpens(t *testing.T) {
	t.Parallel()
	e := unopened(t, "new.txt", "text")
	host := testkit.Must(OpenFolder(e.dir, e.opts))
	for from, to := range map[string]string{"v1.ledger.json": host.project.resumeStore.stem + ".json", "v1.access.json": host.project.sharing.accessPath()} {
		testkit.Check(home.WriteFile(to, testkit.Must(os.ReadFile(filepath.Join("testdata", from)))))
	}
	e.share(host)
	key := filepath.Join(t.TempDir(), "key")
	testkit.Check(home.WriteFile(key, testkit.Must(os.ReadFile("testdata/v1.guest.key"))))
	guest := testkit.Must(e.back(&rawLink{key: key, welcome: wire.Welcome{Doc: e.access.Doc, Ticket: "TICKET"}}))
	s := testkit.Must(guest.tryOpen(wire.AskDoc{Path: "old.txt", Resume: &wire.Resume{Doc: "MOVED", Ticket: "TICKET"}}))
	s.has("text")
	want := wire.Person{Site: 5, Name: "ada", Role: wire.Viewer, Color: 3}
	got := guest.welcome.State.People[0]
	if got.RTT = 0; got != want || e.editor().welcome.Site != 7 {
		t.Errorf("got %+v", got)
	}
}

func TestDiscardedWorkIsGoneWhenTheFileIsOpenedAtOnce(t *testing.T) {
	t.Parallel()
	ownerLink := newFolderHost(t, "a", "a").ownerLink()
	for earlier := range 20 {
		a := testkit.Must(ownerLink.tryAsk(wire.Ask{Doc: &wire.AskDoc{Path: "a"}, After: []int{earlier}}))
		a.has("a")
		command(a.add("1"), wire.Command{Verb: wire.DropFile})
		testkit.Check(a.Send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}}))
		go func() { _ = a.await(func(wire.Message) bool { return false }) }()
	}
}
