package folder

import (
	"context"
	"slices"

	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
)

// listing is a whole list, with the versions of all that it was made from. It never changes.
type listing struct {
	paths []string
	seen  *stamps
	repo  *git.Repo // Git is asked again from time to time, as not all its settings show in a file.
}

// List returns the shared files as they are now, sorted. With an error, it still gives what it has.
// It walks the folder only if a folder or a rule has changed since the last walk.
func (f *Folder) List(ctx context.Context) ([]string, error) {
	if paths, ok := f.keptList(ctx); ok {
		return paths, nil
	}
	paths, _, err := f.listAfresh(ctx)
	return paths, err
}

// keptList returns a copy of the last walk's list, unless a folder or a rule has changed since.
func (f *Folder) keptList(ctx context.Context) (paths []string, ok bool) {
	last := f.latest.Load()
	if last == nil || ctx.Err() != nil || !f.isCurrent(last) {
		return nil, false
	}
	return slices.Clone(last.paths), true
}

func (f *Folder) isCurrent(l *listing) bool {
	repo, err := f.repos.Around(f.dir)
	return err == nil && repo == l.repo && f.OnDisk() != nil && !l.seen.stale()
}

// listAfresh walks the folder. It keeps the list for List, if any later change is sure to show in a stamp.
func (f *Folder) listAfresh(ctx context.Context) ([]string, *stamps, error) {
	res := newResolver(f)
	res.seen = &stamps{of: map[string]textfile.Stamp{}}
	paths, err := res.list(ctx)
	var kept *listing
	if err == nil && !f.Some() && res.seen.unsure.IsZero() {
		kept = &listing{slices.Clone(paths), res.seen, res.topRepo}
	}
	f.latest.Store(kept)
	return paths, res.seen, err
}
