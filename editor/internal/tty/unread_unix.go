//go:build unix

package tty

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// hasUnread uses select, as macOS cannot poll a terminal.
func hasUnread(f *os.File) bool {
	fd := int(f.Fd())
	for fd >= 0 && fd < unix.FD_SETSIZE {
		var set unix.FdSet
		set.Set(fd)
		n, err := unix.Select(fd+1, &set, nil, nil, &unix.Timeval{})
		if !errors.Is(err, unix.EINTR) {
			return n > 0
		}
	}
	return false
}
