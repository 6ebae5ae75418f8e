package folder

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/folder/gitrepo"
	"tted/internal/folder/ignore"
	"tted/internal/textfile"
)

// repo is the repository that a scope is in.
type repo struct {
	base
	fold  bool
	index func() gitrepo.Index // read when a pattern first matches
}

func (r *repo) key(path string) string {
	if r.fold {
		return ignore.Lower(r.of(path))
	}
	return r.of(path)
}

func (r *repo) tracks(path string) bool      { return r.index().Has(r.key(path)) }
func (r *repo) tracksBelow(path string) bool { return r.index().HasBelow(r.key(path)) }

type keptIndex struct {
	stamp textfile.Stamp
	fold  bool
	paths gitrepo.Index
}

func (j *judge) index(r gitrepo.Repo, s gitrepo.Settings) gitrepo.Index {
	if r.Dir == "" {
		return nil
	}
	j.seen.note(r.IndexFile())
	stamp := textfile.StampOf(r.IndexFile())
	last, _ := j.indexes.Load(r.Dir)
	kept, ok := last.(keptIndex)
	if !ok || kept.stamp != stamp || kept.fold != s.Fold {
		kept = keptIndex{stamp, s.Fold, gitrepo.ReadIndex(r, s)}
		if len(kept.paths) == 0 { // It is not kept, as the read may have failed.
			if _, err := j.files().Text(r.IndexFile()); err != nil {
				j.failure.Store(&err)
			}
			return nil
		}
		j.indexes.Store(r.Dir, kept)
	}
	return kept.paths
}

// files reads rules from wherever the user keeps them. Any that are in the shared
// folder become the host's alone to change.
func (j *judge) files() gitrepo.Files {
	return func(abs string) {
		j.seen.note(abs)
		if target, err := textfile.Resolve(abs); err == nil {
			if rel, in := within(j.dir, target); in {
				j.ruleFiles.Store(ignore.Lower(rel), true)
			}
		}
	}
}

// top returns the scope of the shared folder, before its own ignore files.
func (j *judge) top() (scope, error) {
	r := j.files().Around(j.dir)
	above, _ := within(r.Top, j.dir)
	above = strings.TrimPrefix(above+"/", "./")
	s, err := j.adopt(j.without(scope{}, j.private...), r, base{above: above})
	for dir := r.Top; above != "" && err == nil; {
		for _, name := range []string{gitIgnore, ownIgnore} {
			text, unread := j.files().Text(filepath.Join(dir, name))
			s, err = s.with(name, text, base{above: above}), cmp.Or(err, unread)
		}
		name, rest, _ := strings.Cut(above, "/")
		dir, above = filepath.Join(dir, name), rest
	}
	return s, err
}

// without hides absolute folders for good.
func (j *judge) without(s scope, dirs ...string) scope {
	for _, dir := range dirs {
		if rel, in := within(j.dir, dir); in {
			s.never = append(slices.Clip(s.never), ignore.Lower(rel))
		}
	}
	return s
}

// adopt puts a repository's rules in place of those of any around it.
func (j *judge) adopt(s scope, r gitrepo.Repo, at base) (scope, error) {
	settings, err := j.files().Settings(r)
	s = j.without(s, r.Dir, r.Common)
	s.git, s.ignored = nil, false
	s.repo = &repo{at, settings.Fold || r.Dir == "" && foldsCase, sync.OnceValue(func() gitrepo.Index { return j.index(r, settings) })}
	for _, file := range settings.Excludes {
		text, unread := j.files().Text(file)
		s, err = s.with(gitIgnore, text, at), cmp.Or(err, unread)
	}
	return s, err
}

// with adds the text of an ignore file, of the kind that name says.
func (s scope) with(name, text string, at base) scope {
	switch {
	case text == "":
	case name == ownIgnore:
		s.own = &layer{at, ignore.Parse(text, s.repo.fold || foldsCase), s.own}
	default:
		s.git = &layer{at, ignore.Parse(text, s.repo.fold), s.git}
	}
	return s
}

// enter adds the rules that a folder holds. If they cannot be read, nothing in it is shared.
func (j *judge) enter(s scope, d dir, entries []entry) (scope, error) {
	here := base{skip: len(s.path)}
	hasGit := slices.ContainsFunc(entries, func(e entry) bool { return e.name == ".git" })
	if hasGit && s.path != "" && !s.repo.tracksBelow(s.path[:len(s.path)-1]) {
		if r, ok := j.files().At(j.abs(s.path)); ok {
			var err error
			if s, err = j.adopt(s, r, here); err != nil {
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
			j.seen.note(j.abs(s.path + e.name))
			text, err = readRules(d, e.name)
		case name == ownIgnore: // git follows no link to a .gitignore
			text, err = j.files().Text(j.abs(s.path + e.name))
		}
		if err != nil {
			return s, err
		}
		s = s.with(name, text, here)
	}
	return s, nil
}

func readRules(d dir, name string) (string, error) {
	f, err := d.file(name)
	if err != nil {
		return "", gitrepo.Unreadable(name, err)
	}
	defer f.Close()
	text, err := gitrepo.ReadText(f)
	if err != nil {
		return "", gitrepo.Unreadable(name, err)
	}
	return text, nil
}
