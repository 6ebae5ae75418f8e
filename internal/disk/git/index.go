package git

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/folder/ignore"
	"tted/internal/disk/textfile"
)

// Index is the paths that a repository tracks, relative to its top and sorted. If the
// repository ignores case, ASCII letters are in lower case.
type Index []string

// Has reports whether a file or a submodule is tracked.
func (x Index) Has(path string) bool {
	_, found := slices.BinarySearch(x, path)
	return found
}

// HasBelow reports whether anything in a folder is tracked.
func (x Index) HasBelow(dir string) bool {
	dir += "/"
	at, _ := slices.BinarySearch(x, dir)
	return at < len(x) && strings.HasPrefix(x[at], dir)
}

// indexCache outlives a Repo, since the settings are asked for more often than the index changes.
type indexCache struct {
	mu    sync.Mutex
	stamp textfile.Stamp
	fold  bool
	paths Index
}

// IndexFile returns the file whose change outdates the Index.
func (r *Repo) IndexFile() string { return filepath.Join(r.Dir, "index") }

// Index asks git what is tracked. Where git refuses, nothing is. An error means that git
// could not be asked this time.
func (r *Repo) Index() (Index, error) {
	stamp := textfile.StampOf(r.IndexFile())
	if r.Dir == "" || r.Failure != nil || !stamp.Exists() {
		return nil, nil
	}
	c := r.indexes
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stamp == stamp && c.fold == r.Fold {
		return c.paths, nil
	}
	out, err := run(r.Top, "", "ls-files", "-z")
	if err != nil && !lasting(err) {
		return nil, err
	}
	if r.Fold {
		out = ignore.Lower(out)
	}
	c.stamp, c.fold = stamp, r.Fold
	c.paths = slices.Sorted(strings.FieldsFuncSeq(out, func(r rune) bool { return r == 0 }))
	return c.paths, nil
}
