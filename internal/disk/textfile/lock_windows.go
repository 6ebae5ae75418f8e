package textfile

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// lockIsTaken tries to lock f, and reports whether someone else has. Locks here
// bar reading and writing, so it takes a byte far past the end of any file.
func lockIsTaken(f *os.File) bool {
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, 1, 0, &windows.Overlapped{OffsetHigh: 1 << 30})
	return errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}
