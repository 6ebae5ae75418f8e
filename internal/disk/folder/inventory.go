package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"tted/internal/disk/folder/ignore"
)

// MaxItems limits the files and folders that one move or deletion takes.
const MaxItems = 20_000

// These are reasons not to move or delete something. None names a path.
var (
	ErrMissing    = errors.New("there is no such file or folder")
	errTop        = errors.New("that is the shared folder itself; name something inside it")
	errRepository = errors.New("git or tted keeps its own files in it; use a shell for that")
	ErrTooMany    = fmt.Errorf("it holds more than %d files and folders, which is the limit; use a shell for that", MaxItems)
)

// Item is a file, a link or a folder.
type Item struct {
	Path string
	Kind fs.FileMode // Kind has only the type bits, so it is 0 for a regular file.
	// Hidden reports that the item is not shared. What is inside a hidden folder is not listed.
	Hidden bool
	Rules  bool // Rules has the meaning of File.Rules.
}

// Inventory is an item, followed by everything below it. A folder comes before its contents.
type Inventory []Item

// HasHidden reports whether any item is hidden.
func (all Inventory) HasHidden() bool {
	return slices.ContainsFunc(all, func(item Item) bool { return item.Hidden })
}

// HasRules reports whether any item is one that only the host may change.
func (all Inventory) HasRules() bool {
	return slices.ContainsFunc(all, func(item Item) bool { return item.Rules })
}

// Holds reports whether a path is another one, or is below it.
func Holds(dir, path string) bool {
	rest, found := strings.CutPrefix(path, dir)
	return found && (rest == "" || rest[0] == '/')
}

// location is what the rules and the disk say of the last name of a path.
type location struct {
	parent   scope // This is the scope of the folder that has the name.
	found    lookup
	hostOnly bool // Only the host may make the folders above it.
}

// locate checks the folders above a path, none of which may be a link.
func (res *resolver) locate(c *cursor, path string) (at location, err error) {
	if path == "" || path == "." {
		return at, errTop
	}
	if !wellFormed(path) {
		return at, ErrNotShared
	}
	top, known := res.scopes[""]
	if !known {
		if top, err = res.top(); err != nil {
			return at, undecided(err)
		}
	}
	at.parent = top
	var blocked error
	for onDisk := true; ; onDisk = at.found.kind.IsDir() {
		name, _, more := strings.Cut(path[len(at.parent.path):], "/")
		here := at.parent.path + name
		at.found = lookup{}
		if onDisk {
			at.parent, at.found, err = res.lookIn(c, at.parent, name)
			if err != nil {
				return at, undecided(err)
			}
		}
		if !more {
			return at, blocked
		}
		inner, why := at.parent.admit(here, true)
		if why != "" || at.found.alias || at.found.kind&^fs.ModeDir != 0 {
			return at, ErrNotShared
		}
		if at.parent.hidesAsFile(here) && !at.found.kind.IsDir() {
			at.hostOnly = true
		} else if at.found.exists && !at.found.kind.IsDir() {
			blocked = errBelowOne
		}
		at.hostOnly = at.hostOnly || at.parent.completesGitDir(name)
		at.parent = inner
	}
}

// hidesAsFile reports whether a file at a path would be hidden. A guest may not make a folder
// there, as a failure would tell them that the file exists.
func (s scope) hidesAsFile(path string) bool {
	_, why := s.admit(path, false)
	return why != ""
}

// completesGitDir reports whether a name would help to turn a folder into a git directory.
func (s scope) completesGitDir(name string) bool {
	return s.hasHead && slices.ContainsFunc(gitDirParts, func(part string) bool { return isNamed(name, part) })
}

// judge applies the rules to an entry of a folder. For a folder, it also returns the scope within.
func (res *resolver) judge(s scope, e entry) (Item, scope) {
	path := s.path + e.name
	inner, why := s.admit(path, e.kind.IsDir())
	special := e.kind&^(fs.ModeDir|fs.ModeSymlink) != 0
	rules := namesControl(path) || res.isControl(path) || s.completesGitDir(e.name)
	return Item{Path: path, Kind: e.kind, Hidden: why != "" || special, Rules: rules}, inner
}

// judgeOnDisk is judge for an entry that exists. A link is shared only if it leads to a shared file.
func (res *resolver) judgeOnDisk(s scope, e entry) (Item, scope) {
	item, inner := res.judge(s, e)
	if !item.Hidden && e.kind == fs.ModeSymlink {
		file, err := res.resolve(item.Path)
		item.Hidden, item.Rules = err != nil, item.Rules || file.Rules
	}
	return item, inner
}

