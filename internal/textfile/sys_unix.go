//go:build linux || darwin

package textfile

import (
	"errors"
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

func details(info fs.FileInfo) sysInfo {
	st, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return sysInfo{}
	}
	return sysInfo{changeTime(st), st.Ino, uint64(st.Nlink), int(st.Uid), int(st.Gid)} //nolint:unconvert // Nlink's type varies
}

func writable(path string) bool { return !errors.Is(unix.Access(path, unix.W_OK), fs.ErrPermission) }
