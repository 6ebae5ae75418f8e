package e2e

import (
	"golang.org/x/sys/unix"

	"tted/internal/testkit"
)

// limitFileSize has a process's writes fail past a size, as on a full disk.
func limitFileSize(pid, size int) {
	testkit.Check(unix.Prlimit(pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: uint64(size), Max: uint64(size)}, nil))
}
