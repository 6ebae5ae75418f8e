package trash

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
	"unicode/utf8"

	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
)

var (
	errTooLarge = fmt.Errorf("it is over %d GiB, which is the most that can be kept; use a shell for that", MaxBytes>>30)
	errSpecial  = errors.New("it holds a pipe, a socket, a device or a name that is not UTF-8; use a shell for that")
	errLink     = errors.New("it is or holds a link or a junction, which Windows may not let tted put back; use a shell for that")
	errChanged  = errors.New("another program is changing it; try again when that is done")
)

// Removal says what to delete.
type Removal struct {
	By      string
	Private bool
	// Paths has what was named, and then everything below it, with a folder before its contents.
	Paths []string
	// Unsaved writes the text that is kept in place of a path's file, which need not exist.
	Unsaved map[string]func(io.Writer) error
}

// Remove keeps copies, and deletes the originals once those are on the disk. If it fails, nothing
// is deleted. It never deletes what it has not copied. Its errors name no path.
func (t *Trash) Remove(root *os.Root, removal Removal) (Record, error) {
	now := time.Now()
	record := Record{
		ID:      now.UTC().Format("20060102-150405-") + rand.Text()[:8],
		Version: version, By: removal.By, At: now, Private: removal.Private,
	}
	originals, err := t.describe(root, removal, &record)
	if err != nil {
		return record, textfile.Cause(err)
	}
	if err := t.keep(root, removal, &record, originals); err != nil {
		t.drop(record.ID)
		return record, fmt.Errorf("the host cannot keep a copy (%w), so nothing was deleted", textfile.Cause(err))
	}
	for i, item := range slices.Backward(record.Items) {
		if err := removeOriginal(root, item.Path, originals[i]); err != nil {
			return record, t.rollBack(root, record, i+1, originals, err)
		}
	}
	t.Prune()
	return record, nil
}

// describe fills in a record's items, and returns what the disk has for each. That is nil for a
// file that was never saved.
func (t *Trash) describe(root *os.Root, removal Removal, record *Record) ([]fs.FileInfo, error) {
	originals := make([]fs.FileInfo, len(removal.Paths))
	for i, path := range removal.Paths {
		item := Item{Path: path, Mode: 0o644}
		info, err := root.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && removal.Unsaved[path] != nil:
			err = nil
		case err != nil:
		case info.Mode().IsRegular():
			item.Mode, item.Size = info.Mode(), info.Size()
		case info.IsDir():
			item.Mode = info.Mode()
		case info.Mode().Type() == fs.ModeSymlink && runtime.GOOS == "windows":
			err = errLink
		case info.Mode().Type() == fs.ModeSymlink:
			item.Mode = info.Mode()
			item.Link, err = root.Readlink(path)
		default:
			err = errSpecial
		}
		if err == nil && !utf8.ValidString(path+item.Link) {
			err = errSpecial
		}
		if err != nil {
			return nil, err
		}
		originals[i], record.Items = info, append(record.Items, item)
	}
	if record.size() > t.maxBytes {
		return nil, errTooLarge
	}
	return originals, nil
}

// keep writes the copies, and then the record.
func (t *Trash) keep(root *os.Root, removal Removal, record *Record, originals []fs.FileInfo) error {
	folders := map[string]bool{}
	for i, item := range record.Items {
		if !item.Mode.IsRegular() {
			continue
		}
		write := removal.Unsaved[item.Path]
		if write == nil {
			write = func(w io.Writer) error { return copyOriginal(w, root, item.Path, originals[i]) }
		}
		path := t.copyPath(record.ID, item)
		size, err := writeCopy(path, write)
		if err != nil {
			return err
		}
		record.Items[i].Size, folders[filepath.Dir(path)] = size, true
	}
	if record.size() > t.maxBytes {
		return errTooLarge
	}
	data, err := json.MarshalIndent(record, "", "  ")
	if err == nil {
		err = home.WriteFile(filepath.Join(t.dir, record.ID, recordName), append(data, '\n'))
	}
	folders[filepath.Join(t.dir, record.ID)], folders[t.dir] = true, true
	for folder := range folders {
		textfile.SyncDir(folder)
	}
	return err
}

func copyOriginal(w io.Writer, root *os.Root, path string, want fs.FileInfo) error {
	f, err := root.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || !isUnchanged(want, info) {
		return errChanged
	}
	_, err = io.CopyN(w, f, want.Size())
	return err
}

func writeCopy(path string, write func(io.Writer) error) (size int64, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return 0, err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return 0, err
	}
	err = write(f)
	size, seekErr := f.Seek(0, io.SeekCurrent)
	return size, cmp.Or(err, seekErr, f.Sync(), f.Close())
}

func isUnchanged(was, now fs.FileInfo) bool {
	return os.SameFile(was, now) && (was.IsDir() || was.Size() == now.Size() && was.ModTime().Equal(now.ModTime()))
}

// removeOriginal deletes a file that is as it was copied, or a folder that is empty.
func removeOriginal(root *os.Root, path string, was fs.FileInfo) error {
	now, err := root.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case was == nil || !isUnchanged(was, now):
		return errChanged
	}
	err = root.Remove(path)
	if errors.Is(err, fs.ErrExist) { // Something new has come into the folder.
		return errChanged
	}
	return err
}

// rollBack puts back the items from an index on, which a failed deletion has taken already.
func (t *Trash) rollBack(root *os.Root, record Record, from int, originals []fs.FileInfo, cause error) error {
	var taken []Item
	for i := from; i < len(record.Items); i++ {
		if originals[i] != nil {
			taken = append(taken, record.Items[i])
		}
	}
	if t.putBack(root, record.ID, taken) != nil {
		return fmt.Errorf("%w; only a part of it was deleted, and a copy of the whole is kept", textfile.Cause(cause))
	}
	t.drop(record.ID)
	return textfile.Cause(cause)
}
