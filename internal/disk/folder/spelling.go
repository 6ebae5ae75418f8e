package folder

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"tted/internal/text/spelling"
)

// Respell returns a typed path with each name in the Unicode form that it has on disk, so that
// typing a name never makes a second file that looks the same. A relative path starts from dir.
// It knows nothing of what is shared.
func Respell(dir, typed string) string {
	if spelling.IsASCII(typed) {
		return typed
	}
	if filepath.IsAbs(typed) {
		dir = ""
	} else {
		dir += "/"
	}
	names := strings.Split(filepath.ToSlash(typed), "/")
	for i, name := range names {
		if !spelling.IsASCII(name) {
			names[i], _ = spelling.Find(namesIn(dir), name)
		}
		dir += names[i] + "/"
	}
	return strings.Join(names, "/")
}

// namesIn lists a folder. One that is missing or cannot be read has no names.
func namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// Respell is the function of that name for the shared files. It leaves a path as it was typed if
// the other form is hidden, so that it tells nothing of hidden files.
func (f *Folder) Respell(typed string) string {
	if spelling.IsASCII(typed) || !wellFormed(strings.TrimPrefix(typed, "./")) {
		return typed
	}
	if f.Some() {
		path, _ := spelling.Find(f.Named(), typed)
		return path
	}
	path := Respell(f.dir, typed)
	if path == typed {
		return typed
	}
	if _, err := f.Resolve(path); err != nil && !isAboutKind(err) {
		return typed
	}
	return path
}

// isAboutKind reports whether a path was refused only for having a folder in place of a file, or the reverse.
func isAboutKind(err error) bool { return errors.Is(err, errFolder) || errors.Is(err, errBelowOne) }
