//go:build unix

package folder

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

func TestAFolderThatIsReplacedIsFollowed(t *testing.T) {
	dir := tree(t, "project/old")
	f := testkit.Must(Open(filepath.Join(dir, "project")))
	testkit.Check(os.Rename(f.Dir(), filepath.Join(dir, "moved")))
	for _, inItsPlace := range []string{"other", "project -> moved"} {
		put(dir, inItsPlace)
		if _, err := f.Resolve("old"); !errors.Is(err, ErrGone) {
			t.Errorf("with %s: %v", inItsPlace, err)
		}
	}
	testkit.Check(os.Remove(f.Dir()))
	put(dir, "project/new", "project/.gitignore=old")
	wantList(t, f, ".gitignore new")
	if _, err := f.Resolve("old"); !errors.Is(err, ErrNotShared) {
		t.Errorf("the new folder's rules are not in force: %v", err)
	}
}

func TestAFileThatIsBeingReplacedIsNeverRefused(t *testing.T) {
	dir := tree(t, "sub/a", "sub/.gitignore=*.o")
	named := testkit.Must(OpenSome([]string{filepath.Join(dir, "sub/a")}))
	var replacing sync.WaitGroup
	defer replacing.Wait()
	replacing.Go(func() {
		for range 300 {
			testkit.Check(os.RemoveAll(filepath.Join(dir, "sub")))
			put(dir, "sub/a", "sub/.gitignore=*.o")
		}
	})
	f := testkit.Must(Open(dir))
	for range 2000 {
		_, inFolder := f.Resolve("sub/a")
		_, byName := named.Resolve("a")
		if err := errors.Join(inFolder, byName); errors.Is(err, ErrNotShared) {
			t.Fatal(err)
		}
	}
}

func TestRunningOutOfDescriptorsIsNoVerdict(t *testing.T) {
	dir := tree(t, ".gitignore=*.o", "sub/a.o")
	testkit.Git(t, dir, "init")
	testkit.Git(t, dir, "add", "-f", "sub/a.o")
	var usual syscall.Rlimit
	testkit.Check(syscall.Getrlimit(syscall.RLIMIT_NOFILE, &usual))
	failures := 0
	for few := usual; failures < 64; failures++ {
		f := testkit.Must(Open(dir))
		few.Cur = 1 + uint64(failures)
		testkit.Check(syscall.Setrlimit(syscall.RLIMIT_NOFILE, &few))
		_, err := f.Resolve("sub/a.o")
		testkit.Check(syscall.Setrlimit(syscall.RLIMIT_NOFILE, &usual))
		if _, after := f.Resolve("sub/a.o"); after != nil || err != nil && !errors.Is(err, ErrUndecided) {
			t.Fatalf("with %d descriptors: %v, and afterwards %v", few.Cur, err, after)
		}
		if err == nil {
			break
		}
	}
	if failures == 0 || failures == 64 {
		t.Errorf("%d limits made it fail", failures)
	}
}
