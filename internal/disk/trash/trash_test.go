//go:build unix

package trash

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func rootWith(t *testing.T, paths ...string) *os.Root {
	root := testkit.Must(os.OpenRoot(t.TempDir()))
	t.Cleanup(func() { _ = root.Close() })
	for _, path := range paths {
		testkit.Check(root.MkdirAll(filepath.Dir(path), 0o755))
		testkit.Check(root.WriteFile(path, []byte(path), 0o644))
	}
	return root
}

func TestVersion1IsRestored(t *testing.T) {
	t.Parallel()
	trash, root := New(t.TempDir()), rootWith(t)
	testkit.Check(os.CopyFS(trash.dir, os.DirFS("testdata/v1")))
	record := trash.List()[0]
	testkit.Check(trash.Restore(root, record))
	got := fmt.Sprintln(record.By, record.Private, record.Files(), testkit.Must(root.Stat("src")).Mode(), testkit.Must(root.Stat("src/link")).Mode(), len(trash.List()))
	if got += string(testkit.Must(root.ReadFile("src/link"))); got != "ann true 2 drwxr-x--- -rwxr-xr-x 0\necho hello\n" {
		t.Errorf("got %q", got)
	}
}

func TestCopiesAreForTheOwnerAlone(t *testing.T) {
	t.Parallel()
	trash := New(filepath.Join(t.TempDir(), "deleted"))
	testkit.Must(trash.Remove(rootWith(t, "d/a"), Removal{Paths: []string{"d", "d/a"}}))
	testkit.Check(filepath.WalkDir(trash.dir, func(path string, entry fs.DirEntry, err error) error {
		if mode := testkit.Must(entry.Info()).Mode(); mode&0o077 != 0 {
			t.Errorf("%s has the mode %v", path, mode)
		}
		return err
	}))
}

func TestAFileThatCameLateStopsItsFoldersDeletion(t *testing.T) {
	t.Parallel()
	trash, root := New(t.TempDir()), rootWith(t, "d/a", "d/late")
	_, err := trash.Remove(root, Removal{Paths: []string{"d", "d/a"}})
	testkit.WantError(t, err, "another program is changing it")
	if got := fmt.Sprintf("%s %s %d", testkit.Must(root.ReadFile("d/a")), testkit.Must(root.ReadFile("d/late")), len(trash.List())); got != "d/a d/late 0" {
		t.Errorf("got %q", got)
	}
}

func TestTheOldestDeletionsMakeRoom(t *testing.T) {
	t.Parallel()
	trash, root := New(t.TempDir()), rootWith(t, "aa", "bb", "cc", "too-large")
	trash.maxBytes = 5
	for _, path := range []string{"aa", "bb", "cc"} {
		testkit.Must(trash.Remove(root, Removal{Paths: []string{path}}))
	}
	_, err := trash.Remove(root, Removal{Paths: []string{"too-large"}})
	testkit.WantError(t, err, "the most that can be kept")
	testkit.Must(root.Stat("too-large"))
	if kept := trash.List(); len(kept) != 2 || kept[1].Items[0].Path != "bb" {
		t.Errorf("the trash has %v", kept)
	}
}

func TestARestoreFollowsNoLink(t *testing.T) {
	t.Parallel()
	trash, root := New(t.TempDir()), rootWith(t, "d/a", "other/b")
	record := testkit.Must(trash.Remove(root, Removal{Paths: []string{"d/a"}}))
	testkit.Check(root.Remove("d"))
	testkit.Check(root.Symlink("other", "d"))
	testkit.WantError(t, trash.Restore(root, record), "in its place")
}
