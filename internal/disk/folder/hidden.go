package folder

import (
	"context"
	"slices"
	"strings"
	"sync"
)

// Hidden is a file that is not shared, or a folder of which nothing is.
type Hidden struct {
	Path   string // Path ends in "/" for a folder.
	Reason string
}

// Hidden returns what the list leaves out, and why, sorted. It is not for guests.
// With an error, it still gives what it has.
func (f *Folder) Hidden(ctx context.Context) ([]Hidden, error) {
	var mu sync.Mutex
	var hidden []Hidden
	res := newResolver(f)
	res.onHidden = func(path, reason string) {
		mu.Lock()
		defer mu.Unlock()
		if len(hidden) < f.maxPaths {
			hidden = append(hidden, Hidden{path, reason})
		}
	}
	_, err := res.list(ctx)
	slices.SortFunc(hidden, func(a, b Hidden) int { return strings.Compare(a.Path, b.Path) })
	return hidden, err
}

// Problems returns a line for the owner on each repository that git cannot read.
func (f *Folder) Problems() (lines []string) {
	for _, r := range f.repos.Failures() {
		lines = append(lines, r.Problem())
	}
	return lines
}
