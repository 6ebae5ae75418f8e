package document

import (
	"errors"
	"os"
	"path/filepath"
	"time"

	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// Refusal is why a PathGuard keeps a document from its file for now.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// ErrFolderGone is a PathGuard's answer while the folder that it stands for is not at its path.
const ErrFolderGone Refusal = "the shared folder has been moved or deleted; put it back"

// ErrReplaced is a PathGuard's answer while a link has taken the place of a file, or of a folder above it.
const ErrReplaced Refusal = "its path now leads somewhere else"

// PathGuard stands between a document and the disk. Its paths are absolute, with
// links followed. Only Rename is called under the document's lock.
type PathGuard interface {
	// Check is asked before each look at a changed file, and before each save.
	// While its reason stays the same, so does its error.
	Check(path string) error
	// Read is textfile.Read, for a path that passes Check.
	Read(path, encoding string) (textfile.File, error)
	// Save carries out a save, in the same place that Read reads.
	Save(textfile.Save) (textfile.Stamp, error)
	// Reserve keeps other documents from a path that this one may move to, until
	// the move has failed or the Observer has heard of it.
	Reserve(path string) (release func(), err error)
	// Rename moves a file, and replaces none.
	Rename(from, to string) error
	// Destinations returns the files that another program may have moved a missing
	// one to, as they were at some time after since.
	Destinations(missing string, since time.Time) []Destination
	// Follow is asked before a document goes on at one of those.
	Follow(to string) error
	// Show returns a path as anyone may see it.
	Show(path string) string
}

// Destination is a file that a missing one may have become.
type Destination struct {
	Path  string
	Stamp textfile.Stamp
	// Shared reports that anyone may be told of the path.
	Shared bool
	// Doubtful reports that a move here may only be making way for a new copy.
	Doubtful bool
}

// OneFile is the PathGuard of a file that was opened by itself. The path had no links in
// it at that time, so any link there now leads to a file that nobody has named.
type OneFile struct{}

// Check refuses a path that has a link in it. It and the methods below make a PathGuard.
func (OneFile) Check(path string) error {
	if path == "" { // The text has no name yet.
		return nil
	}
	if now, _ := textfile.Resolve(path); now != path {
		return ErrReplaced
	}
	return nil
}

// Read checks the path afterwards too, as a link may come at any time.
func (w OneFile) Read(path, encoding string) (textfile.File, error) {
	if err := w.Check(path); err != nil {
		return textfile.File{}, err
	}
	file, err := textfile.Read(path, encoding)
	if err := w.Check(path); err != nil {
		return textfile.File{}, err
	}
	return file, err
}

// Save writes the file.
func (w OneFile) Save(s textfile.Save) (textfile.Stamp, error) {
	if err := w.Check(s.Path); err != nil {
		return textfile.Stamp{}, err
	}
	return s.Do()
}

// Show returns the file's name.
func (OneFile) Show(path string) string { return filepath.Base(path) }

// Reserve has no other documents to keep away.
func (OneFile) Reserve(string) (func(), error) { return func() {}, nil }

// Rename always fails.
func (OneFile) Rename(string, string) error { return errors.ErrUnsupported }

// Follow allows any path that passes Check.
func (w OneFile) Follow(to string) error { return w.Check(to) }

// Destinations returns the files that are Nearby.
func (OneFile) Destinations(missing string, _ time.Time) []Destination { return Nearby(missing) }

// Nearby returns the Destinations of a file that is in no shared folder: the paths
// that differ from it in the first name that is missing, and those that git tracks.
func Nearby(missing string) (found []Destination) {
	dir, below := filepath.Dir(missing), ""
	for child := missing; dir != child && !textfile.StampOf(dir).Exists(); child, dir = dir, filepath.Dir(dir) {
		below = filepath.Join(filepath.Base(child), below)
	}
	// A folder that moves inside a repository is being renamed. Any other may be a whole
	// project that is being put aside.
	tracked, doubtful := git.TrackedNear(missing), map[string]bool{}
	entries, _ := os.ReadDir(dir) // What could be read is of use.
	for _, entry := range entries {
		doubtful[filepath.Join(dir, entry.Name(), below)] = below != "" && tracked == nil
	}
	for _, path := range tracked {
		doubtful[path] = false
	}
	for path := range doubtful {
		if stamp := textfile.StampOf(path); stamp.Regular() {
			found = append(found, Destination{Path: path, Stamp: stamp, Doubtful: doubtful[path]})
		}
	}
	return found
}
