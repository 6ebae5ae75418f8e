package textfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

// replace renames a copy over the file, or returns errKeepFile if that might
// lose a link, a permission, or a program that has the file open.
func (s Save) replace(old fs.FileInfo) (Stamp, error) {
	was := permissionsOf(s.Path, old)
	if details(old).links > 1 || !was.known {
		return Stamp{}, errKeepFile
	}
	file, err := os.OpenFile(s.Path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return Stamp{}, errKeepFile
	}
	defer file.Close()
	if !replaceable(file) {
		return Stamp{}, errKeepFile
	}
	stamp, err := s.renameOver(file, was)
	// These are a closed folder, and a file that is itself a mount point.
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EROFS) || errors.Is(err, unix.EBUSY) {
		return Stamp{}, errKeepFile
	}
	return stamp, err
}

// replaceable reports whether no program needs the file to stay the same file.
func replaceable(file *os.File) bool {
	if !leasesWork(file) || tryLease(file, unix.F_RDLCK) != nil {
		return false
	}
	if awaitLease(file, unix.F_WRLCK, 20*time.Millisecond) { // a passing reader does not count
		return true
	}
	// A program that is running cannot be written in place. Another save must not
	// take this look for a program that is appending.
	defer lockFolder(filepath.Dir(file.Name()))()
	w, err := os.OpenFile(file.Name(), os.O_WRONLY|unix.O_NONBLOCK, 0)
	if err == nil {
		_ = w.Close()
	}
	return errors.Is(err, unix.ETXTBSY)
}

func (s Save) renameOver(file *os.File, was permissions) (Stamp, error) {
	temp, err := newTemp(s.Path, 0o600)
	if err != nil {
		return Stamp{}, err
	}
	defer discard(temp)
	if err := s.Write(temp); err != nil {
		return Stamp{}, err
	}
	if !was.giveTo(temp) || !replaceable(file) {
		return Stamp{}, errKeepFile
	}
	stamp, err := s.install(temp, func(ours Stamp) error { return s.swap(file, temp.Name(), ours) })
	if err == nil {
		// An open that found the old file just before the swap can end after it.
		carryAppended(file, s.Expect.size, s.Path)
	}
	return stamp, err
}

// swap exchanges the file and temp, and then looks at what it displaced. If a
// program that takes no lock got there since the check, it puts that back.
func (s Save) swap(file *os.File, temp string, ours Stamp) error {
	exchange := func() error { return unix.Renameat2(unix.AT_FDCWD, s.Path, unix.AT_FDCWD, temp, unix.RENAME_EXCHANGE) }
	err := exchange()
	if errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOSYS) || errors.Is(err, unix.EOPNOTSUPP) {
		return os.Rename(temp, s.Path)
	}
	if err != nil {
		return err
	}
	if tryLease(file, unix.F_RDLCK) == nil && StampOf(temp).sameContents(s.Expect) {
		return nil
	}
	if err := exchange(); err != nil {
		return err
	}
	// Our copy was the file for a moment, and may have been written as such.
	if StampOf(temp).inode != ours.inode {
		_ = os.Rename(temp, s.Path)
	} else if withdrawn, err := os.Open(temp); err == nil {
		defer withdrawn.Close()
		carryAppended(withdrawn, ours.size, s.Path)
	}
	return ErrChanged
}

// carryAppended adds to path what was appended to a file that has lost that name.
func carryAppended(from *os.File, size int64, path string) {
	awaitLease(from, unix.F_RDLCK, 200*time.Millisecond)
	late, _ := io.ReadAll(io.NewSectionReader(from, size, MaxSize))
	if len(late) == 0 {
		return
	}
	if to, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0); err == nil {
		_, _ = to.Write(late)
		_ = to.Close()
	}
}
