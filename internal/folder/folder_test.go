package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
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

func opened(t testing.TB, dir string, private ...string) *Folder {
	f := testkit.Must(Open(dir, private...))
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func wantList(t *testing.T, f *Folder, want string) {
	t.Helper()
	if got, err := f.List(t.Context()); err != nil || !slices.Equal(got, strings.Fields(want)) {
		t.Errorf("listed %q, %v; want %s", got, err, want)
	}
}

func TestListIsSorted(t *testing.T) {
	f := opened(t, tree(t, "a/b", "a.b", "a0", "a-/c", "B", ".gitignore=*.o", "a/x.o", "link -> a/b"))
	wantList(t, f, ".gitignore B a-/c a.b a/b a0 link")
	if file, err := f.Resolve("link"); err != nil || file != (File{Path: "a/b", Abs: filepath.Join(f.Dir(), "a", "b")}) {
		t.Errorf("resolved %v, %v", file, err)
	}
}
