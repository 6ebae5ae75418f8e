package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"
)

// inPlace overwrites the file itself, with the new bytes ready beforehand and
// the old ones kept until it is done.
func (s Save) inPlace(old fs.FileInfo) (Stamp, error) {
	backup, err := s.stage(s.copyOld)
	if err != nil {
		return Stamp{}, err
	}
	fresh, err := s.stage(s.Write)
	if err != nil {
		discard(backup.file)
		return Stamp{}, err
	}
	defer discard(fresh.file)
	stamp, intact, err := s.overwrite(old, fresh, backup)
	if !intact {
		_ = backup.file.Close()
		return Stamp{}, fmt.Errorf("%s, and the old contents are in %s", Cause(err).Error(), backup.file.Name())
	}
	discard(backup.file)
	return stamp, err
}

func (s Save) copyOld(w io.Writer) error {
	f, err := openIn(s.In, s.Path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(w, f)
	if err == nil && stampOfOpen(f) != s.Expect {
		return ErrChanged
	}
	return err
}

// onlyGrew reports whether f is the expected version with lines appended, or a
// busy log could never be saved.
func (s Save) onlyGrew(f *os.File, backup staged) bool {
	last := []byte{'\n'}
	if backup.size > 0 {
		_, _ = backup.file.ReadAt(last, backup.size-1)
	}
	now := stampOfOpen(f)
	return now.inode == s.Expect.inode && now.size > backup.size && last[0] == '\n' && backup.starts(f)
}

// overwrite gives the file the fresh contents or, failing that, the backup's.
// If that fails too, the file is not intact.
func (s Save) overwrite(old fs.FileInfo, fresh, backup staged) (stamp Stamp, intact bool, err error) {
	unlockFolder := s.lockFolder()
	defer unlockFolder()
	hasWriter := beingWritten(s.In, s.Path)
	if !hasWriter && s.current() != s.Expect {
		return Stamp{}, true, ErrChanged
	}
	r, err := s.openRewriter(old.Mode())
	if err != nil {
		return Stamp{}, true, err
	}
	defer r.close()
	was := permissionsOf(r.file, old)
	lock(r.file) // This keeps out a save through another of the file's names.
	if !stampOfOpen(r.file).sameContents(s.Expect) && (!hasWriter || !s.onlyGrew(r.file, backup)) {
		return Stamp{}, true, ErrChanged
	}
	err = r.become(fresh)
	if err == nil {
		s.outdate(r.file, fresh)
	}
	intact = err == nil || errors.Is(err, ErrChanged) || r.become(backup) == nil
	was.restore(r.file)
	if err != nil {
		return Stamp{}, intact, err
	}
	stamp = stampOfOpen(r.file)
	if s.current().inode != stamp.inode { // Another program has put a new file there.
		return Stamp{}, true, ErrChanged
	}
	if stamp.size != fresh.size || !fresh.starts(r.file) {
		stamp.size = -1 // Another program has written too, so the stamp must match no version.
	}
	return stamp, true, nil
}

// openRewriter lifts a read-only mode, if forced, only while it opens the file.
func (s Save) openRewriter(mode fs.FileMode) (*rewriter, error) {
	if s.Force && !writable(s.In, s.Path) && s.In.Chmod(s.Path, mode|0o200) == nil {
		defer func() { _ = s.In.Chmod(s.Path, mode) }()
	}
	return newRewriter(s.In, s.Path, s.Expect.size)
}

// outdate makes sure that the file no longer has the old Stamp, as it can if its
// size is the same and its clock is coarse. FAT's ticks every two seconds.
func (s Save) outdate(f *os.File, fresh staged) {
	for try := 0; try < 250 && fresh.size > 0 && stampOfOpen(f).sameContents(s.Expect); try++ {
		time.Sleep(10 * time.Millisecond)
		_, _ = io.CopyN(io.NewOffsetWriter(f, 0), fresh.from(0), 1)
	}
}

func restoreMode(f *os.File, mode fs.FileMode) {
	if info, err := f.Stat(); err == nil && info.Mode() != mode {
		_ = f.Chmod(mode) // This fails unless the user owns the file.
	}
}

// staged is a version of the file, kept in the scratch folder.
type staged struct {
	file *os.File
	size int64
}

func (s Save) stage(write func(io.Writer) error) (staged, error) {
	if os.MkdirAll(s.Scratch, 0o700) != nil {
		s.Scratch = ""
	}
	f, err := os.CreateTemp(s.Scratch, "saving-*")
	if err != nil {
		return staged{}, err
	}
	err = write(f)
	if err == nil {
		err = f.Sync()
	}
	size, seekErr := f.Seek(0, io.SeekCurrent)
	err = cmp.Or(err, seekErr)
	if err != nil {
		discard(f)
	}
	return staged{f, size}, err
}

func discard(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

func (s staged) from(at int64) io.Reader { return io.NewSectionReader(s.file, at, s.size-at) }

// starts reports whether f starts with this version.
func (s staged) starts(f *os.File) bool {
	const step = 1 << 16
	ours, theirs := make([]byte, step), make([]byte, step)
	for at := int64(0); at < s.size; at += step {
		n := min(step, s.size-at)
		_, ourErr := s.file.ReadAt(ours[:n], at)
		_, theirErr := f.ReadAt(theirs[:n], at)
		if ourErr != nil || theirErr != nil || !bytes.Equal(ours[:n], theirs[:n]) {
			return false
		}
	}
	return true
}
