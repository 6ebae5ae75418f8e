package textfile

import (
	"errors"
	"io/fs"
	"path/filepath"
)

// Move renames a file and makes its new folders. If the new name is taken, it fails
// with fs.ErrExist. On Linux it is one step. Elsewhere a kill can leave the file with both names.
func Move(in FileSystem, from, to string) error {
	if err := in.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	defer syncDir(in, filepath.Dir(to))
	err := renameNoReplace(in, from, to)
	if !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	err = in.Link(from, to) // Unlike a rename, a link replaces nothing.
	if errors.Is(err, fs.ErrExist) {
		return err
	}
	if err != nil { // Not every file system has links.
		return in.Rename(from, to)
	}
	err = in.Remove(from)
	if err != nil {
		_ = in.Remove(to)
	}
	return err
}

// Identity is the part of a Stamp that a rename leaves as it is. A file that has
// the Identity of one that has gone is that file, moved. Journals store it.
type Identity struct {
	Inode    uint64 `cbor:"1,keyasint"`
	Size     int64  `cbor:"2,keyasint"`
	Modified int64  `cbor:"3,keyasint"`
}

// Identity is zero for a missing file, and on systems that number no files.
func (s Stamp) Identity() Identity {
	if s.inode == 0 {
		return Identity{}
	}
	return Identity{s.inode, s.size, s.modified}
}

// Size returns the file's length in bytes.
func (s Stamp) Size() int64 { return s.size }

// ChangedSince reports whether the file was written, created or renamed after a
// time, given in Unix nanoseconds.
func (s Stamp) ChangedSince(when int64) bool { return max(s.modified, s.changed) > when }
