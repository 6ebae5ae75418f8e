package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"tted/internal/disk/textfile"
)

// ErrExists means that a rename would overwrite.
var ErrExists = errors.New("a file of that name exists; choose another name")

// Rename moves a shared file to a shared path, and makes that path's folders. It
// never overwrites. If the file is not on disk yet, it only checks that the new
// path is free. The caller sees to File.Rules.
func (f *Folder) Rename(from, to string) error {
	res := newResolver(f)
	source, err := res.resolve(from)
	if err != nil {
		return err
	}
	target, err := res.resolve(to)
	if err != nil {
		return err
	}
	root, err := f.OpenRoot()
	if err != nil {
		return err
	}
	defer root.Close()
	if _, err := root.Lstat(target.Path); err == nil {
		return ErrExists
	}
	if _, err := root.Lstat(source.Path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	defer f.Rescan()
	err = textfile.Move(root, filepath.FromSlash(source.Path), filepath.FromSlash(target.Path))
	switch {
	case errors.Is(err, fs.ErrExist):
		return ErrExists
	case err != nil:
		return fmt.Errorf("%w; check the folders and their permissions", textfile.Cause(err))
	}
	return nil
}

// Follow shares a named file under the path that another program has moved it to. The
// old path stays shared, as the owner named it.
// It refuses a path outside the folder, and a name that is kept for secrets, since
// nobody has named that path. A whole folder needs no such step.
func (f *Folder) Follow(to string) error {
	if !f.Some() {
		return nil
	}
	if !wellFormed(to) || !slices.Contains(*f.named.Load(), to) && isPrivate(to) {
		return ErrNotShared
	}
	for {
		was := f.named.Load()
		if slices.Contains(*was, to) {
			return nil
		}
		now := append(slices.Clone(*was), to)
		if f.named.CompareAndSwap(was, &now) {
			f.Rescan()
			return nil
		}
	}
}
