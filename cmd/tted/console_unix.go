//go:build unix

package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// The controlling terminal.
const consoleIn, consoleOut = "/dev/tty", "/dev/tty"

// drained reports whether a pipe is empty, and has no writer left.
func drained(pipe *os.File) bool {
	fds := []unix.PollFd{{Fd: int32(pipe.Fd()), Events: unix.POLLIN}}
	_, err := unix.Poll(fds, 0)
	return err == nil && fds[0].Revents == unix.POLLHUP
}
