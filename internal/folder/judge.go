package folder

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/folder/ignore"
)

var (
	errFolder   = errors.New("it is a folder; name a file")
	errBelowOne = errors.New("a file is where one of its folders would be; choose another path")
)

// judge applies the rules for one request. It reads each of them once, so it
// does not see a later change.
type judge struct {
	*Folder
	seen *stamps // what it has read, if that is wanted

	mu     sync.Mutex
	places map[string]*place
}

// place is a folder that a path was traced through.
type place struct {
	scope scope
	kinds map[string]fs.FileMode // nil if it is not a folder on disk
}

func newJudge(f *Folder) *judge { return &judge{Folder: f, places: map[string]*place{}} }

// resolve requires both the path as it is spelt, and where it leads, to be shared.
func (j *judge) resolve(path string) (File, error) {
	for strings.HasPrefix(path, "./") {
		path = path[2:]
	}
	if !wellFormed(path) {
		return File{}, ErrNotShared
	}
	if j.Some() {
		return j.resolveNamed(path)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	target := path
	linked, err := j.trace(path)
	if err == nil && linked {
		target, err = j.follow(path)
	}
	if err != nil {
		return File{}, err
	}
	_, holdsRules := j.ruleFiles.Load(ignore.Lower(target))
	return File{target, j.abs(target), holdsRules || namesRules(path) || namesRules(target)}, nil
}

func (j *judge) resolveNamed(path string) (File, error) {
	if !slices.Contains(j.named, path) {
		return File{}, ErrNotShared
	}
	if target, in := j.leadsTo(path); !in || target != path { // a link has taken its place
		return File{}, ErrNotShared
	}
	if info, err := j.root.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return File{}, ErrNotShared
	}
	return File{path, j.abs(path), namesRules(path)}, nil
}

// follow returns the shared path that one with links in it leads to. It may not go
// out and come back, which would tell of the names outside.
func (j *judge) follow(path string) (string, error) {
	for at := range len(path) {
		if path[at] != '/' {
			continue
		}
		dir, in := j.leadsTo(path[:at])
		if in && dir == "." {
			continue
		}
		if !in || !wellFormed(dir) {
			return "", ErrNotShared
		}
		if _, err := j.trace(dir); errors.Is(err, ErrNotShared) {
			return "", ErrNotShared
		}
	}
	target, in := j.leadsTo(path)
	if !in || !wellFormed(target) {
		return "", ErrNotShared
	}
	if linked, err := j.trace(target); linked || err != nil {
		return "", ErrNotShared
	}
	return target, nil
}

// leadsTo resolves the links in the part of a path that exists. One that dangles
// or loops leads nowhere.
func (j *judge) leadsTo(path string) (string, bool) {
	abs, missing := j.abs(path), ""
	for abs != j.dir && !exists(abs) {
		abs, missing = filepath.Dir(abs), filepath.Join(filepath.Base(abs), missing)
	}
	abs, err := filepath.EvalSymlinks(abs)
	if err != nil {
		return "", false
	}
	return within(j.dir, filepath.Join(abs, missing))
}

// trace judges each name of a path as it is spelt, and reports whether one is a link.
func (j *judge) trace(path string) (linked bool, err error) {
	c := cursor{folder: j.Folder}
	defer c.close()
	at := j.places[""]
	if at == nil {
		top, err := j.top()
		if err != nil {
			return false, ErrNotShared
		}
		if at, err = j.visit(&c, top, true); err != nil {
			return false, ErrNotShared
		}
	}
	var blocked error // told only of a path that would be shared
	for {
		name, _, more := strings.Cut(path[len(at.scope.path):], "/")
		here := path[:len(at.scope.path)+len(name)]
		kind, found := at.kinds[name]
		inner, ok := at.scope.admit(here, more || kind.IsDir())
		if ok && more && kind == fs.ModeSymlink { // to git, a link is never a folder
			_, ok = at.scope.admit(here, false)
		}
		if ok && !found && at.kinds != nil {
			// The file system may know it by another spelling, which the rules were not asked about.
			ok = !exists(j.abs(here))
		}
		linked = linked || kind == fs.ModeSymlink
		switch {
		case !ok || kind&^(fs.ModeDir|fs.ModeSymlink) != 0:
			return false, ErrNotShared
		case !more && kind.IsDir():
			return false, errFolder
		case !more:
			return linked, blocked
		case found && kind.IsRegular():
			blocked = errBelowOne
		}
		if at, err = j.visit(&c, inner, kind.IsDir()); err != nil {
			return false, ErrNotShared
		}
	}
}

func (j *judge) visit(c *cursor, s scope, onDisk bool) (*place, error) {
	if p := j.places[s.path]; p != nil {
		return p, nil
	}
	p := &place{scope: s}
	if onDisk {
		inner, entries, err := j.read(c, s)
		if err != nil {
			return nil, err
		}
		p.scope, p.kinds = inner, make(map[string]fs.FileMode, len(entries))
		for _, e := range entries {
			p.kinds[e.name] = e.kind
		}
	}
	j.places[s.path] = p
	return p, nil
}

// read returns what is in a folder, and the scope with that folder's rules added.
func (j *judge) read(c *cursor, s scope) (scope, []entry, error) {
	if j.seen != nil {
		j.seen.note(j.abs(s.path))
	}
	d, err := c.at(s.path)
	if err != nil {
		return s, nil, err
	}
	entries, err := d.entries()
	if err != nil {
		return s, nil, err
	}
	s, err = j.enter(s, d, entries)
	return s, entries, err
}
