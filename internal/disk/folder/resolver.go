package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

var (
	errFolder   = errors.New("it is a folder; name a file")
	errBelowOne = errors.New("a file is where one of its folders would be; choose another path")
)

// resolver applies the rules for one request. It reads each of them once, so it
// does not see a later change.
type resolver struct {
	*Folder
	seen     *stamps                // If it is set, it records the versions of what was read.
	onHidden func(path, why string) // It hears what a list leaves out, if it is set.

	mu     sync.Mutex
	scopes map[string]scope // These are the folders that paths were traced through, with their own rules.

	topRepo *git.Repo // This is the repository around the folder, once top has found it.

	// failure is why the files that git tracks are unknown, which leaves every refusal in doubt.
	failure atomic.Pointer[error]
}

func newResolver(f *Folder) *resolver { return &resolver{Folder: f, scopes: map[string]scope{}} }

// resolve requires both the path as it is spelt, and where it leads, to be shared.
func (res *resolver) resolve(path string) (File, error) {
	for strings.HasPrefix(path, "./") {
		path = path[2:]
	}
	if !wellFormed(path) {
		return File{}, ErrNotShared
	}
	if res.Some() {
		return res.resolveNamed(path)
	}
	res.mu.Lock()
	defer res.mu.Unlock()
	target := path
	found, err := res.trace(path)
	if err == nil && found.linked {
		target, found, err = res.follow(path)
	}
	if failure := res.failure.Load(); failure != nil && errors.Is(err, ErrNotShared) {
		return File{}, undecided(*failure)
	}
	if err != nil {
		return File{}, err
	}
	return File{target, res.abs(target), found.hostOnly || res.isControl(target) || namesControl(path) || namesControl(target)}, nil
}

func (res *resolver) resolveNamed(path string) (File, error) {
	if !slices.Contains(*res.named.Load(), path) {
		return File{}, ErrNotShared
	}
	if target, err := textfile.Resolve(res.abs(path)); err != nil || target != res.abs(path) { // A symbolic link has taken the file's place.
		return File{}, ErrNotShared
	}
	if info, err := os.Lstat(res.abs(path)); err == nil && !info.Mode().IsRegular() {
		return File{}, ErrNotShared
	}
	abs := res.abs(path)
	if res.hasGuests.Load() { // Nobody else needs the answer, and git takes time to give it.
		r, err := res.repos.Around(existingDir(abs))
		if err != nil {
			return File{}, undecided(err)
		}
		res.noteControls(r)
	}
	return File{path, abs, namesControl(path) || res.isControl(path) || inGitDir(filepath.Dir(abs))}, nil
}

// follow returns the shared path that one with links in it leads to. It may not go
// out and come back, which would tell of the names outside.
func (res *resolver) follow(path string) (string, traced, error) {
	for at := range len(path) {
		if path[at] != '/' {
			continue
		}
		dir, in := res.leadsTo(path[:at])
		if in && dir == "." {
			continue
		}
		if !in || !wellFormed(dir) {
			return "", traced{}, ErrNotShared
		}
		if _, err := res.trace(dir); errors.Is(err, ErrNotShared) || errors.Is(err, ErrUndecided) {
			return "", traced{}, err
		}
	}
	target, in := res.leadsTo(path)
	if !in || !wellFormed(target) {
		return "", traced{}, ErrNotShared
	}
	found, err := res.trace(target)
	if errors.Is(err, ErrUndecided) {
		return "", traced{}, err
	}
	if found.linked || err != nil {
		return "", traced{}, ErrNotShared
	}
	return target, found, nil
}

// leadsTo resolves the links in the part of a path that exists. One that dangles
// or loops leads nowhere.
func (res *resolver) leadsTo(path string) (string, bool) {
	abs, missing := res.abs(path), ""
	for abs != res.dir && !exists(abs) {
		abs, missing = filepath.Dir(abs), filepath.Join(filepath.Base(abs), missing)
	}
	abs, err := filepath.EvalSymlinks(abs)
	if err != nil {
		return "", false
	}
	return within(res.dir, filepath.Join(abs, missing))
}

// traced is what the names on a shared path have shown.
type traced struct {
	linked   bool // One of them is a link.
	hostOnly bool // Only the host may create or change the file.
}

// trace checks each name of a path as it is spelt. It looks up names, and lists no folder, so its cost
// does not grow with the folder.
func (res *resolver) trace(path string) (t traced, err error) {
	c := cursor{folder: res.Folder}
	defer c.close()
	at, known := res.scopes[""]
	if !known {
		if at, err = res.top(); err != nil {
			return t, undecided(err)
		}
	}
	var blocked error // This error is reported only for a path that would be shared.
	for onDisk := true; ; {
		name, _, more := strings.Cut(path[len(at.path):], "/")
		here := path[:len(at.path)+len(name)]
		var found lookup
		if onDisk {
			at, found, err = res.lookIn(&c, at, name)
			if err != nil {
				return t, undecided(err)
			}
		}
		inner, why := at.admit(here, more || found.kind.IsDir())
		if why == "" && more && !found.kind.IsDir() {
			_, asFile := at.admit(here, false)
			if found.kind == fs.ModeSymlink { // To git, a link is never a folder.
				why = asFile
			} else if asFile != "" { // Making this folder would tell a guest whether a hidden file has its name.
				t.hostOnly, found.exists = true, false
			}
		}
		t.linked = t.linked || found.kind == fs.ModeSymlink
		t.hostOnly = t.hostOnly || at.hasHead && slices.ContainsFunc(gitDirParts, func(part string) bool { return isNamed(name, part) })
		switch {
		case why != "" || found.alias || found.kind&^(fs.ModeDir|fs.ModeSymlink) != 0:
			return t, ErrNotShared
		case !more && found.kind.IsDir():
			return t, errFolder
		case !more:
			return t, blocked
		case found.exists && found.kind.IsRegular():
			blocked = errBelowOne
		}
		at, onDisk = inner, found.kind.IsDir()
	}
}

// lookIn looks up a name in a folder, and returns the scope with that folder's rules added.
func (res *resolver) lookIn(c *cursor, s scope, name string) (scope, lookup, error) {
	d, err := c.at(s.path)
	if err != nil {
		return s, lookup{}, err
	}
	if _, known := res.scopes[s.path]; !known {
		special, err := lookUpAll(d, ruleNames...)
		if err != nil {
			return s, lookup{}, err
		}
		inner, err := res.enter(s, d, special)
		if err != nil {
			return s, lookup{}, err
		}
		res.scopes[s.path] = inner
	}
	found, err := lookUp(d, name)
	return res.scopes[s.path], found, err
}

// read returns what is in a folder, and the scope with that folder's rules added.
func (res *resolver) read(c *cursor, s scope) (scope, []entry, error) {
	if res.seen != nil {
		res.seen.note(res.abs(s.path))
	}
	d, err := c.at(s.path)
	if err != nil {
		return s, nil, err
	}
	entries, err := d.entries()
	if err != nil {
		return s, nil, err
	}
	s, err = res.enter(s, d, entries)
	return s, entries, err
}
