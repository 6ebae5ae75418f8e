package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/session"
)

// Split parts the files of a command into those that one host can have, and those whose
// paths no guest would accept, which open privately. Hosted has one at least. It reads the disk.
func Split(paths []string) (hosted, private []string) {
	if len(paths) < 2 {
		return paths, nil
	}
	var resolved []string
	for _, path := range paths {
		abs, err := textfile.Resolve(path)
		if err != nil {
			return paths, nil // The host reports it.
		}
		resolved = append(resolved, abs)
	}
	dir := commonFolder(resolved)
	for i, abs := range resolved {
		if path, inside := dir.Within(abs); inside && canBeSent(path) {
			hosted = append(hosted, paths[i])
		} else {
			private = append(private, paths[i])
		}
	}
	if hosted == nil { // A host of one file sends no path.
		return paths[:1], slices.DeleteFunc(private, func(path string) bool { return path == paths[0] })
	}
	return hosted, private
}

// commonFolder returns the nearest folder that exists and holds all the files of the first one's drive.
func commonFolder(files []string) folder.Base {
	dir := filepath.Dir(files[0])
	holds := func(abs string) bool {
		_, inside := folder.Base(dir).Within(abs)
		return inside && textfile.StampOf(dir).Exists()
	}
	for _, abs := range files {
		for filepath.VolumeName(abs) == filepath.VolumeName(dir) && dir != filepath.Dir(dir) && !holds(abs) {
			dir = filepath.Dir(dir)
		}
	}
	return folder.Base(dir)
}

// canBeSent reports whether a host may give a path to a client.
func canBeSent(path string) bool {
	inGit := slices.ContainsFunc(strings.Split(path, "/"), func(name string) bool { return strings.EqualFold(name, ".git") })
	return !inGit && len(path) <= folder.MaxPath && utf8.ValidString(path) && !strings.ContainsFunc(path, unicode.IsControl)
}

// sortAsNamed puts the open files in the order of the command line, with any others last.
func (o *Owned) sortAsNamed(open []session.Session, named []string) {
	place := map[string]int{}
	for i, abs := range slices.Backward(named) {
		place[o.root.Show(abs)] = i - len(named)
	}
	slices.SortStableFunc(open, func(a, b session.Session) int { return cmp.Compare(place[a.Status().Path], place[b.Status().Path]) })
}
