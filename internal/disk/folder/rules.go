package folder

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/folder/ignore"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// repo is the repository that a scope is in.
type repo struct {
	base
	fold  bool
	index func() git.Index // The index is read when a pattern first matches.
}

func (r *repo) key(path string) string {
	if r.fold {
		return ignore.Lower(r.of(path))
	}
	return r.of(path)
}

func (r *repo) tracks(path string) bool      { return r.index().Has(r.key(path)) }
func (r *repo) tracksBelow(path string) bool { return r.index().HasBelow(r.key(path)) }

func (res *resolver) index(r *git.Repo) git.Index {
	if r.Dir != "" {
		res.seen.note(r.IndexFile())
	}
	index, err := r.Index()
	if err != nil {
		res.failure.Store(&err)
	}
	return index
}

// top returns the scope of the shared folder, before its own ignore files.
func (res *resolver) top() (scope, error) {
	if res.OnDisk() == nil {
		return scope{}, ErrGone
	}
	r, err := res.repos.Around(res.dir)
	if err != nil {
		return scope{}, fmt.Errorf("git could not be asked (%s)", textfile.Cause(err).Error())
	}
	if res.topRepo == nil {
		res.topRepo = r
	}
	above, _ := within(r.Top, res.dir)
	above = strings.TrimPrefix(above+"/", "./")
	s, err := res.adopt(res.without(scope{}, res.private...), r, base{above: above})
	for dir := r.Top; above != "" && err == nil; {
		for _, name := range []string{gitIgnore, ownIgnore} {
			text, unread := res.readRulesAt(filepath.Join(dir, name))
			s, err = s.with(name, filepath.Join(dir, name), text, base{above: above}), cmp.Or(err, unread)
		}
		name, rest, _ := strings.Cut(above, "/")
		dir, above = filepath.Join(dir, name), rest
	}
	return s, err
}

// without returns a scope in which some absolute folders are never shared.
func (res *resolver) without(s scope, dirs ...string) scope {
	for _, dir := range dirs {
		if rel, in := within(res.dir, dir); in {
			s.never = append(slices.Clip(s.never), ignore.Lower(rel))
		}
	}
	return s
}

// adopt puts a repository's rules in place of those of any around it.
func (res *resolver) adopt(s scope, r *git.Repo, at base) (_ scope, err error) {
	for path := range r.Sources() {
		res.seen.note(path)
	}
	res.noteControls(r)
	s = res.without(s, r.Dir, r.Common)
	s.git, s.ignoredBy = nil, ""
	s.repo = &repo{at, r.Fold || r.Dir == "" && foldsCase, sync.OnceValue(func() git.Index { return res.index(r) })}
	for _, file := range r.Excludes {
		text, unread := res.readRulesAt(file)
		s, err = s.with(gitIgnore, file, text, at), cmp.Or(err, unread)
	}
	return s, err
}

// with adds the text of an ignore file, of the kind that name says.
func (s scope) with(name, source, text string, at base) scope {
	switch {
	case text == "":
	case name == ownIgnore:
		s.own = &layer{at, source, ignore.Parse(text, s.repo.fold || foldsCase), s.own}
	default:
		s.git = &layer{at, source, ignore.Parse(text, s.repo.fold), s.git}
	}
	return s
}

// ruleNames are those in a folder that bear on what it shares.
var ruleNames = append([]string{".git", gitIgnore, ownIgnore, "HEAD"}, gitDirParts...)

// enter adds the rules that a folder holds. If they cannot be read, nothing in it is shared.
// Of its entries, it needs those that have the ruleNames.
func (res *resolver) enter(s scope, d dir, entries []entry) (scope, error) {
	here := base{skip: len(s.path)}
	s.hasHead, s.isGitDir = hasHead(entries), holdsGitDir(entries)
	if s.path != "" && (s.isGitDir || hasEntry(entries, ".git")) {
		r, err := res.repos.At(res.abs(s.path))
		if err != nil {
			return s, err
		}
		res.noteControls(r)
		if r.Dir != "" && !s.repo.tracksBelow(s.path[:len(s.path)-1]) {
			if s, err = res.adopt(s, r, here); err != nil {
				return s, err
			}
		}
	}
	for _, e := range entries {
		name := e.name
		if foldsCase {
			name = plain(name)
		}
		var text string
		var err error
		switch {
		case name != gitIgnore && name != ownIgnore:
			continue
		case e.kind.IsRegular():
			res.seen.note(res.abs(s.path + e.name))
			text, err = readRules(e.name, d.file)
		case name == ownIgnore: // Git follows no link to a .gitignore.
			text, err = res.readRulesAt(res.abs(s.path + e.name))
		}
		if err != nil {
			return s, err
		}
		s = s.with(name, s.path+e.name, text, here)
	}
	return s, nil
}

// readRulesAt reads rules from wherever the user keeps them. What is not a regular file has none.
func (res *resolver) readRulesAt(abs string) (string, error) {
	res.seen.note(abs)
	info, err := os.Stat(abs) // Opening a FIFO would block.
	if isMissing(err) && !exists(abs) {
		return "", nil
	}
	res.noteControl(abs)
	if isMissing(err) || err == nil && !info.Mode().IsRegular() {
		return "", nil
	}
	return readRules(abs, func(path string) (io.ReadCloser, error) { return os.Open(path) })
}

const maxRules = 16 << 20 // This limits the bytes in an ignore file.

// readRules reads an ignore file. Its errors wrap nothing and name only the file, as guests may see
// them.
func readRules(path string, open func(string) (io.ReadCloser, error)) (string, error) {
	var data []byte
	f, err := open(path)
	if err == nil {
		defer f.Close()
		data, err = io.ReadAll(io.LimitReader(f, maxRules+1))
	}
	if len(data) > maxRules {
		err = fmt.Errorf("it is over the limit of %d MiB", maxRules>>20)
	}
	if err != nil {
		return "", fmt.Errorf("the rules in %q cannot be read (%s); the host must mend that file", filepath.Base(path), textfile.Cause(err).Error())
	}
	return string(data), nil
}
