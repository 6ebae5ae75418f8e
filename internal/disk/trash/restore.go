package trash

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"tted/internal/disk/textfile"
)

// ErrInTheWay means that a restore would overwrite something.
var ErrInTheWay = errors.New("another file is in its place; move or delete that one first")

// Restore puts a deletion's items back with their modes, and drops it from the trash. It
// overwrites nothing, and follows no link. Its errors name no path.
func (t *Trash) Restore(root *os.Root, record Record) error {
	for dir := filepath.Dir(record.Items[0].Path); dir != "."; dir = filepath.Dir(dir) {
		if info, err := root.Lstat(dir); err == nil && !info.IsDir() {
			return ErrInTheWay
		}
	}
	for _, item := range record.Items {
		if info, err := root.Lstat(item.Path); err == nil && (!info.IsDir() || !item.Mode.IsDir()) {
			return ErrInTheWay
		}
	}
	err := t.putBack(root, record.ID, record.Items)
	if errors.Is(err, fs.ErrExist) {
		return ErrInTheWay
	}
	if err != nil {
		return textfile.Cause(err)
	}
	t.drop(record.ID)
	return nil
}

// putBack creates items. If one fails, it removes those that it has created.
func (t *Trash) putBack(root *os.Root, id string, items []Item) error {
	var created []Item
	for _, item := range items {
		if info, err := root.Lstat(item.Path); err == nil && info.IsDir() && item.Mode.IsDir() {
			continue
		}
		if err := t.create(root, id, item); err != nil {
			for _, done := range slices.Backward(created) {
				_ = root.Remove(done.Path)
			}
			return err
		}
		created = append(created, item)
	}
	// A folder gets its mode last, as that may forbid writing in it.
	for _, item := range slices.Backward(created) {
		if item.Mode.IsDir() {
			_ = root.Chmod(item.Path, item.Mode) // Some file systems have no modes.
		}
	}
	return nil
}

func (t *Trash) create(root *os.Root, id string, item Item) error {
	path := filepath.FromSlash(item.Path)
	if err := root.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	switch item.Mode.Type() {
	case fs.ModeDir:
		return root.Mkdir(path, 0o700)
	case fs.ModeSymlink:
		return root.Symlink(item.Link, path)
	}
	kept, err := os.Open(t.copyPath(id, item))
	if err != nil {
		return err
	}
	defer kept.Close()
	// The file gets its name only once it is whole. Until then it has the name of a save in
	// progress, which is never shared.
	temp := filepath.Join(filepath.Dir(path), ".tted-save-"+rand.Text())
	f, err := root.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, kept)
	_ = f.Chmod(item.Mode) // Some file systems have no modes.
	if err = cmp.Or(err, f.Sync(), f.Close()); err == nil {
		err = textfile.Move(root, temp, path)
	}
	if err != nil {
		_ = root.Remove(temp)
	}
	return err
}
