package picker

import (
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/text/place"
	"tted/internal/text/spelling"
)

// target returns the place that a typed text means. A name that exists wins over a line number.
// Open has paths that may be missing from the index. Only the owner can open an absolute path.
func (x index) target(typed string, open []string, isOwner bool) place.Place {
	readings := place.Readings(strings.TrimSpace(typed))
	for _, r := range readings {
		if path, found := x.find(r.Path, open); found {
			r.Path = path
			return r
		}
	}
	likeliest := readings[len(readings)-1]
	if likeliest.Web || !isOwner && likeliest.Line > 0 && isAbsolute(likeliest.Path) {
		likeliest.Path = x.longestEnd(likeliest.Path, open)
		return likeliest
	}
	for _, r := range readings[:len(readings)-1] { // The user may be part of the way through a name.
		part := spelling.Fold(r.Path)
		if slices.ContainsFunc(x.entries, func(e entry) bool { return strings.Contains(e.lower, part) }) {
			return r
		}
	}
	return likeliest
}

func isAbsolute(path string) bool { return strings.HasPrefix(path, "/") || filepath.IsAbs(path) }

// find returns the path that is the typed one, in either Unicode form.
func (x index) find(typed string, open []string) (path string, found bool) {
	typed = strings.TrimPrefix(typed, "./")
	if _, listed := slices.BinarySearch(x.paths, typed); listed {
		return typed, true
	}
	same := slices.Clone(open)
	if !spelling.IsASCII(typed) {
		folded := spelling.Fold(typed)
		for i, e := range x.entries {
			if e.lower == folded {
				same = append(same, x.paths[i])
			}
		}
	}
	return spelling.Find(same, typed)
}

// longestEnd returns the project's path that a path from elsewhere ends in, or else its last name.
func (x index) longestEnd(path string, open []string) string {
	for {
		_, rest, more := strings.Cut(path, "/")
		if !more {
			return path
		}
		if found, ok := x.find(rest, open); ok {
			return found
		}
		path = rest
	}
}
