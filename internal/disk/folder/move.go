package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/textfile"
)

var (
	// ErrHoldsHidden refuses a guest's change to a folder. It says no more than it must.
	ErrHoldsHidden = errors.New("not all of it is shared; ask the host")
	// ErrRules refuses a guest's change to a path for which File.Rules is set.
	ErrRules = errors.New("that could steer git or change what is shared, so only the host can do it")

	errIntoItself = errors.New("a folder cannot go inside itself")
	errExposes    = errors.New("that could share a file that is hidden now; change the ignore rules first, or use a shell")
	errHides      = errors.New("some of its files would not be shared there; choose another path")
	errNamedOnly  = errors.New("the host shares only some named files; it must share their folder for that")
)

// Permit returns why a guest may not move or delete these items, or nil.
func (all Inventory) Permit() error {
	switch {
	case all.HasHidden():
		return ErrHoldsHidden
	case all.HasRules():
		return ErrRules
	}
	return nil
}

// MakeFolder makes a shared folder, and any that are missing above it.
func (f *Folder) MakeFolder(path string, guest bool) error {
	if f.Some() {
		return errNamedOnly
	}
	res, c := newResolver(f), &cursor{folder: f}
	defer c.close()
	item, _, found, err := res.target(c, path, fs.ModeDir)
	switch {
	case guest && item.Rules:
		return ErrRules
	case err != nil:
		return err
	case found.exists:
		return ErrExists
	}
	return f.change(func(root *os.Root) error { return root.MkdirAll(filepath.FromSlash(path), 0o777) })
}

// change runs a change to the folder, and words its error without a path.
func (f *Folder) change(do func(*os.Root) error) error {
	root, err := f.OpenRoot()
	if err != nil {
		return err
	}
	defer root.Close()
	defer f.Rescan()
	err = do(root)
	switch {
	case errors.Is(err, fs.ErrExist):
		return ErrExists
	case err != nil:
		return fmt.Errorf("%w; check the folders and their permissions", textfile.Cause(err))
	}
	return nil
}

// Move is a move that the rules allow. It must be made at once, as the disk may change.
type Move struct {
	// Items is what moves, at its old paths. It is empty if the file is not on disk.
	Items Inventory

	folder   *Folder
	from, to string
	caseOnly bool // The file system takes the two paths for one.
}

// PlanMove checks the move of a shared file or folder. Every file must stay as shared, or as
// hidden, as it is. A source that is missing is judged as a file.
func (f *Folder) PlanMove(from, to string, guest bool) (Move, error) {
	m := Move{folder: f, from: from, to: to}
	res, c := newResolver(f), &cursor{folder: f}
	defer c.close()
	source, inSource, err := res.source(c, from)
	if err == nil {
		m.Items = Inventory{source}
	} else if !errors.Is(err, ErrMissing) {
		return m, err
	}
	var unlisted error
	if source.Kind.IsDir() {
		unlisted = res.gather(c, inSource, &m.Items)
	}
	if refusal := append(m.Items, source).Permit(); guest && refusal != nil {
		return m, refusal
	}
	if unlisted != nil {
		return m, unlisted
	}
	target, inTarget, found, err := res.target(c, to, source.Kind)
	m.caseOnly = found.alias && strings.EqualFold(from, to) && isSameFile(f.abs(from), f.abs(to))
	switch _, name := split(from); {
	case f.Some() && errors.Is(err, ErrNotShared):
		return m, errNamedOnly
	case guest && target.Rules:
		return m, ErrRules
	case err != nil:
		return m, err
	case found.alias && !m.caseOnly:
		return m, ErrNotShared
	case found.exists && !m.caseOnly:
		return m, ErrExists
	case Holds(from, to):
		return m, errIntoItself
	case m.Items != nil && (plain(name) == gitIgnore || plain(name) == ownIgnore):
		return m, errExposes
	case !source.Kind.IsDir():
		return m, nil
	}
	return m, res.compare(c, inSource, inTarget, guest)
}

func isSameFile(a, b string) bool {
	first, err := os.Lstat(a)
	if err != nil {
		return false
	}
	second, err := os.Lstat(b)
	return err == nil && os.SameFile(first, second)
}

// compare judges what is below a folder both where it is, and where it would be.
func (res *resolver) compare(c *cursor, source, target scope, guest bool) error {
	source, entries, err := res.read(c, source)
	if err != nil {
		return undecided(err)
	}
	d, err := c.at(source.path)
	if err == nil {
		target, err = res.enter(target, d, entries) // The folder's ignore files go with it.
	}
	if err != nil {
		return undecided(err)
	}
	for _, e := range entries {
		before, inSource := res.judge(source, e)
		after, inTarget := res.judge(target, e)
		switch {
		case guest && before.Hidden:
			return ErrHoldsHidden
		case before.Hidden && !after.Hidden:
			return errExposes
		case after.Hidden && !before.Hidden:
			return errHides
		case guest && after.Rules:
			return ErrRules
		case before.Hidden || !e.kind.IsDir():
			continue
		}
		if err := res.compare(c, inSource, inTarget, guest); err != nil {
			return err
		}
	}
	return nil
}

// Do makes the move in one step, with any folders that it needs. It overwrites nothing.
func (m Move) Do() error {
	if m.Items == nil {
		return nil
	}
	from, to := filepath.FromSlash(m.from), filepath.FromSlash(m.to)
	return m.folder.change(func(root *os.Root) error {
		if m.caseOnly {
			return root.Rename(from, to)
		}
		return textfile.Move(root, from, to)
	})
}

// EmptyFolders returns the shared folders that hold no file at any depth, sorted. One that holds
// only hidden files is left out, as its name could tell of them.
func (f *Folder) EmptyFolders(ctx context.Context) ([]string, error) {
	if f.Some() {
		return nil, nil
	}
	res := newResolver(f)
	top, err := res.top()
	if err != nil {
		return nil, undecided(err)
	}
	var holdsHidden sync.Map
	res.onHidden = func(path, _ string) {
		parent, _ := split(strings.TrimSuffix(path, "/"))
		holdsHidden.Store(parent, true)
		holdsHidden.Store(path, true)
	}
	w := &walk{resolver: res, ctx: ctx}
	tree := w.all(top)
	if ctx.Err() != nil || w.count.Load() > int64(f.maxPaths) {
		return nil, ctx.Err() // Folders that were not read would look empty.
	}
	var empty []string
	tree.findEmpty(&holdsHidden, &empty)
	slices.Sort(empty)
	return empty, nil
}

// findEmpty adds the empty folders of a subtree, and reports whether it has nothing else.
func (b subtree) findEmpty(holdsHidden *sync.Map, empty *[]string) bool {
	all := true
	for _, t := range b {
		if t.below == nil || !t.below.findEmpty(holdsHidden, empty) {
			all = false
		} else if _, hidden := holdsHidden.Load(t.path); hidden {
			all = false
		} else {
			*empty = append(*empty, strings.TrimSuffix(t.path, "/"))
		}
	}
	return all
}
