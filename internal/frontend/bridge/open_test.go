package bridge

import (
	"encoding/base64"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/frontend/bridge/editortest"
	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
)

func TestTheHostsTextWinsAndTheGuestsIsKept(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.sh": "caf\xe9 cr\xe8me br\xfbl\xe9e\r\n", "same.txt": "same\r\n", "shut.txt": "host's"})
	g := h.guest(tree{"a.sh": "on disk\n", "same.txt": "same\n", "shut.txt": "guest's"})
	testkit.Check(os.Chmod(g.path("a.sh"), 0o750))
	h.in("shut.txt").replace(0, 0, "edited ")
	g.open("same.txt", "same\n")
	g.open("a.sh", "in the editor\n").Becomes("café crème brûlée\n")
	g.awaitFile(g.opts.Root, "a.sh", "caf\xe9 cr\xe8me br\xfbl\xe9e\r\n")
	g.awaitFile(g.opts.Root, "same.txt", "same\r\n")
	g.Hears(short(filepath.Join(g.opts.Client.StateDir, "rescue")))
	testkit.Check(g.quit())
	g.hasRescued("in the editor\n", "on disk\n")
	if mode := testkit.Must(os.Stat(g.path("a.sh"))).Mode(); mode != 0o750 {
		t.Error("the mode is now", mode)
	}
	if files := testkit.Must(os.ReadDir(g.opts.Root)); len(files) != 3 || contents(g.path("shut.txt")) != "guest's" {
		t.Error("a file that is not open was written:", files)
	}
}

func TestNothingIsReplacedThatCannotBeRescued(t *testing.T) {
	g := newTestHost(t, tree{"a.txt": "host's"}).guest(tree{"a.txt": "mine"})
	tree{"rescue": "not a folder"}.in(g.opts.Client.StateDir)
	t.Setenv("TMPDIR", filepath.Join(g.opts.Client.StateDir, "rescue")) // A rescue tries there next.
	g.cannotOpen("a.txt", "rescue file")
	g.open("a.txt", "host's")
	g.Hears("cannot keep your copy")
	g.awaitFile(g.opts.Root, "a.txt", "mine")
}

func TestAFileThatTheHostLacksIsCreated(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"emptied.txt": ""})
	g := h.guest(nil)
	g.open("new/dir/a.txt", "mine\r\n")
	g.open("empty.txt", "")
	g.awaitFile(h.dir, "new/dir/a.txt", "mine\n")
	g.awaitFile(h.dir, "empty.txt", "")
	g.hasRescued()
	g.open("emptied.txt", "mine").Becomes("")
	g.hasRescued("mine")
}

func TestOtherFilesStayLocal(t *testing.T) {
	t.Parallel()
	outside := tree{"a.txt": "outside"}.in(t.TempDir())
	g := newTestHost(t, tree{"a.txt": "host's", "out/a.txt": "host's", ".env": "secret"}).guest(nil)
	testkit.Check(os.Symlink(outside, g.path("out")))
	testkit.Check(os.Symlink(filepath.Join(outside, "a.txt"), g.path("a.txt")))
	for _, name := range []string{"a.txt", "out/a.txt", "../a.txt", "."} {
		g.cannotOpen(name, "is not below")
	}
	g.cannotOpen(".env", "stays local")
	g.cannotOpen(".git/config", "stays local")
	for _, uri := range []string{"untitled:1", "file://elsewhere/a.txt", "file:///%zz", "file:///%00"} {
		_, err := g.Open(uri, "")
		testkit.WantError(t, err, "not the file:// URI")
	}

	one := hosting(t, tree{"a.txt": "host's"}.in(t.TempDir()), "a.txt").guest(nil)
	one.cannotOpen("b.txt", "shares only a.txt")
	one.cannotOpen("sub/a.txt", "shares only a.txt")
	one.open("a.txt", "").Becomes("host's")
}

func TestTheGuestsOwnRulesGuardTheirFiles(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"notes.md": "host's", ".gitignore": "\n"})
	own := tree{".gitignore": "private.md\nnotes.md\n", "private.md": "mine", "notes.md": "mine", ".env": "mine"}
	g := h.guest(own)
	testkit.Check(os.Symlink("private.md", g.path("link.md")))
	for _, name := range []string{"private.md", "notes.md", "link.md", ".env", ".gitignore"} {
		g.cannotOpen(name, "your own")
	}
	testkit.Check(g.quit())
	if got := contents(filepath.Join(h.dir, "private.md")); got != "(none)" {
		t.Errorf("the host was sent %q", got)
	}
	for name, want := range own {
		if got := contents(g.path(name)); got != want {
			t.Errorf("the guest's %s holds %q", name, got)
		}
	}
}

