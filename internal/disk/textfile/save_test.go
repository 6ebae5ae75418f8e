//go:build linux || darwin

package textfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func saveOf(t *testing.T, path, text string) Save {
	return Save{Path: path, Expect: StampOf(path), Scratch: t.TempDir(), Write: func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}}
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Fatalf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestSaveKeepsModeOwnerAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", []byte("old text"), 0o600))
	if os.Geteuid() == 0 {
		must(t, os.Chown("file", 1234, 4321))
	}
	must(t, os.Chmod("file", 0o751))
	must(t, os.Symlink("file", "soft"))
	before, _ := os.Stat("file")
	for _, text := range []string{"renamed", "in place, longer", "short"} {
		stamp, err := saveOf(t, "soft", text).Do()
		must(t, err)
		now, _ := os.Stat("file")
		if was, is := details(before), details(now); now.Mode() != before.Mode() || is.uid != was.uid || is.gid != was.gid || stamp != StampOf("file") {
			t.Fatalf("mode %v, %+v", now.Mode(), is)
		}
		if text == "renamed" {
			must(t, os.Link("file", "hard"))
		}
		wantFile(t, "hard", text)
	}
	must(t, os.Symlink("new", "dangling"))
	_, err := saveOf(t, "dangling", "made").Do()
	must(t, err)
	wantFile(t, "new", "made")
}

func TestFailedSaveLeavesTheFileWhole(t *testing.T) {
	for _, linked := range []bool{false, true} {
		dir := t.TempDir()
		path := filepath.Join(dir, "file")
		must(t, os.WriteFile(path, []byte("old"), 0o644))
		if linked {
			must(t, os.Link(path, filepath.Join(t.TempDir(), "hard")))
		}
		full, stale := saveOf(t, path, ""), saveOf(t, path, "new")
		full.Write = func(w io.Writer) error { _, _ = w.Write([]byte("ne")); return syscall.ENOSPC }
		stale.Expect.size++
		for want, s := range map[error]Save{syscall.ENOSPC: full, ErrChanged: stale} {
			if _, err := s.Do(); !errors.Is(err, want) {
				t.Fatalf("got %v, want %v", err, want)
			}
		}
		must(t, os.Chmod(path, 0o444))
		s := saveOf(t, path, "new")
		if _, err := s.Do(); !errors.Is(err, ErrReadOnly) {
			t.Fatal(err)
		}
		wantFile(t, path, "old")
		if left, _ := os.ReadDir(dir); len(left) != 1 {
			t.Fatalf("left behind: %v", left)
		}
		s.Force = true
		_, err := s.Do()
		must(t, err)
		wantFile(t, path, "new")
	}
}

func TestReadRefusesWhatIsNoFile(t *testing.T) {
	dir := t.TempDir()
	must(t, syscall.Mkfifo(dir+"/fifo", 0o600))
	must(t, os.WriteFile(dir+"/huge", nil, 0o600))
	must(t, os.Truncate(dir+"/huge", MaxSize+1))
	for path, want := range map[string]string{dir: "directory", dir + "/fifo": "pipe", "/dev/null": "device", dir + "/huge": "limit", dir + "/huge/x": "not a directory"} {
		if _, err := Read(path, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestReadLargeFile(t *testing.T) {
	path, text := t.TempDir()+"/f", strings.Repeat("línea\n", 700_001)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	if f, err := Read(path, ""); err != nil || f.Text.String() != text {
		t.Fatal("the text differs: ", err)
	}
}

func TestSaveInARootNeverLeavesIt(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("project/sub", 0o755))
	must(t, os.Mkdir("outside", 0o755))
	must(t, os.WriteFile("project/sub/a", []byte("old"), 0o644))
	root, err := os.OpenRoot("project")
	must(t, err)
	defer root.Close()
	in := func(path, text string) Save {
		s := saveOf(t, filepath.Join("project", path), text)
		s.In, s.Path = root, path
		return s
	}
	for _, path := range []string{"sub/a", "new/deep/b"} {
		_, err = in(path, "new").Do()
		must(t, err)
		wantFile(t, "project/"+path, "new")
	}

	late := in("sub/c", "text")
	must(t, os.RemoveAll("project/sub"))
	must(t, os.Symlink("../outside", "project/sub"))
	if _, err := late.Do(); err == nil || StampOf("outside/c").Exists() {
		t.Errorf("a save went through a link that leads out: %v", err)
	}
}

func TestMoveReplacesNothingAndKeepsTheIdentity(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a", []byte("one"), 0o644))
	must(t, os.WriteFile("b", []byte("two"), 0o644))
	was := StampOf("a").Identity()
	if err := Move(Anywhere{}, "a", "b"); !errors.Is(err, os.ErrExist) {
		t.Errorf("moving over a file: %v", err)
	}
	must(t, Move(Anywhere{}, "a", "new/c"))
	wantFile(t, "b", "two")
	if StampOf("a").Exists() || StampOf("new/c").Identity() != was || StampOf("b").Identity() == was {
		t.Error("the file has not moved as itself")
	}
}
