//go:build linux || darwin

package textfile

import (
	"errors"
	"io/fs"
	"os"
	"strings"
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

// needsInPlace recognises a closed folder, an owner that we cannot give, and a
// file that is itself a mount point.
func needsInPlace(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EBUSY) || errors.Is(err, unix.EROFS)
}

// copyOwnership gives f the owner, mode and extended attributes (which hold
// access lists) of the file at path.
func copyOwnership(f *os.File, path string, old fs.FileInfo) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	if was, is := details(old), details(info); was.uid != is.uid || was.gid != is.gid {
		if err := f.Chown(was.uid, was.gid); err != nil {
			return err
		}
	}
	names, value := make([]byte, 1<<16), make([]byte, 1<<16)
	if n, err := unix.Listxattr(path, names); err == nil && n > 0 {
		for name := range strings.SplitSeq(string(names[:n-1]), "\x00") {
			if size, err := unix.Getxattr(path, name, value); err == nil {
				_ = unix.Fsetxattr(int(f.Fd()), name, value[:size], 0) // some are the system's to set
			}
		}
	}
	return f.Chmod(old.Mode())
}
