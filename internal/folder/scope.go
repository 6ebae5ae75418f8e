package folder

import "tted/internal/folder/ignore"

// scope is the rules that hold inside one folder.
type scope struct {
	path     string // ends in "/" unless it is the top
	git, own *layer
	never    []string // paths, in lower case
	repo     *repo
	ignored  bool // by git, so only what that tracks is shared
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
	list  *ignore.List
	outer *layer
}

func (l *layer) match(path string, isDir bool) ignore.Verdict {
	for ; l != nil; l = l.outer {
		if verdict := l.list.Match(l.of(path), isDir); verdict != ignore.Silent {
			return verdict
		}
	}
	return ignore.Silent
}

// admit decides whether a path directly inside s is shared. For a folder, it also
// returns the scope within, before that folder's own ignore files.
func (s scope) admit(path string, isDir bool) (scope, bool) {
	name := path[len(s.path):]
	if neverShared(name) || len(path) > MaxPath {
		return s, false
	}
	for _, never := range s.never {
		if len(path) == len(never) && ignore.Lower(path) == never {
			return s, false
		}
	}
	if isDir {
		s.path = path + "/"
	}
	if verdict := s.own.match(path, isDir); verdict != ignore.Silent {
		s.ignored = false
		return s, verdict == ignore.Included
	}
	if isSecret(name) {
		return s, false
	}
	s.ignored = s.ignored || s.git.match(path, isDir) == ignore.Excluded
	return s, !s.ignored || s.repo.tracks(path) || isDir && s.repo.tracksBelow(path)
}
