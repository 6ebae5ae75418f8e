// Package coauthors owns finding who has uncommitted changes in a work tree, from the stores and
// the files on disk. It needs no host, so git's editor can ask whether or not one still runs.
package coauthors

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/buffer"
	"tted/internal/disk/base"
	"tted/internal/disk/folder"
	"tted/internal/disk/git"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/service/changes"
	"tted/internal/service/changes/api"
	"tted/internal/service/changes/store"
	"tted/internal/text/authors"
)

type authorStore = store.Store[authors.Record]

// Request says which commit is being made, and by whom.
type Request struct {
	Dirs    home.Dirs
	Message string // This is the absolute path of the message's file, with links followed.
	WorkDir string // This is the folder that git started the editor in.
	Name    string // This is the user's name in tted.
}

// Find returns everyone but the user who has saved changes that are not in the last commit, by name.
func Find(ctx context.Context, r Request) ([]api.CoAuthor, error) {
	f := &finder{Request: r}
	f.top = f.workTree()
	if f.top == "" {
		return nil, nil
	}
	stores := store.Find[authors.Record](r.Dirs, func(dir string) bool { return within(f.top, dir) || within(dir, f.top) })
	if renamed, found := store.FindRenamed[authors.Record](r.Dirs, f.top); found {
		stores = append(stores, renamed)
	}
	stores = slices.DeleteFunc(stores, func(s *authorStore) bool { return !slices.ContainsFunc(s.People(), f.isOther) })
	if len(stores) == 0 { // Someone who works alone never waits for git.
		return nil, nil
	}
	if err := f.scan(ctx, stores); err != nil {
		return nil, err
	}
	slices.SortFunc(f.found, func(a, b api.CoAuthor) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Address, b.Address))
	})
	return slices.Compact(f.found), nil
}

type finder struct {
	Request
	repos git.Repos
	top   string
	found []api.CoAuthor
}

func within(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}

// workTree returns the top of the work tree that the message is for, or nothing. Git starts its
// editor there, but the user may also have opened the message from elsewhere.
func (f *finder) workTree() string {
	gitDir := filepath.Dir(f.Message)
	candidates := []string{f.WorkDir, filepath.Dir(gitDir)}
	if link, err := os.ReadFile(filepath.Join(gitDir, "gitdir")); err == nil { // It is a linked work tree's.
		candidates = append(candidates, filepath.Dir(folder.Base(gitDir).Join(strings.TrimSpace(string(link)))))
	}
	for _, dir := range candidates {
		repo, err := f.repos.Around(dir)
		if err != nil || repo.Dir == "" {
			continue
		}
		if resolved, _ := filepath.EvalSymlinks(repo.Dir); resolved == gitDir {
			return repo.Top
		}
	}
	return ""
}

// isOther leaves out whoever has hosted, and the user in a second terminal.
func (f *finder) isOther(p store.Person) bool {
	return !p.Owner && (p.Key != changes.OwnKey || p.Name != f.Name)
}

func (f *finder) scan(ctx context.Context, stores []*authorStore) error {
	dir, err := folder.Open(f.top, f.Dirs.Config(), f.Dirs.State())
	if err != nil {
		return err
	}
	paths, err := dir.List(ctx)
	if err != nil {
		return err
	}
	bases := base.New(dir, "")
	differing, err := bases.Differing(ctx, paths)
	if err != nil && len(differing) == 0 {
		return err
	}
	for _, file := range differing {
		for _, s := range stores {
			f.credit(ctx, bases, s, file)
		}
	}
	return ctx.Err()
}

// credit adds those whom one store names for a file's changes. A file that cannot be read credits nobody.
func (f *finder) credit(ctx context.Context, bases *base.Project, s *authorStore, file base.File) {
	abs := folder.Base(f.top).Join(file.Path)
	record, ok := s.Get(folder.Base(s.Dir()).Show(abs))
	if !ok || file.NoDiff != "" {
		return
	}
	if repo, err := f.repos.Around(filepath.Dir(abs)); err != nil || repo.Top != f.top { // A nested repository has its own commits.
		return
	}
	old, err := bases.Text(ctx, cmp.Or(file.From, file.Path))
	if err != nil || old.NoDiff != "" {
		return
	}
	now, err := textfile.Read(abs, "")
	if err != nil {
		return
	}
	for _, id := range authorsOf(old.Buffer, now.Text, record) {
		if p, known := s.Person(store.ID(id)); known && f.isOther(p) {
			f.found = append(f.found, api.CoAuthor{Name: p.Name, Address: p.Address})
		}
	}
}

// authorsOf returns everyone who had a part in how a text differs from its base, each once.
func authorsOf(old, now *buffer.Buffer, record authors.Record) (ids []authors.ID) {
	if !authors.Fits(old) || !authors.Fits(now) {
		return nil
	}
	for _, change := range authors.New(old, now, record).Changes() {
		for _, line := range slices.Concat(change.OldLines, change.NewLines) {
			ids = append(ids, line.Authors...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
