package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte(text), 0o640))
	return path
}

func hold(t *testing.T, path string, flag int) *os.File {
	f, err := os.OpenFile(path, flag, 0)
	must(t, err)
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func mustSave(t *testing.T, path, text string) Stamp {
	t.Helper()
	stamp, err := saveOf(t, path, text).Do()
	must(t, err)
	wantFile(t, path, text)
	if stamp != StampOf(path) {
		t.Fatalf("the stamp is %+v, and the file's %+v", stamp, StampOf(path))
	}
	return stamp
}

func wantAlone(t *testing.T, path string) {
	t.Helper()
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Fatalf("left behind: %v", left)
	}
}

func TestAProgramThatHoldsTheFileStillHasIt(t *testing.T) {
	for _, flag := range []int{os.O_RDONLY, os.O_RDWR, os.O_RDWR | os.O_APPEND} {
		path := fileWith(t, "old\n")
		held := hold(t, path, flag)
		for _, text := range []string{strings.Repeat("long\n", 3000), strings.Repeat("less\n", 1000), "", "new\n", "now\n"} {
			mustSave(t, path, text)
			if got, _ := io.ReadAll(io.NewSectionReader(held, 0, MaxSize)); string(got) != text {
				t.Fatalf("flag %#x: the holder reads %d bytes, want %d", flag, len(got), len(text))
			}
		}
		if BeingWritten(path) != (flag != os.O_RDONLY) {
			t.Errorf("flag %#x: BeingWritten is wrong", flag)
		}
		must(t, held.Close())
		if before := StampOf(path); mustSave(t, path, "free\n").inode == before.inode {
			t.Error("a file that nobody holds was written in place")
		}
	}
}

func TestAProgramThatOpensTheFileDuringASaveStillHasIt(t *testing.T) {
	path := fileWith(t, "old\n")
	s := saveOf(t, path, "new\n")
	write, open := s.Write, sync.OnceValue(func() *os.File { return hold(t, path, os.O_WRONLY|os.O_APPEND) })
	s.Write = func(w io.Writer) error { open(); return write(w) }
	_, err := s.Do()
	must(t, err)
	_, err = open().WriteString("more\n")
	must(t, err)
	wantFile(t, path, "new\nmore\n")
}

func TestALogThatGrowsDuringASaveIsSavedAndShowsAsChanged(t *testing.T) {
	path := fileWith(t, "a long first line\n")
	log := hold(t, path, os.O_WRONLY|os.O_APPEND)
	s := saveOf(t, path, "short\n")
	write := s.Write
	s.Write = func(w io.Writer) error { _, err := log.WriteString("more\n"); return errors.Join(err, write(w)) }
	stamp, err := s.Do()
	must(t, err)
	wantFile(t, path, "short\nmore\n")
	if stamp == StampOf(path) {
		t.Error("the stamp covers another program's bytes")
	}
}

func TestBytesAppendedDuringARewriteFollowIt(t *testing.T) {
	for _, text := range []string{"", "a\n", "same\n", strings.Repeat("long\n", 500_000)} {
		path := fileWith(t, "1234\n")
		next, err := saveOf(t, path, "").stage(saveOf(t, path, text).Write)
		must(t, err)
		r, err := newRewriter(Anywhere{}, path, 5)
		must(t, err)
		_, err = hold(t, path, os.O_WRONLY|os.O_APPEND).WriteString("theirs\n")
		must(t, err)
		must(t, r.become(next))
		r.close()
		discard(next.file)
		wantFile(t, path, text+"theirs\n")
	}
}

func TestASwapPutsBackWhatAnotherProgramWrote(t *testing.T) {
	for name, write := range map[string]func(path string) error{
		"in place":  func(path string) error { return os.WriteFile(path, []byte("theirs"), 0) },
		"by rename": func(path string) error { return os.Rename(fileWith(t, "theirs"), path) },
	} {
		path, temp := fileWith(t, "old"), fileWith(t, "ours")
		s, file := saveOf(t, path, ""), hold(t, path, os.O_RDONLY)
		must(t, write(path))
		s.In = Anywhere{}
		if err := s.swap(file, temp, StampOf(temp)); !errors.Is(err, ErrChanged) {
			t.Errorf("%s: %v", name, err)
		}
		wantFile(t, path, "theirs")
	}
}

