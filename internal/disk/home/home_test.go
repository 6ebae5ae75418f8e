package home

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/testkit"
)

func contents(path string) string { return string(testkit.Must(os.ReadFile(path))) }

func TestWritesArePrivateAndLeaveNothingElse(t *testing.T) {
	for name, write := range map[string]func(string, []byte) error{"WriteFile": WriteFile, "WriteNew": WriteNew} {
		dir := filepath.Join(t.TempDir(), "new")
		path := filepath.Join(dir, "key")
		testkit.Check(write(path, []byte("secret")))
		if entries := testkit.Must(os.ReadDir(dir)); len(entries) != 1 || contents(path) != "secret" {
			t.Errorf("%s left %v, and wrote %q", name, entries, contents(path))
		}
		for _, made := range []string{dir, path} {
			if mode := testkit.Must(os.Stat(made)).Mode(); mode&0o077 != 0 && runtime.GOOS != "windows" {
				t.Errorf("%s gave %s the mode %v", name, made, mode)
			}
		}
	}
}

func TestAnEmptyNewFileCountsAsMissing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "key")
	testkit.Check(WriteNew(path, nil))
	if _, err := ReadNew(path); !errors.Is(err, os.ErrNotExist) {
		t.Error("got", err)
	}
}

func TestRescuesStayInTheirFolderAndApart(t *testing.T) {
	dirs := Dirs{StateDir: t.TempDir()}
	rescued := map[string]string{}
	for i, name := range []string{"a.txt", "a.txt", "../../up", "\x1b[2J $(x)", strings.Repeat("é", 300)} {
		text := strconv.Itoa(i)
		rescued[text] = testkit.Must(dirs.Rescue(name, textfile.Format{}, buffer.New(text)))
	}
	for text, path := range rescued {
		if filepath.Dir(path) != dirs.State("rescue") || strings.ContainsAny(filepath.Base(path), "\x1b $") || contents(path) != text {
			t.Errorf("%q went to %q, which holds %q", text, path, contents(path))
		}
	}
}

func TestARescueFallsBackToTheTemporaryFolder(t *testing.T) {
	dirs, spare := Dirs{StateDir: t.TempDir()}, t.TempDir()
	testkit.Check(os.WriteFile(dirs.State("rescue"), nil, 0o600))
	t.Setenv("TMPDIR", spare)
	t.Setenv("TMP", spare)
	path := testkit.Must(dirs.Rescue("a.txt", textfile.Format{}, buffer.New("text")))
	if !strings.HasPrefix(path, spare) || contents(path) != "text" {
		t.Errorf("%s holds %q", path, contents(path))
	}
}

func TestALockHasOneHolder(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "lock")
	unlock := testkit.Must(Lock(path))
	if _, err := Lock(path); !errors.Is(err, ErrLocked) {
		t.Error("a second lock got", err)
	}
	unlock()
	testkit.Must(Lock(path))()
}

func TestWithLockLosesNoChange(t *testing.T) {
	path := filepath.Join(t.TempDir(), "list")
	testkit.Check(WriteNew(path, nil))
	var writers sync.WaitGroup
	for range 8 {
		writers.Go(func() {
			testkit.Check(WithLock(path, func() error { return WriteNew(path, []byte(contents(path)+"x")) }))
		})
	}
	writers.Wait()
	if got := contents(path); got != "xxxxxxxx" {
		t.Errorf("got %q", got)
	}
}
