//go:build linux || darwin

package textfile

import (
	"errors"
	"io/fs"
	"path/filepath"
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

func writable(in FileSystem, path string) bool {
	at := unix.AT_FDCWD
	if dir, err := openIn(in, filepath.Dir(path)); err == nil {
		defer dir.Close()
		at, path = int(dir.Fd()), filepath.Base(path)
	} else if in != (Anywhere{}) {
		return true // The save itself will fail, and say why.
	}
	return !errors.Is(unix.Faccessat(at, path, unix.W_OK, 0), fs.ErrPermission)
}
