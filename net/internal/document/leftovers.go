package document

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"tted/internal/home"
	"tted/internal/journal"
)

// Leftover is a file whose journal an earlier run did not put away.
type Leftover struct {
	Path string
	Work *Unsaved // what Open would offer, if anything
	// From is the path that the file had, if it was moved as that run ended, or since.
	From string
	// Refusal is why the Warden refuses the path, if it does.
	Refusal error
	// Transient reports that the run had the file open as part of a folder.
	Transient bool
}

// Leftovers finds the journals of the paths that belong to a project and that no running
// tted has, in the order of their paths. First it moves journals after their files. The
// project's files are below dir.
func Leftovers(opts Options, dir string, belongs func(path string) bool) (left []Leftover) {
	openings := readOpenings(opts.Dirs)
	moves := settleMoves(opts, openings, dir, belongs)
	for _, path := range slices.Sorted(maps.Keys(openings)) {
		if !belongs(path) {
			continue
		}
		c, err := newClaim(placeOf(opts.Dirs, path))
		if err != nil {
			continue
		}
		found := Leftover{Path: path, From: moves[path], Refusal: opts.Warden.Check(path), Transient: openings[path].Transient}
		if r, err := examine(c.Place, opts, true); err == nil && r.plan.offer {
			found.Work = new(r.work())
		}
		c.release()
		left = append(left, found)
	}
	return left
}

// readOpenings returns the first record of each named file's journal, by the file's path.
func readOpenings(dirs home.Dirs) map[string]opening {
	dir := dirs.State("journal")
	names, _ := fs.Glob(os.DirFS(dir), "*.journal")
	openings := map[string]opening{}
	for _, name := range names {
		var o opening
		_ = journal.Replay(filepath.Join(dir, name), func(r journal.Record) error {
			return errors.Join(r.Decode(&o), errors.New("the first record is enough"))
		})
		path, _ := strconv.Unquote(o.Path)
		if filepath.Base(placeOf(dirs, path).Journal()) == name {
			openings[path] = o
		}
	}
	return openings
}

// Rescue ends the journal of a path that can no longer be opened. If the journal has
// unsaved work, that goes to a rescue file, whose path is returned.
func Rescue(dirs home.Dirs, path string) (rescued string, err error) {
	place := placeOf(dirs, path)
	if !place.hasJournal() {
		return "", nil
	}
	c, err := newClaim(place)
	if err != nil {
		return "", err
	}
	defer c.release()
	old, damage := replay(c.Journal())
	if old.text == nil {
		return "", damage
	}
	if old.hasWork() || damage != nil {
		rescued, err = dirs.Rescue(c.name(), old.format, old.text)
		if err != nil {
			return "", err
		}
	}
	if damage != nil {
		_, err = journal.SetAside(c.Journal())
		return rescued, err
	}
	return rescued, os.Remove(c.Journal())
}

// Sweep removes the idle journals that nobody can resume from any more, and the
// unfinished ones that a kill left as long ago. A host calls it once.
func Sweep(dirs home.Dirs) {
	dir := dirs.State("journal")
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		expires := strings.HasSuffix(path, ".idle") || strings.Contains(entry.Name(), ".journal.new")
		if expires && time.Since(modTime(path)) > MaxAway {
			_ = os.Remove(path)
		}
	}
}
