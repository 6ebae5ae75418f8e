package textfile

import (
	"io/fs"
	"os"
)

// FileSystem is what a path is looked up in. It is an *os.Root, out of which no
// path can lead, or Anywhere.
type FileSystem interface {
	Stat(name string) (fs.FileInfo, error)
	Lstat(name string) (fs.FileInfo, error)
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	MkdirAll(name string, perm fs.FileMode) error
	Chmod(name string, mode fs.FileMode) error
	Link(oldName, newName string) error
	Rename(oldName, newName string) error
	Remove(name string) error
}

// Anywhere is the FileSystem of the whole machine.
type Anywhere struct{}

// Stat is os.Stat.
func (Anywhere) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

// Lstat is os.Lstat.
func (Anywhere) Lstat(name string) (fs.FileInfo, error) { return os.Lstat(name) }

// OpenFile is os.OpenFile.
func (Anywhere) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}

// MkdirAll is os.MkdirAll.
func (Anywhere) MkdirAll(name string, perm fs.FileMode) error { return os.MkdirAll(name, perm) }

// Chmod is os.Chmod.
func (Anywhere) Chmod(name string, mode fs.FileMode) error { return os.Chmod(name, mode) }

// Link is os.Link.
func (Anywhere) Link(oldName, newName string) error { return os.Link(oldName, newName) }

// Rename is os.Rename.
func (Anywhere) Rename(oldName, newName string) error { return os.Rename(oldName, newName) }

// Remove is os.Remove.
func (Anywhere) Remove(name string) error { return os.Remove(name) }

func openIn(in FileSystem, name string) (*os.File, error) { return in.OpenFile(name, os.O_RDONLY, 0) }
