package coauthors

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/service/changes"
	"tted/internal/service/changes/store"
	"tted/internal/testkit"
	"tted/internal/text/authors"
)

func TestFind(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	top := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	dirs := home.Dirs{ConfigDir: t.TempDir(), StateDir: t.TempDir()}
	git := func(args ...string) {
		cmd := exec.Command("git", append([]string{"-C", top, "-c", "user.name=a", "-c", "user.email=a@b"}, args...)...)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("git %v: %s", args, out)
		}
	}
	write := func(path, text string) { testkit.Check(home.WriteNew(filepath.Join(top, path), []byte(text))) }
	for _, path := range []string{"a", "b", "c", "d", "sub/e", "f"} {
		write(path, path+"\n")
	}
	git("init", "-q")
	git("add", ".")
	git("commit", "-qm", "first")
	git("worktree", "add", "-q", "linked")

	// edit replaces a file's whole text, as a host of the file's own folder would record it.
	edit := func(path, text string, who store.Identity) {
		dir := filepath.Dir(filepath.Join(top, path))
		s := store.Open[authors.Record](dirs, store.Project{ID: filepath.Base(dir), Dir: dir, Whole: true})
		old := buffer.New(strings.TrimPrefix(path, "linked/") + "\n")
		tracker := authors.New(old, old, authors.Record{})
		op := tracker.Text().Plan(2, buffer.Change{To: old.Len(), Text: text})
		testkit.Check(tracker.Apply(op, authors.ID(testkit.Must(s.Identify(who)).ID), time.Now()))
		testkit.Check(s.Put(filepath.Base(path), tracker.Record()))
		write(path, text)
	}
	edit("a", "by the host\n", store.Identity{Name: "host", Key: changes.OwnKey, Owner: true})
	edit("b", "in a second terminal\n", store.Identity{Name: "me", Key: changes.OwnKey})
	edit("c", "", store.Identity{Name: "bob"})
	edit("d", "committed\n", store.Identity{Name: "carol"})
	edit("sub/e", "below\n", store.Identity{Name: "me", Key: "another"})
	edit("f", "discarded\n", store.Identity{Name: "dan"})
	edit("linked/a", "elsewhere\n", store.Identity{Name: "eve"})
	git("commit", "-qm", "second", "d")
	git("checkout", "f")

	for message, want := range map[string]string{".git": "bob me", ".git/worktrees/linked": "eve", "sub": ""} {
		request := Request{Dirs: dirs, Message: filepath.Join(top, message, "COMMIT_EDITMSG"), WorkDir: t.TempDir(), Name: "me"}
		var names []string
		for _, a := range testkit.Must(Find(t.Context(), request)) {
			names = append(names, a.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("a message in %s gets %q, want %q", message, got, want)
		}
	}

	moved := filepath.Join(filepath.Dir(top), "moved")
	testkit.Check(os.Rename(top, moved))
	found := testkit.Must(Find(t.Context(), Request{Dirs: dirs, Message: filepath.Join(moved, ".git", "MERGE_MSG"), WorkDir: moved, Name: "me"}))
	if len(found) == 0 || found[0].Name != "bob" {
		t.Errorf("after a rename of the folder, got %v", found)
	}
}
