package document

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
)

// Leftover is a file whose journal an earlier run did not put away.
type Leftover struct {
	Path string
	Work *Unsaved // This is what Open would offer, if anything.
	// From is the path that the file had before its latest move, if it was moved during
	// that run or since. MovedAt is when, or now if the move has only just been settled.
	From    string
	MovedAt time.Time
	// Refusal is why the PathGuard refuses the path, if it does.
	Refusal error
	// Transient reports that the run had the file open as part of a folder.
	Transient bool
}

// Scope is the paths that one command is about. They are absolute.
type Scope struct {
	Dir   string
	Named []string // If it is nil, the scope is Dir and all below it.
}

// Holds goes by a path's spelling alone.
func (s Scope) Holds(path string) bool {
	if s.Named != nil {
		return slices.Contains(s.Named, path)
	}
	rel, err := filepath.Rel(s.Dir, path)
	return err == nil && filepath.IsLocal(rel)
}

// Moves returns where the missing ones among some named files have gone, as far as the
// journals of earlier runs know. It also moves any journal after a file that has come
// to one of those names.
func Moves(dirs home.Dirs, named []string) map[string]string {
	openings, moves := readOpenings(dirs), map[string]string{}
	settleMoves(Options{Dirs: dirs, PathGuard: OneFile{}}, openings, Scope{Named: named})
	for path, o := range openings {
		origin, _ := strconv.Unquote(o.Origin)
		_, hasOwn := openings[origin]
		if slices.Contains(named, origin) && !hasOwn && !textfile.StampOf(origin).Exists() {
			moves[origin] = path
		}
	}
	return moves
}

// Leftovers finds the journals in a scope that no running tted has, in the order of
// their paths. First it moves journals after their files.
func Leftovers(opts Options, scope Scope) (left []Leftover) {
	openings := readOpenings(opts.Dirs)
	moves := settleMoves(opts, openings, scope)
	paths := slices.DeleteFunc(slices.Sorted(maps.Keys(openings)), func(path string) bool { return !scope.Holds(path) })
	progress := opts.Progress
	for i, path := range paths {
		opts.Progress = progress.ForFile("reading the unsaved work", i, len(paths))
		c, err := newClaim(placeOf(opts.Dirs, path))
		if err != nil {
			continue
		}
		found := Leftover{Path: path, From: moves[path], Refusal: opts.PathGuard.Check(path), Transient: openings[path].Transient}
		found.MovedAt = time.Now()
		if found.From == "" {
			found.From, _ = strconv.Unquote(openings[path].From)
			found.MovedAt = time.Unix(0, openings[path].MovedAt)
		}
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
		_ = journal.DecodeFirst(filepath.Join(dir, name), &o) // A damaged one has no path, and is left out.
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
