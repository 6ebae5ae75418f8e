//go:build unix

package main

import (
	"errors"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// The controlling terminal.
const consoleIn, consoleOut = "/dev/tty", "/dev/tty"

// endOfInput is what ends a text that is typed on standard input.
const endOfInput = "Ctrl+D"

// acceptEscapes has nothing to do, as a terminal always does.
func acceptEscapes(*os.File) {}

// makeStandardInput has nothing to do, as Bubble Tea reads any terminal alike.
func makeStandardInput(*os.File) {}

// drained reports whether a pipe is empty, and has no writer left.
func drained(pipe *os.File) bool {
	fds := []unix.PollFd{{Fd: int32(pipe.Fd()), Events: unix.POLLIN}}
	_, err := unix.Poll(fds, 0)
	if err != nil || fds[0].Revents&unix.POLLHUP == 0 {
		return false
	}
	if runtime.GOOS == "darwin" { // It calls any pipe with no writer readable, but gives what is unread as the size.
		info, err := pipe.Stat()
		return err == nil && info.Size() == 0
	}
	return fds[0].Revents == unix.POLLHUP
}

// dropKeys discards what has been typed and not read. The terminal must be raw.
func dropKeys(terminal *os.File) {
	fd, keys := int(terminal.Fd()), make([]byte, 4096)
	for {
		var ready unix.FdSet // macOS cannot poll a terminal
		ready.Set(fd)
		n, err := unix.Select(fd+1, &ready, nil, nil, new(unix.Timeval))
		if errors.Is(err, unix.EINTR) {
			continue
		}
		if err != nil || n == 0 {
			return
		}
		if _, err := terminal.Read(keys); err != nil {
			return
		}
	}
}
