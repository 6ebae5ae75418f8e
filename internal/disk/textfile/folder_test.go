//go:build unix

package textfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/testkit"
)

func TestSaveCreatesFoldersWhereResolveSaid(t *testing.T) {
	for given, want := range map[string]string{
		"a/b/f":         "a/b/f",
		"a//b/./f":      "a/b/f",
		"a/../b/f":      "b/f",
		"link/a/b/f":    "real/deep/a/b/f",
		"link/../a/f":   "real/a/f",
		"dangling/a/f":  "real/new/a/f",
		"dangling-file": "real/new/f",
	} {
		root := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
		t.Chdir(root)
		testkit.Check(errors.Join(os.MkdirAll("real/deep", 0o700),
			os.Symlink("real/deep", "link"), os.Symlink("real/new", "dangling"), os.Symlink("dangling/f", "dangling-file")))
		before, lacked := testkit.Must(Resolve(given)), LacksFolder(given)
		_, err := Save{Path: given, Write: func(io.Writer) error { return nil }}.Do()
		after := testkit.Must(Resolve(given))
		if err != nil || before != filepath.Join(root, want) || after != before || !StampOf(want).Regular() || !lacked || LacksFolder(given) {
			t.Errorf("%s: %v; it was %s and is %s, want %s", given, err, before, after, want)
		}
	}
}

func TestFailedSaveLeavesNoFolder(t *testing.T) {
	root := t.TempDir()
	_, err := Save{Path: filepath.Join(root, "a", "b", "f"), Write: func(io.Writer) error { return io.ErrShortWrite }}.Do()
	if left := testkit.Must(os.ReadDir(root)); !errors.Is(err, io.ErrShortWrite) || len(left) > 0 {
		t.Errorf("got %v, and %v is left", err, left)
	}
}
