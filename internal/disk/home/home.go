// Package home owns the user's folders: where settings, keys, journals and
// rescued text go, readable by their owner alone.
package home

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/adrg/xdg"
	"github.com/gofrs/flock"

	"tted/buffer"
	"tted/internal/disk/textfile"
)

// Dirs names one user's folders. An empty field means the XDG default.
type Dirs struct{ ConfigDir, StateDir string }

// Config returns a path among the settings and keys.
func (d Dirs) Config(elem ...string) string {
	return filepath.Join(cmp.Or(d.ConfigDir, filepath.Join(xdg.ConfigHome, "tted")), filepath.Join(elem...))
}

// State returns a path among the journals and rescued text.
func (d Dirs) State(elem ...string) string {
	return filepath.Join(cmp.Or(d.StateDir, filepath.Join(xdg.StateHome, "tted")), filepath.Join(elem...))
}

// CreateTemp makes a private file, and its folders. See os.CreateTemp for the pattern.
func CreateTemp(dir, pattern string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	return os.CreateTemp(dir, pattern)
}

func create(dir, pattern string, write func(io.Writer) error) (string, error) {
	f, err := CreateTemp(dir, pattern)
	if err != nil {
		return "", err
	}
	if err := cmp.Or(write(f), f.Sync(), f.Close()); err != nil {
		_ = os.Remove(f.Name())
		return "", err
	}
	return f.Name(), nil
}

// WriteFile replaces a private file whole.
func WriteFile(path string, data []byte) error {
	temp, err := create(filepath.Dir(path), ".new-*", func(w io.Writer) error { _, err := w.Write(data); return err })
	if err != nil {
		return err
	}
	return textfile.RenameOver(temp, path)
}

// WriteNew is WriteFile for a file that was not there, and whose loss costs little. It
// does not wait for the disk, so after a power cut the file may be empty.
func WriteNew(path string, data []byte) error {
	f, err := CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	err = cmp.Or(err, f.Close())
	if err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return textfile.RenameOver(f.Name(), path)
}

// ReadNew reads what WriteNew wrote. It treats an empty file as missing.
func ReadNew(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err == nil && len(data) == 0 {
		err = os.ErrNotExist
	}
	return data, err
}

// Sync waits until files are on the disk, as far as they can be.
func Sync(paths ...string) {
	for _, path := range paths {
		if f, err := os.OpenFile(path, os.O_RDWR, 0); err == nil {
			_, _ = f.Sync(), f.Close()
		}
	}
}

// Rescue writes a text that would otherwise be lost to a new file, and returns its path. The name may
// come from a peer. If the state folder cannot take the file, it goes below the system's temporary
// folder, which is often on another disk.
func (d Dirs) Rescue(name string, format textfile.Format, text *buffer.Buffer) (string, error) {
	path, failure := rescueIn(d.State("rescue"), name, format, text)
	if failure == nil {
		return path, nil
	}
	spare, err := os.MkdirTemp("", "tted-")
	if err != nil {
		return "", failure
	}
	path, err = rescueIn(filepath.Join(spare, "rescue"), name, format, text)
	if err != nil {
		_ = os.RemoveAll(spare)
		return "", failure
	}
	return path, nil
}

func rescueIn(dir, name string, format textfile.Format, text *buffer.Buffer) (string, error) {
	safe := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' || r == '-' {
			return r
		}
		return '_'
	}, filepath.Base(name)))
	pattern := time.Now().Format("20060102-150405-*-") + string(safe[max(len(safe)-40, 0):])
	format = format.Holding(text)
	path, err := create(dir, pattern, func(w io.Writer) error { return format.Encode(w, text) })
	if err != nil {
		return "", fmt.Errorf("cannot write a rescue file: %w", err)
	}
	return path, nil
}

// ErrLocked means that a running program holds the lock.
var ErrLocked = errors.New("locked by another process")

// Lock takes the lock of the given name, which ends with the process at the
// latest. It does not wait.
func Lock(path string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	for range 10 {
		lock := flock.New(path, flock.SetPermissions(0o600))
		if ok, err := lock.TryLock(); !ok {
			return nil, cmp.Or(err, ErrLocked)
		}
		// The last holder removes the file, perhaps after we opened it.
		held, heldErr := lock.Stat()
		if named, err := os.Stat(path); cmp.Or(heldErr, err) == nil && os.SameFile(held, named) {
			return func() {
				_ = os.Remove(path)
				_ = lock.Unlock()
			}, nil
		}
		_ = lock.Unlock()
	}
	return nil, ErrLocked
}

// WithLock runs a short change to a file that other processes change too.
func WithLock(path string, change func() error) error {
	for deadline := time.Now().Add(5 * time.Second); ; time.Sleep(5 * time.Millisecond) {
		unlock, err := Lock(path + ".lock")
		if err == nil {
			defer unlock()
			return change()
		}
		if !errors.Is(err, ErrLocked) || time.Now().After(deadline) {
			return err
		}
	}
}
