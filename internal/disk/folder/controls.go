package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/folder/ignore"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// controlNames steer git or tted wherever they are.
var controlNames = []string{gitIgnore, ownIgnore, ".gitattributes", ".gitmodules", ".lfsconfig"}

// gitDirParts make a folder that has a HEAD into a git directory.
var gitDirParts = []string{"objects", "refs", "commondir"}

// namesControl reports whether a path has a name that steers git or tted, or is below one, as a folder
// would take the file's place. A file called HEAD counts, since no folder is a git directory without
// one.
func namesControl(path string) bool {
	names := strings.Split(path, "/")
	return isNamed(names[len(names)-1], "HEAD") ||
		slices.ContainsFunc(names, func(name string) bool { return slices.Contains(controlNames, plain(name)) || isGit(name) })
}

func isNamed(name, want string) bool {
	return name == want || foldsCase && strings.EqualFold(name, want)
}

func hasEntry(entries []entry, name string) bool {
	return slices.ContainsFunc(entries, func(e entry) bool { return isNamed(e.name, name) })
}

func hasHead(entries []entry) bool {
	return slices.ContainsFunc(entries, func(e entry) bool { return isNamed(e.name, "HEAD") && !e.kind.IsDir() })
}

// holdsGitDir reports whether git would take a folder with these entries for a repository's own.
func holdsGitDir(entries []entry) bool {
	return hasHead(entries) && (hasEntry(entries, "commondir") || hasEntry(entries, "objects") && hasEntry(entries, "refs"))
}

// inGitDir reports whether an absolute path is a git directory or inside one, with no work tree between.
func inGitDir(abs string) bool {
	for dir, below := abs, ""; dir != below; dir, below = filepath.Dir(dir), dir {
		var entries []entry
		for _, name := range append([]string{"HEAD"}, gitDirParts...) {
			if info, err := os.Lstat(filepath.Join(dir, name)); err == nil {
				entries = append(entries, entry{name, info.Mode().Type()})
			}
		}
		if holdsGitDir(entries) || isGit(filepath.Base(dir)) {
			return true
		}
		if exists(filepath.Join(dir, ".git")) {
			break
		}
	}
	return false
}

// noteControl makes a file or a folder the host's alone to change, if it is in the shared
// folder. That lasts for the run, as git may return to a setting that it has left.
func (f *Folder) noteControl(abs string) {
	target, err := textfile.Resolve(abs)
	if err != nil {
		return
	}
	rel, in := within(f.dir, target)
	if _, holdsAll := within(target, f.dir); holdsAll {
		rel, in = "", true
	}
	if !in {
		return
	}
	if _, known := f.controls.LoadOrStore(ignore.Lower(rel), true); !known {
		f.controlCount.Add(1)
	}
}

// noteControls calls noteControl for each of a repository's control files, once for each answer from
// git.
func (f *Folder) noteControls(r *git.Repo) {
	if last, _ := f.noted.Load(r.Top); last == r {
		return
	}
	for _, abs := range r.Controls {
		f.noteControl(abs)
	}
	f.noted.Store(r.Top, r)
}

// isControl reports whether a path is one that noteControl was given, or is below one.
func (f *Folder) isControl(path string) bool {
	for path = ignore.Lower(path); ; path, _ = split(path) {
		path = strings.TrimSuffix(path, "/")
		if _, noted := f.controls.Load(path); noted || path == "" {
			return noted
		}
	}
}
