package e2e

import (
	"fmt"
	"os"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"

	"tted/internal/testkit"
)

// limitFileSize has a process's writes fail past a size, as on a full disk.
func limitFileSize(pid, size int) {
	var limit unix.Rlimit
	testkit.Check(unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = uint64(size)
	testkit.Check(unix.Prlimit(pid, unix.RLIMIT_FSIZE, &limit, nil))
}

// liftFileSizeLimit undoes limitFileSize.
func liftFileSizeLimit(pid int) {
	var limit unix.Rlimit
	testkit.Check(unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = limit.Max
	testkit.Check(unix.Prlimit(pid, unix.RLIMIT_FSIZE, &limit, nil))
}

// mountSmallDisks creates folders, and mounts a small tmpfs on each until the test ends.
// The mounts are in a new namespace, so only the calling goroutine and the processes that
// it starts see them. It fails without the privilege to mount.
func mountSmallDisks(t *testing.T, dirs ...string) error {
	// The thread is never unlocked, so it ends with the goroutine, and the namespace with it.
	runtime.LockOSThread()
	if err := unix.Unshare(unix.CLONE_NEWNS); err != nil {
		return fmt.Errorf("cannot create a mount namespace: %w", err)
	}
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return fmt.Errorf("cannot make the namespace's mounts private: %w", err)
	}
	for _, dir := range dirs {
		testkit.Check(os.MkdirAll(dir, 0o700))
		if err := unix.Mount("tmpfs", dir, "tmpfs", 0, fmt.Sprintf("size=%d,mode=700", smallDiskSize)); err != nil {
			return fmt.Errorf("cannot mount a tmpfs: %w", err)
		}
		t.Cleanup(func() { testkit.Check(unix.Unmount(dir, unix.MNT_DETACH)) })
	}
	return nil
}
