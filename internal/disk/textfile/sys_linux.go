package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func changeTime(st *syscall.Stat_t) int64 { return st.Ctim.Nano() }

// BeingWritten reports whether some program is known to have the file open for
// writing.
func BeingWritten(path string) bool { return beingWritten(Anywhere{}, path) }

func beingWritten(in FileSystem, path string) bool {
	f, err := in.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return false
	}
	defer f.Close()
	return errors.Is(tryLease(f, unix.F_RDLCK), unix.EAGAIN) && leasesWork(f)
}

// renameWith is renameat2. Its error is errors.ErrUnsupported where the file system
// does not know the flags.
func renameWith(in FileSystem, from, to string, flags uint) error {
	fromDir, err := openIn(in, filepath.Dir(from))
	if err != nil {
		return err
	}
	defer fromDir.Close()
	toDir, err := openIn(in, filepath.Dir(to))
	if err != nil {
		return err
	}
	defer toDir.Close()
	err = unix.Renameat2(int(fromDir.Fd()), filepath.Base(from), int(toDir.Fd()), filepath.Base(to), flags)
	if errors.Is(err, unix.EINVAL) {
		return errors.ErrUnsupported
	}
	return err
}

func renameNoReplace(in FileSystem, from, to string) error {
	return renameWith(in, from, to, unix.RENAME_NOREPLACE)
}

// tryLease takes a lease and gives it back. Linux answers EAGAIN for F_RDLCK if
// the file is open for writing, and for F_WRLCK if it is open elsewhere at all.
// It grants either only to the file's owner, or to root.
func tryLease(f *os.File, kind int) error {
	if _, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, kind); err != nil {
		return err
	}
	_, _ = unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_UNLCK) // If this fails, the lease ends when f is closed.
	return nil
}

// awaitLease reports whether tryLease succeeds within the given time.
func awaitLease(f *os.File, kind int, patience time.Duration) bool {
	for start := time.Now(); ; time.Sleep(time.Millisecond) {
		if err := tryLease(f, kind); !errors.Is(err, unix.EAGAIN) || time.Since(start) > patience {
			return err == nil
		}
	}
}

// leasesWork reports whether leases can be trusted. Network file systems refuse them for reasons of
// their own.
func leasesWork(f *os.File) bool {
	var fs unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &fs) != nil {
		return false
	}
	kind := uint32(fs.Type)
	return kind != unix.NFS_SUPER_MAGIC && kind != unix.SMB2_SUPER_MAGIC && kind != unix.CIFS_SUPER_MAGIC
}

// cutUnit returns the size of the blocks that cut can take out of f, or 0.
func cutUnit(f *os.File) int64 {
	var fs unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &fs) != nil || fs.Type != unix.EXT4_SUPER_MAGIC && fs.Type != unix.XFS_SUPER_MAGIC {
		return 0
	}
	return int64(fs.Bsize) //nolint:unconvert // its type varies
}

// cut takes whole blocks out of the middle of f, in one step.
func cut(f *os.File, at, size int64) error {
	return unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_COLLAPSE_RANGE, at, size)
}
