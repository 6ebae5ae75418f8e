//go:build unix

package textfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockIsTaken tries to lock f, and reports whether someone else has.
func lockIsTaken(f *os.File) bool {
	return errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK)
}