func TestAnOpenFileThatTheGuestIgnoresBecomesLocal(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a"})
	g, owner := h.guest(nil), h.in("a.txt")
	f := g.open("a.txt", "a")
	g.awaitFile(g.opts.Root, "a.txt", "a")
	tree{".gitignore": "a.txt\n"}.in(g.opts.Root)
	owner.replace(0, 0, "host's ")
	g.Hears("your own ignore rules")
	var refusal error
	g.Until("an edit to be refused", func() bool {
		refusal = f.Replace(0, 0, "x")
		return refusal != nil
	})
	testkit.WantError(t, refusal, "local from now on")
	testkit.Check(g.quit())
	g.awaitFile(g.opts.Root, "a.txt", "a")
}

func TestURIsStayAsTheEditorSpeltThem(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"é #+.txt": "text", "b.txt": ""})
	g, link := h.guest(nil), filepath.Join(t.TempDir(), "link")
	testkit.Check(os.Symlink(g.opts.Root, link))
	f := testkit.Must(g.Open(editortest.URI(link)+"/%c3%a9%20%23%2b.txt", ""))
	f.Becomes("text")
	h.in("é #+.txt")
	g.Sees("owner", f.URI, span(0, 0, 0, 0))
	h.in("b.txt")
	g.Sees("owner", editortest.URI(link)+"/b.txt", span(0, 0, 0, 0))
}

func TestNoWriteFollowsALinkThatCameLater(t *testing.T) {
	t.Parallel()
	outside := tree{"a.txt": "outside"}.in(t.TempDir())
	g := newTestHost(t, tree{"dir/a.txt": "host's"}).guest(nil)
	f := g.open("dir/a.txt", "host's")
	g.awaitFile(g.opts.Root, "dir/a.txt", "host's")
	testkit.Check(os.RemoveAll(g.path("dir")))
	testkit.Check(os.Symlink(outside, g.path("dir")))
	f.Type(0, "x")
	g.Hears("a link has taken its place")
	testkit.Check(g.quit())
	g.awaitFile(outside, "a.txt", "outside")
}

func TestTheHostsOwnFilesAreNeverWritten(t *testing.T) {
	for name, c := range map[string]struct{ only, root, path string }{
		"the folder":       {"", "p", "sub/a.txt"},
		"through a link":   {"", "link", "sub/a.txt"},
		"a folder in it":   {"", "p/sub", "a.txt"},
		"one file":         {"sub/a.txt", "p/sub", "a.txt"},
		"one file, a link": {"sub/a.txt", "link/sub", "a.txt"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := tree{"p/sub/a.txt": "saved", "p/a.txt": "saved"}.in(t.TempDir())
			testkit.Check(os.Symlink("p", filepath.Join(dir, "link")))
			h := hosting(t, filepath.Join(dir, "p"), c.only)
			g := newGuest(t, h.options(filepath.Join(dir, c.root)))
			f := g.open(c.path, "saved")
			h.in(c.path).replace(0, 0, "un")
			f.Becomes("unsaved")
			testkit.Check(g.quit()) // which writes whatever is due
			if got := contents(g.path(c.path)); got != "saved" {
				t.Errorf("the host's file holds %q", got)
			}
		})
	}
}

