//go:build !linux

package folder

import (
	"io"
	"io/fs"
	"os"
)

// dir is an open folder. Nothing that it opens is reached through a link.
type dir struct{ root *os.Root }

func openTop(root *os.Root) (dir, error) {
	top, err := root.OpenRoot(".")
	return dir{top}, err
}

func (d dir) close() { _ = d.root.Close() }

func (d dir) sub(name string) (dir, error) {
	want, err := d.root.Lstat(name)
	if err != nil {
		return dir{}, err
	}
	if !want.IsDir() {
		return dir{}, fs.ErrNotExist
	}
	sub, err := d.root.OpenRoot(name)
	if err != nil {
		return dir{}, err
	}
	if got, err := sub.Stat("."); err != nil || !os.SameFile(want, got) {
		_ = sub.Close()
		return dir{}, fs.ErrNotExist
	}
	return dir{sub}, nil
}

func (d dir) entries() ([]entry, error) {
	found, err := fs.ReadDir(d.root.FS(), ".")
	entries := make([]entry, len(found))
	for i, e := range found {
		entries[i] = entry{e.Name(), e.Type()}
	}
	return entries, err
}

// lookUp returns the kind of what has a name.
func (d dir) lookUp(name string) (fs.FileMode, error) {
	info, err := d.root.Lstat(name)
	if err != nil {
		return 0, err
	}
	return info.Mode().Type(), nil
}

// file opens a regular file, and takes anything else to be missing.
func (d dir) file(name string) (io.ReadCloser, error) {
	want, err := d.root.Lstat(name)
	if err != nil {
		return nil, err
	}
	if !want.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	f, err := d.root.Open(name)
	if err != nil {
		return nil, err
	}
	if got, err := f.Stat(); err != nil || !os.SameFile(want, got) {
		_ = f.Close()
		return nil, fs.ErrNotExist
	}
	return f, nil
}