// Inventory lists a shared file, or a shared folder and all that is in it. It follows no link.
// The result may name hidden files, so it is not for guests.
func (f *Folder) Inventory(path string) (Inventory, error) {
	res, c := newResolver(f), &cursor{folder: f}
	defer c.close()
	item, inner, err := res.source(c, path)
	if err != nil {
		return nil, err
	}
	all := Inventory{item}
	if item.Kind.IsDir() {
		err = res.gather(c, inner, &all)
	}
	return all, err
}

// source judges something that is to be moved or deleted. With ErrMissing, it still gives
// the item, for a file that is open and has not been saved yet.
func (res *resolver) source(c *cursor, path string) (Item, scope, error) {
	if res.Some() {
		file, err := res.resolve(path)
		if _, statErr := os.Lstat(file.Abs); err == nil && statErr != nil {
			err = ErrMissing
		}
		return Item{Path: file.Path, Rules: file.Rules}, scope{}, err
	}
	at, err := res.locate(c, path)
	if err != nil && !errors.Is(err, errBelowOne) {
		return Item{}, scope{}, err
	}
	item, inner := res.judgeOnDisk(at.parent, entry{path[len(at.parent.path):], at.found.kind})
	item.Rules = item.Rules || at.hostOnly
	switch {
	case item.Hidden || at.found.alias:
		return Item{}, inner, ErrNotShared
	case !at.found.exists:
		return item, inner, ErrMissing
	}
	return item, inner, nil
}

// gather adds all that is below a shared folder.
func (res *resolver) gather(c *cursor, s scope, all *Inventory) error {
	s, entries, err := res.read(c, s)
	if err != nil {
		return undecided(err)
	}
	keepsOwn := slices.ContainsFunc(s.never, func(never string) bool { return strings.HasPrefix(never, ignore.Lower(s.path)) })
	if s.isGitDir || keepsOwn || hasEntry(entries, ".git") {
		*all = append(*all, Item{Path: s.path + ".git", Hidden: true})
		return errRepository
	}
	for _, e := range entries {
		item, inner := res.judgeOnDisk(s, e)
		*all = append(*all, item)
		if len(*all) > MaxItems {
			return ErrTooMany
		}
		if item.Hidden || !e.kind.IsDir() {
			continue
		}
		if err := res.gather(c, inner, all); err != nil {
			return err
		}
	}
	return nil
}

// Judge says what the rules make of a file or a folder at a path, which need not exist.
// Its error is ErrNotShared if the path is hidden.
func (f *Folder) Judge(path string, isDir bool) (Item, error) {
	all, err := f.JudgeAll([]Item{{Path: path, Kind: kindOf(isDir)}})
	if err != nil {
		return Item{}, err
	}
	if all[0].Hidden {
		return Item{}, ErrNotShared
	}
	return all[0], nil
}

// JudgeAll sets Hidden and Rules for items that are to be created, by the rules as they are now.
func (f *Folder) JudgeAll(items []Item) (Inventory, error) {
	res, c := newResolver(f), &cursor{folder: f}
	defer c.close()
	judged := make(Inventory, len(items))
	for i, item := range items {
		now, _, _, err := res.target(c, item.Path, item.Kind)
		if errors.Is(err, ErrUndecided) || errors.Is(err, ErrGone) || errors.Is(err, errTop) {
			return nil, err
		}
		item.Hidden, item.Rules = errors.Is(err, ErrNotShared), now.Rules
		judged[i] = item
	}
	return judged, nil
}

func kindOf(isDir bool) fs.FileMode {
	if isDir {
		return fs.ModeDir
	}
	return 0
}

// target judges a path at which something is to be created, and says what is there now.
func (res *resolver) target(c *cursor, path string, kind fs.FileMode) (Item, scope, lookup, error) {
	if res.Some() {
		file, err := res.resolve(path)
		return Item{Path: file.Path, Rules: file.Rules}, scope{}, lookup{exists: err == nil && exists(file.Abs)}, err
	}
	at, err := res.locate(c, path)
	if err != nil && !errors.Is(err, errBelowOne) {
		return Item{}, scope{}, lookup{}, err
	}
	item, inner := res.judge(at.parent, entry{path[len(at.parent.path):], kind})
	if item.Hidden {
		return Item{}, inner, lookup{}, ErrNotShared
	}
	tellsOfFile := kind.IsDir() && !at.found.kind.IsDir() && at.parent.hidesAsFile(path)
	item.Rules = item.Rules || at.hostOnly || tellsOfFile
	return item, inner, at.found, err
}