func TestAFileThatAnotherProgramIsWritingIsLeftForLater(t *testing.T) {
	dirs, path := home.Dirs{StateDir: t.TempDir()}, filepath.Join(tree{"a": "saved by the editor"}.in(t.TempDir()), "a")
	update := func(d disk, text string) writeResult {
		return d.update(dirs, func(w io.Writer) error { return textfile.Format{}.Encode(w, buffer.New(text)) }, buffer.New(text), false)
	}
	w := update(disk{path: path, kept: buffer.New(""), permit: func() error { return nil }}, "saved by the")
	if !w.again || contents(path) != "saved by the editor" {
		t.Errorf("got %+v", w)
	}
	if same := update(w.disk, "saved by the editor"); same.wrote || same.again || same.err != nil {
		t.Errorf("for the same text, got %+v", same)
	}
	w = update(w.disk, "live")
	if contents(path) != "live" || contents(w.rescue) != "saved by the editor" {
		t.Errorf("for another text, got %+v", w)
	}
	if w = update(w.disk, "later"); contents(path) != "later" || w.rescue != "" {
		t.Errorf("over its own text, got %+v", w)
	}
	testkit.Check(os.Chmod(path, 0o444))
	if w = update(update(w.disk, "no").disk, "no"); w.err == nil || testkit.Must(os.Stat(path)).Mode() != fs.FileMode(0o444) {
		t.Errorf("over a read-only file, got %+v", w)
	}
}

func TestAKnockShowsItsFingerprints(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "host's"})
	opts := h.options(tree{"a.txt": "mine"}.in(t.TempDir()))
	opts.Client.Token = ""
	g := newGuest(t, opts)
	knock := func() client.Knock {
		_, err := g.Open(g.uri("a.txt"), "mine")
		g.Until("a knock", func() bool { h.owner.Poll(); return len(h.owner.Status().Knocks) > 0 })
		k := h.owner.Status().Knocks[0]
		if err == nil || !regexp.MustCompile(regexp.QuoteMeta(k.Fingerprint)+".*"+regexp.QuoteMeta(h.Invites().Fingerprint)).MatchString(err.Error()) {
			t.Fatal("the open got", err)
		}
		g.Hears(k.Fingerprint)
		return k
	}
	h.owner.Answer(knock().ID, client.Gone)
	g.Sees("knocking", "")
	refusal := strings.TrimPrefix(g.Cursor("tted: ").Name, "tted: ")
	g.cannotOpen("a.txt", refusal)
	g.Until("the knock to go", func() bool { h.owner.Poll(); return len(h.owner.Status().Knocks) == 0 })

	h.owner.Answer(knock().ID, client.Editor)
	g.Hears("you are in")
	g.awaitFile(g.opts.Root, "a.txt", "mine")
	g.open("a.txt", "").Becomes("host's")
	g.Sees("you are in", "")
}

func TestAFailedJoinIsTriedAgain(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a", "b.txt": "b"})
	h.proxy.Down(true)
	g := h.guest(nil)
	g.cannotOpen("a.txt", h.proxy.Addr)
	h.proxy.Down(false)
	g.open("a.txt", "").Becomes("a")
}

func TestTheTimeoutBoundsAJoin(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a"})
	h.proxy.Stall(proxytest.ToGuest, true)
	opts := h.options(t.TempDir())
	opts.Timeout = 50 * time.Millisecond
	g := newGuest(t, opts)
	g.cannotOpen("a.txt", "--timeout")
	testkit.WantError(t, g.quit(), "--timeout")
}

func TestTheTimeoutStartsAfreshWhileAFileArrives(t *testing.T) {
	t.Parallel()
	noise := make([]byte, 1<<20)
	testkit.Must(rand.NewChaCha8([32]byte{}).Read(noise))
	text := base64.StdEncoding.EncodeToString(noise)
	for name, only := range map[string]string{"one file": "a.txt", "a folder": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := hosting(t, tree{"a.txt": text}.in(t.TempDir()), only)
			h.proxy.Throttle(proxytest.ToGuest, 300<<10)
			opts := h.options(t.TempDir())
			opts.Timeout = 2 * time.Second
			newGuest(t, opts).open("a.txt", text)
		})
	}
}

func TestAnOpenThatWaitsHoldsUpNoOtherFile(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a", "b.txt": "b"})
	g := h.guest(nil)
	f := g.open("a.txt", "a")
	h.proxy.Stall(proxytest.ToGuest, true)
	g.Send("open", map[string]any{"uri": g.uri("b.txt"), "content": "b"}, testkit.Check)
	f.Type(1, "1")
	g.Send("edit", map[string]any{"uri": g.uri("b.txt"), "revision": 0, "delta": []any{map[string]any{"range": span(0, 1, 0, 1), "replacement": "2"}}}, testkit.Check)
	h.proxy.Stall(proxytest.ToGuest, false)
	g.awaitFile(h.dir, "a.txt", "a1")
	g.awaitFile(h.dir, "b.txt", "b2")
}
