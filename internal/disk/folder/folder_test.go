//go:build unix

package folder

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

// tree makes files in a fresh folder, under a fresh home. "a -> b" is a link, and "a=text" has that text.
func tree(t testing.TB, files ...string) string {
	t.Helper()
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CONFIG_HOME", "")
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	dir := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	put(dir, files...)
	return dir
}

func put(dir string, files ...string) {
	for _, file := range files {
		name, text, _ := strings.Cut(file, "=")
		name, target, isLink := strings.Cut(name, " -> ")
		name = filepath.Join(dir, name)
		testkit.Check(os.MkdirAll(filepath.Dir(name), 0o777))
		if isLink {
			testkit.Check(os.Symlink(target, name))
		} else {
			testkit.Check(os.WriteFile(name, []byte(text), 0o666))
		}
	}
}

func wantList(t *testing.T, f *Folder, want string) {
	t.Helper()
	if got, err := f.List(t.Context()); err != nil || !slices.Equal(got, strings.Fields(want)) {
		t.Errorf("listed %q, %v; want %s", got, err, want)
	}
}

func TestListIsSorted(t *testing.T) {
	f := testkit.Must(Open(tree(t, "a/b", "a.b", "a0", "a-/c", "B", ".gitignore=*.o", "a/x.o", "link -> a/b")))
	wantList(t, f, ".gitignore B a-/c a.b a/b a0 link")
	if file, err := f.Resolve("link"); err != nil || file != (File{Path: "a/b", Abs: filepath.Join(f.Dir(), "a", "b")}) {
		t.Errorf("resolved %v, %v", file, err)
	}
}

func TestRefusals(t *testing.T) {
	dir := tree(t, "outside", "in/a", "in/sub/b", "in/.git/config", "in/sub/.git/x", "in/.gitignore=hid*\nout/", "in/hidden", "in/out/x",
		"in/.env", "in/sub/id_rsa", "in/KEY.PEM", "in/state/journal", "in/.tted-save-1", "in/tab\tname",
		"in/up -> ../outside", "in/updir -> ..", "in/peek -> hidden", "in/gitdir -> .git", "in/outdir -> out", "in/hidlink -> a",
		"in/dangling -> nothing", "in/loop -> loop", "in/device -> /dev/null", "in/tofifo -> fifo", "in/chain -> peek", "in/out/back -> ../a")
	in := filepath.Join(dir, "in")
	testkit.Check(syscall.Mkfifo(filepath.Join(in, "fifo"), 0o666))
	_ = os.WriteFile(filepath.Join(in, "not\xffutf8"), nil, 0o666) // some file systems refuse it
	f := testkit.Must(Open(in, filepath.Join(in, "state")))
	wantList(t, f, ".gitignore a sub/b")
	for _, path := range []string{
		"", ".", "..", "../outside", "../nothing", "sub/../a", "/a", filepath.Join(in, "a"), "a/", "sub//b", "a\x00", "tab\tname", "not\xffutf8",
		".git", ".git/config", ".git/nothing", ".GIT/config", ".git./x", ".g\u200cit/x", "GIT~1/x", "sub/.git/x", "new/.git/x",
		"hidden", "hidden/x", "hid-nothing", "out/x", "out/nothing", ".env", "sub/.env", ".env.local", "sub/id_rsa", "id_ed25519", "KEY.PEM",
		"state/journal", "state/nothing", "STATE/x", ".tted-save-1", "up", "updir/outside", "updir/nothing", "updir/outside/x",
		"updir/in/a", "outdir/back",
		"peek", "chain", "gitdir/config", "gitdir/nothing", "outdir/x", "outdir/nothing", "hidlink", "dangling", "dangling/x", "loop", "loop/x",
		"device", "fifo", "tofifo", strings.Repeat("a/", MaxPath) + "a",
	} {
		if file, err := f.Resolve(path); err != ErrNotShared { //nolint:errorlint // nothing may be added to it
			t.Errorf("%q resolves to %v, %v", path, file, err)
		}
		if from, to := f.Rename(path, "new"), f.Rename("a", path); !errors.Is(from, ErrNotShared) || !errors.Is(to, ErrNotShared) {
			t.Errorf("renaming %q gives %v and %v", path, from, to)
		}
	}
}

