package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

var (
	// ErrReadOnly means that a save needs Force.
	ErrReadOnly = errors.New("the file is read-only")
	// ErrChanged means that the file is not the version that the save expected.
	ErrChanged = errors.New("the file changed on disk")
)

// ReadOnly reports whether a file exists that a save would need Force for.
func ReadOnly(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.Mode()&0o222 == 0 || !writable(path))
}

// Save describes one write of a file.
type Save struct {
	Path    string
	Expect  Stamp  // the version being replaced
	Force   bool   // overwrite a read-only file
	Scratch string // a private folder, for copies when the file must be written in place
	Write   func(io.Writer) error
}

// Do replaces the file's contents, or leaves them whole. It renames a finished
// copy over the file, unless that would break a hard link, change the owner or
// needs a folder that is closed to us.
func (s Save) Do() (Stamp, error) {
	path, err := Resolve(s.Path)
	if err != nil {
		return Stamp{}, err
	}
	s.Path = path
	old, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s.byRename(nil)
	}
	if err != nil {
		return Stamp{}, err
	}
	if err := checkRegular(old); err != nil {
		return Stamp{}, err
	}
	if !s.Force && ReadOnly(path) {
		return Stamp{}, ErrReadOnly
	}
	if details(old).links <= 1 {
		if stamp, err := s.byRename(old); !needsInPlace(err) {
			return stamp, err
		}
	}
	return s.inPlace(old)
}

func (s Save) byRename(old fs.FileInfo) (Stamp, error) {
	// The name is fixed, so that the next save clears what a crash left.
	dir, name := filepath.Split(s.Path)
	temp := filepath.Join(dir, fmt.Sprintf(".tted-save-%08x", crc32.ChecksumIEEE([]byte(name))))
	_ = os.Remove(temp)
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600
	}
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return Stamp{}, errors.New("its folder does not exist; make it first")
	}
	if err != nil {
		return Stamp{}, err
	}
	defer os.Remove(temp)
	defer f.Close()
	if err := s.Write(f); err != nil {
		return Stamp{}, err
	}
	if old != nil {
		if err := copyOwnership(f, s.Path, old); err != nil {
			return Stamp{}, err
		}
	}
	if err := cmp.Or(f.Sync(), f.Close()); err != nil {
		return Stamp{}, err
	}
	if StampOf(s.Path) != s.Expect {
		return Stamp{}, ErrChanged
	}
	if err := os.Rename(temp, s.Path); err != nil {
		return Stamp{}, err
	}
	stamp := StampOf(s.Path)
	SyncDir(dir)
	return stamp, nil
}

// SyncDir makes a rename in dir durable, where the system allows it.
func SyncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}

// inPlace overwrites the file itself, with the new bytes ready beforehand and
// the old ones kept until it is done.
func (s Save) inPlace(old fs.FileInfo) (Stamp, error) {
	fresh, size, err := s.stage(s.Write)
	if err != nil {
		return Stamp{}, err
	}
	defer discard(fresh)
	if StampOf(s.Path) != s.Expect {
		return Stamp{}, ErrChanged
	}
	if s.Force && !writable(s.Path) && os.Chmod(s.Path, old.Mode()|0o200) == nil {
		defer func() { _ = os.Chmod(s.Path, old.Mode()) }()
	}
	f, err := os.OpenFile(s.Path, os.O_RDWR, 0)
	if err != nil {
		return Stamp{}, err
	}
	defer f.Close()
	backup, oldSize, err := s.stage(func(w io.Writer) error { _, err := io.Copy(w, f); return err })
	if err != nil {
		return Stamp{}, err
	}
	if err = overwrite(f, fresh, oldSize, size); err != nil && overwrite(f, backup, oldSize, oldSize) != nil {
		_ = backup.Close()
		return Stamp{}, fmt.Errorf("%s, and the old contents are in %s", Cause(err).Error(), backup.Name())
	}
	discard(backup)
	return StampOf(s.Path), err
}

// overwrite writes the part past the old end first, so that a full disk shows
// before any old byte is touched.
func overwrite(f *os.File, from io.ReaderAt, oldSize, size int64) error {
	shared := min(oldSize, size)
	for _, part := range [][2]int64{{shared, size - shared}, {0, shared}} {
		if _, err := io.Copy(io.NewOffsetWriter(f, part[0]), io.NewSectionReader(from, part[0], part[1])); err != nil {
			return err
		}
	}
	return cmp.Or(f.Truncate(size), f.Sync())
}

func (s Save) stage(write func(io.Writer) error) (*os.File, int64, error) {
	if os.MkdirAll(s.Scratch, 0o700) != nil {
		s.Scratch = ""
	}
	f, err := os.CreateTemp(s.Scratch, "saving-*")
	if err != nil {
		return nil, 0, err
	}
	err = cmp.Or(write(f), f.Sync())
	size, seekErr := f.Seek(0, io.SeekCurrent)
	if err = cmp.Or(err, seekErr); err != nil {
		discard(f)
	}
	return f, size, err
}

func discard(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
