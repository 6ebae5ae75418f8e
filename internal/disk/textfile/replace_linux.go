package textfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// replace renames a copy over the file, or returns errKeepFile if that might
// lose a link, a permission, or a program that has the file open.
func (s Save) replace(old fs.FileInfo) (Stamp, error) {
	if details(old).links > 1 {
		return Stamp{}, errKeepFile
	}
	file, err := s.In.OpenFile(s.Path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return Stamp{}, errKeepFile
	}
	defer file.Close()
	was := permissionsOf(file, old)
	if !was.known || !s.replaceable(file) {
		return Stamp{}, errKeepFile
	}
	stamp, err := s.renameOver(file, was)
	// These errors mean a folder that cannot be written, or a file that is itself a mount point.
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, unix.EROFS) || errors.Is(err, unix.EBUSY) {
		return Stamp{}, errKeepFile
	}
	return stamp, err
}

// replaceable reports whether no program needs the file to stay the same file.
func (s Save) replaceable(file *os.File) bool {
	if !leasesWork(file) || tryLease(file, unix.F_RDLCK) != nil {
		return false
	}
	if awaitLease(file, unix.F_WRLCK, 20*time.Millisecond) { // The wait lets a brief reader finish.
		return true
	}
	// A program that is running cannot be written in place. Another save must not
	// take this look for a program that is appending.
	defer s.lockFolder()()
	w, err := s.In.OpenFile(s.Path, os.O_WRONLY|unix.O_NONBLOCK, 0)
	if err == nil {
		_ = w.Close()
	}
	return errors.Is(err, unix.ETXTBSY)
}

func (s Save) renameOver(file *os.File, was permissions) (Stamp, error) {
	temp, err := s.newTemp(0o600)
	if err != nil {
		return Stamp{}, err
	}
	defer temp.discard()
	if err := s.Write(temp.File); err != nil {
		return Stamp{}, err
	}
	if !was.giveTo(temp.File) || !s.replaceable(file) {
		return Stamp{}, errKeepFile
	}
	stamp, err := s.install(temp, func(ours Stamp) error { return s.swap(file, temp.path, ours) })
	if err == nil {
		// An open that found the old file just before the swap can end after it.
		s.carryAppended(file, s.Expect.size)
	}
	return stamp, err
}

// swap exchanges the file and temp, and then looks at what it displaced. If a
// program that takes no lock got there since the check, it puts that back.
func (s Save) swap(file *os.File, temp string, ours Stamp) error {
	exchange := func() error { return renameWith(s.In, s.Path, temp, unix.RENAME_EXCHANGE) }
	err := exchange()
	if errors.Is(err, errors.ErrUnsupported) {
		return s.In.Rename(temp, s.Path)
	}
	if err != nil {
		return err
	}
	if tryLease(file, unix.F_RDLCK) == nil && stampIn(s.In, temp).sameContents(s.Expect) {
		return nil
	}
	if err := exchange(); err != nil {
		return err
	}
	// Our copy was the file for a moment, and may have been written as such.
	if stampIn(s.In, temp).inode != ours.inode {
		_ = s.In.Rename(temp, s.Path)
	} else if withdrawn, err := openIn(s.In, temp); err == nil {
		defer withdrawn.Close()
		s.carryAppended(withdrawn, ours.size)
	}
	return ErrChanged
}

// carryAppended adds to the file what was appended to one that has lost its name.
func (s Save) carryAppended(from *os.File, size int64) {
	awaitLease(from, unix.F_RDLCK, 200*time.Millisecond)
	late, _ := io.ReadAll(io.NewSectionReader(from, size, MaxSize))
	if len(late) == 0 {
		return
	}
	if to, err := s.In.OpenFile(s.Path, os.O_WRONLY|os.O_APPEND, 0); err == nil {
		_, _ = to.Write(late)
		_ = to.Close()
	}
}
