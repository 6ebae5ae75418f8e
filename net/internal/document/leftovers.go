package document

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"tted/internal/journal"
)

// Leftover is a file whose journal an earlier run did not put away.
type Leftover struct {
	Path string
	Work *Unsaved // what Open would offer, if anything
}

// Leftovers finds those that the Warden allows and no running tted has, in the
// order of their paths. It changes nothing.
func Leftovers(opts Options) (left []Leftover) {
	dir := opts.Dirs.State("journal")
	names, _ := fs.Glob(os.DirFS(dir), "*.journal")
	for _, name := range names {
		place := placeOf(opts.Dirs, pathIn(filepath.Join(dir, name)))
		if filepath.Base(place.Journal()) != name || opts.Warden.Check(place.path) != nil {
			continue
		}
		c, err := newClaim(place)
		if err != nil {
			continue
		}
		found := Leftover{Path: place.path}
		r, err := examine(place, opts, true)
		if err == nil && r.plan.offer {
			found.Work = new(r.work())
		}
		c.release()
		left = append(left, found)
	}
	slices.SortFunc(left, func(a, b Leftover) int { return strings.Compare(a.Path, b.Path) })
	return left
}

// pathIn returns the file that a journal is for, or nothing.
func pathIn(journalPath string) string {
	var o opening
	_ = journal.Replay(journalPath, func(r journal.Record) error {
		return errors.Join(r.Decode(&o), errors.New("the first record is enough"))
	})
	path, _ := strconv.Unquote(o.Path)
	return path
}
