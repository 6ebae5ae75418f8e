package document

import (
	"errors"
	"path/filepath"

	"tted/internal/textfile"
)

// Warden stands between a document and the disk. Its paths are absolute, with
// links followed. It is called with no lock held.
type Warden interface {
	// Check is asked before each look at a changed file, and before each save.
	// While its reason stays the same, so does its error.
	Check(path string) error
	// Read is textfile.Read, for a path that passes Check.
	Read(path, encoding string) (textfile.File, error)
	// Reserve keeps other documents from a path that this one may move to, until
	// the move has failed or the Observer has heard of it.
	Reserve(path string) (release func(), err error)
	// Rename moves a file, and replaces none.
	Rename(from, to string) error
	// Show returns a path as anyone may see it.
	Show(path string) string
}

// anywhere is the Warden of a file that was opened by itself.
type anywhere struct{}

func (anywhere) Show(path string) string        { return filepath.Base(path) }
func (anywhere) Check(string) error             { return nil }
func (anywhere) Reserve(string) (func(), error) { return func() {}, nil }
func (anywhere) Rename(string, string) error    { return errors.ErrUnsupported }

func (anywhere) Read(path, encoding string) (textfile.File, error) {
	return textfile.Read(path, encoding)
}