func TestOfSavesAtOneMomentEachKeepsItsTextOrIsRefused(t *testing.T) {
	const savers, each = 4, 10
	for _, way := range []string{"new", "renamed", "in place"} {
		path, scratch := fileWith(t, ""), t.TempDir()
		switch way {
		case "new":
			must(t, os.Remove(path))
		case "in place":
			hold(t, path, os.O_RDONLY)
		}
		var wg sync.WaitGroup
		for saver := range savers {
			wg.Go(func() {
				for n := 0; n < each; {
					unlock := Save{In: Anywhere{}, Path: path}.lockFolder() // to read no half of a save
					stamp := StampOf(path)
					old, _ := os.ReadFile(path)
					unlock()
					text := fmt.Sprintf("%s%d.%d\n", old, saver, n)
					got, err := Save{Path: path, Expect: stamp, Scratch: scratch, Write: func(w io.Writer) error {
						_, err := io.WriteString(w, text)
						return err
					}}.Do()
					if errors.Is(err, ErrChanged) {
						continue
					}
					if err != nil || got.size != int64(len(text)) {
						t.Errorf("%s: %+v, %v", way, got, err)
						return
					}
					n++
				}
			})
		}
		wg.Wait()
		if size := StampOf(path).size; size != 4*savers*each {
			t.Errorf("%s: %d of %d lines are there", way, size/4, savers*each)
		}
		wantAlone(t, path)
	}
}

func TestASaveClearsWhatACrashLeftButNotALiveCopy(t *testing.T) {
	path := fileWith(t, "old")
	live, err := Save{In: Anywhere{}, Path: path}.newTemp(0o600)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), tempPrefix(path)), []byte("ha"), 0o600))
	mustSave(t, path, "new")
	wantFile(t, live.Name(), "")
	must(t, live.Close())
	mustSave(t, path, "newer")
	wantAlone(t, path)
}

// accessList is rw for the owner and for one more user, in the kernel's layout.
func accessList(user byte) []byte {
	const none = "\xff\xff\xff\xff"
	return []byte("\x02\x00\x00\x00" + "\x01\x00\x06\x00" + none + "\x02\x00\x06\x00" + string([]byte{user, 0, 0, 0}) +
		"\x04\x00\x00\x00" + none + "\x10\x00\x06\x00" + none + "\x20\x00\x00\x00" + none)
}

func TestEitherWayOfSavingKeepsEveryPermission(t *testing.T) {
	for _, own := range []bool{false, true} {
		path := fileWith(t, "old")
		if err := unix.Setxattr(filepath.Dir(path), "system.posix_acl_default", accessList(7), 0); err != nil {
			t.Skip("no access lists here: ", err)
		}
		if own {
			must(t, unix.Setxattr(path, "system.posix_acl_access", accessList(8), 0))
			_ = unix.Setxattr(path, "user.empty", nil, 0) // which tmpfs may lack
		}
		must(t, os.Chmod(path, 0o750|os.ModeSetuid|os.ModeSetgid))
		current := func() permissions {
			info, err := os.Stat(path)
			must(t, err)
			file, err := os.Open(path)
			must(t, err)
			defer file.Close()
			return permissionsOf(file, info)
		}
		want := current()
		for _, inPlace := range []bool{false, true} {
			before := StampOf(path)
			after := mustSave(t, path, fmt.Sprint(inPlace))
			if got := current(); !reflect.DeepEqual(got, want) || (after.inode == before.inode) != inPlace {
				t.Errorf("in place %v: got %+v, want %+v", inPlace, got, want)
			}
			hold(t, path, os.O_RDONLY)
		}
	}
}

func TestSaveInAContainerKeepsAnUnmappedGroup(t *testing.T) {
	if path := os.Getenv("TTED_TEST_SAVE"); path != "" {
		mustSave(t, path, "new")
		return
	}
	if os.Geteuid() != 0 {
		t.Skip("it takes root to give a file away")
	}
	root := syscall.SysProcIDMap{Size: 1}
	for _, ids := range [][]syscall.SysProcIDMap{{root}, {root, {ContainerID: 1, HostID: 100_000, Size: 65536}}} {
		path := fileWith(t, "old")
		must(t, os.Chown(path, 0, 4321))
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "TTED_TEST_SAVE="+path)
		child.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER, UidMappings: ids, GidMappings: ids}
		out, err := child.CombinedOutput()
		if child.ProcessState == nil {
			t.Skip("no user namespaces here: ", err)
		}
		info, _ := os.Stat(path)
		if err != nil || details(info).gid != 4321 {
			t.Errorf("the group is %d: %v\n%s", details(info).gid, err, out)
		}
		wantFile(t, path, "new")
	}
}
