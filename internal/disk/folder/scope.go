package folder

import (
	"cmp"
	"strconv"
	"strings"

	"tted/internal/disk/folder/ignore"
)

// scope is the rules that hold inside one folder.
type scope struct {
	path     string // The path ends in "/" unless it is the top.
	git, own *layer
	never    []string // These paths, in lower case, are never shared.
	repo     *repo
	// ignoredBy is the pattern by which git ignores the folder, if it does. Only what git tracks is then shared.
	ignoredBy string
	hasHead   bool // The folder has a HEAD, so a few more names would make it a git directory.
	isGitDir  bool
}

// base turns a path in the shared folder into one in another folder, above or below.
type base struct {
	above string
	skip  int
}

func (b base) of(path string) string { return b.above + path[b.skip:] }

// layer is an ignore file, which overrules those outside it.
type layer struct {
	base
	source string // This is its path, for telling the owner why a file is hidden.
	list   *ignore.List
	outer  *layer
}

// match returns the verdict of the innermost file that has one and, if that excludes, its line.
func (l *layer) match(path string, isDir bool) (verdict ignore.Verdict, why string) {
	for ; l != nil; l = l.outer {
		switch rule := l.list.Match(l.of(path), isDir); rule.Verdict {
		case ignore.Excluded:
			return rule.Verdict, l.source + ":" + strconv.Itoa(rule.Line) + ": " + rule.Text
		case ignore.Included:
			return rule.Verdict, ""
		}
	}
	return ignore.Silent, ""
}

const gitsOwn = "git keeps its repository there"

// admit returns why a path directly inside s is hidden, or nothing if it is shared. For a
// folder, it also returns the scope within, before that folder's own ignore files.
func (s scope) admit(path string, isDir bool) (inner scope, why string) {
	if why := s.neverShared(path); why != "" {
		return s, why
	}
	inner = s
	if isDir {
		inner.path, inner.hasHead = path+"/", false
	}
	if verdict, why := s.own.match(path, isDir); verdict != ignore.Silent {
		inner.ignoredBy = ""
		return inner, why
	}
	originals := allOriginalsOf(path[len(s.path):])
	if why := s.secret(path, originals, isDir); why != "" {
		return inner, why
	}
	verdict, why := s.git.match(path, isDir)
	inner.ignoredBy = cmp.Or(s.ignoredBy, why)
	why = inner.ignoredBy
	if why == "" && verdict == ignore.Silent {
		why = s.copyOf(originals, isDir, s.ignored)
	}
	if why != "" && (s.repo.tracks(path) || isDir && s.repo.tracksBelow(path)) {
		why = ""
	}
	return inner, why
}

// neverShared is the check for paths that no rule can bring back.
func (s scope) neverShared(path string) (why string) {
	switch name := path[len(s.path):]; {
	case s.isGitDir || isGit(name):
		return gitsOwn
	case !goodName(name) || len(path) > MaxPath:
		return "its path is too long, or is not plain text"
	case strings.HasPrefix(plain(name), savePart):
		return "it is a save in progress"
	}
	for _, never := range s.never {
		if len(path) == len(never) && ignore.Lower(path) == never {
			return "git or tted keeps its own files there"
		}
	}
	return ""
}

// secret is the check for files that are hidden even if git tracks them: a secret, and a copy of a
// secret or of a file that a .ttedignore hides.
func (s scope) secret(path string, originals []string, isDir bool) (why string) {
	hides := func(path string, isDir bool) string {
		if verdict, why := s.own.match(path, isDir); verdict != ignore.Silent {
			return why
		}
		if rule := secrets.Match(path, false); rule.Verdict == ignore.Excluded {
			return "a secret: " + rule.Text
		}
		return ""
	}
	return cmp.Or(hides(path, isDir), s.copyOf(originals, isDir, hides))
}

// ignored returns the pattern by which git ignores a path that it does not track.
func (s scope) ignored(path string, isDir bool) (why string) {
	if verdict, _ := s.own.match(path, isDir); verdict == ignore.Included {
		return ""
	}
	if _, why = s.git.match(path, isDir); why != "" && s.repo.tracks(path) {
		return ""
	}
	return why
}

// maxOriginals limits how many originals one name is checked against, as for a backup of a backup.
const maxOriginals = 16

// allOriginalsOf returns what a name may be a copy of, and what those may be copies of.
func allOriginalsOf(name string) []string {
	names := originalsOf(name)
	for i := 0; i < len(names) && len(names) < maxOriginals; i++ {
		names = append(names, originalsOf(names[i])...)
	}
	return names[:min(len(names), maxOriginals)]
}

// copyOf returns why a backup or a swap file is hidden along with one of its originals. It goes by
// the names alone, so that it tells nobody whether the original exists.
func (s scope) copyOf(originals []string, isDir bool, hides func(string, bool) string) string {
	for _, name := range originals {
		if why := hides(s.path+name, isDir); why != "" {
			return "a copy of " + name + ", hidden by " + why
		}
	}
	return ""
}