func TestResolve(t *testing.T) {
	dir := tree(t, "a", "sub/b", "dirlink -> sub", "sub/top -> ..", "rules -> .gitignore", ".gitignore", "sub/.ttedignore -> ../mine", "mine=z")
	put(dir, "abs -> "+filepath.Join(dir, "a"))
	f := testkit.Must(Open(dir))
	wantList(t, f, ".gitignore a abs mine rules sub/.ttedignore sub/b")
	for path, want := range map[string]string{
		"a": "a", "./a": "a", "abs": "a", "sub/top/a": "a", "dirlink/b": "sub/b", "dirlink/new/c": "sub/new/c", "new/deep/c": "new/deep/c",
		"id_rsa.pub": "id_rsa.pub", ".env.example": ".env.example", "sub": errFolder.Error(), "a/b": errBelowOne.Error(),
		"rules": ".gitignore!", "new/.TTEDignore": "new/.TTEDignore!", "sub/.gitignore/x": "sub/.gitignore/x!", "mine": "mine!",
	} {
		file, err := f.Resolve(path)
		got := file.Path + map[bool]string{true: "!"}[file.Rules]
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestOwnRulesComeFirstAndAtOnce(t *testing.T) {
	dir := tree(t, ".gitignore=build/\n*.o", "build/a", "build/a.o", "build/.env", "test.pem", "live.pem", "notes", "sub/notes", ".git/x")
	f := testkit.Must(Open(dir))
	wantList(t, f, ".gitignore notes sub/notes")
	put(dir, ".ttedignore=notes\n!test.pem\n!build/\n!.git", "sub/.ttedignore=!notes")
	if _, err := f.Resolve("notes"); err == nil {
		t.Error("the new rule is not in force")
	}
	wantList(t, f, ".gitignore .ttedignore build/a sub/.ttedignore sub/notes test.pem")
}

func TestRulesThatCannotBeReadHideTheirFolder(t *testing.T) {
	dir := tree(t, "a", "sub/b", "sub/.ttedignore")
	testkit.Check(os.Truncate(filepath.Join(dir, "sub", ".ttedignore"), 17<<20))
	f := testkit.Must(Open(dir))
	if paths, err := f.List(t.Context()); !slices.Equal(paths, []string{"a"}) || err == nil || !strings.Contains(err.Error(), ".ttedignore") {
		t.Errorf("listed %q, %v", paths, err)
	}
	if _, err := f.Resolve("sub/b"); !errors.Is(err, ErrUndecided) || !strings.Contains(err.Error(), ".ttedignore") {
		t.Error(err)
	}
}

func TestListLimit(t *testing.T) {
	f := testkit.Must(Open(tree(t, "a", "b/c", "b/d")))
	f.maxPaths = 3
	wantList(t, f, "a b/c b/d")
	f.maxPaths = 2
	f.latest.Store(nil) // That list was made under the other limit.
	if paths, err := f.List(t.Context()); len(paths) != 2 || err == nil || !strings.Contains(err.Error(), "more than 2 files") {
		t.Errorf("listed %q, %v", paths, err)
	}
}

func TestRename(t *testing.T) {
	dir := tree(t, "a=one", "b=two")
	f := testkit.Must(Open(dir))
	for _, from := range []string{"a", "unsaved"} {
		if err := f.Rename(from, "b"); !errors.Is(err, ErrExists) {
			t.Errorf("%s over b: %v", from, err)
		}
	}
	testkit.Check(f.Rename("a", "new/deep/a"))
	testkit.Check(f.Rename("unsaved", "c"))
	wantList(t, f, "b new/deep/a")
	if got := string(testkit.Must(os.ReadFile(f.abs("new/deep/a")))) + string(testkit.Must(os.ReadFile(f.abs("b")))); got != "onetwo" {
		t.Error(got)
	}
}

func TestOpenSome(t *testing.T) {
	dir := tree(t, "p/x/.env", "p/x/other", "p/y/b", "link -> p/y/b")
	t.Chdir(dir)
	f := testkit.Must(OpenSome([]string{"link", "p/x/.env", "p/new/c", "p/y/b"}))
	if f.Dir() != filepath.Join(dir, "p") || !f.Some() || !slices.Equal(f.Named(), []string{"y/b", "x/.env", "new/c"}) {
		t.Errorf("%s, %q", f.Dir(), f.Named())
	}
	wantList(t, f, "new/c x/.env y/b")
	put(dir, "p/new/c -> ../x/other")
	for path, shared := range map[string]bool{"x/.env": true, "x/other": false, "x/nothing": false, "new/c": false} {
		if _, err := f.Resolve(path); (err == nil) != shared {
			t.Errorf("%s: %v", path, err)
		}
	}
	if _, err := OpenSome([]string{"link", "p"}); err == nil {
		t.Error("a folder was taken as a file")
	}
}

func TestFoldersThatDoNotOpen(t *testing.T) {
	dir := tree(t, ".git/hooks/x", "state/journals/x", "file")
	for _, name := range []string{".git/hooks", "state/journals", "file", "nothing"} {
		if _, err := Open(filepath.Join(dir, name), filepath.Join(dir, "state")); err == nil {
			t.Errorf("%s opened", name)
		}
	}
}

func TestTooWide(t *testing.T) {
	dir := tree(t, "users/me/project/a", "link -> users/me")
	t.Setenv("HOME", filepath.Join(dir, "link"))
	t.Chdir(dir)
	for path, want := range map[string]bool{"/": true, ".": true, "users": true, "users/me": true, "link": true, "link/project/..": true, "link/project": false} {
		if TooWide(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}
