package folder

import (
	"errors"
	"strings"

	"tted/internal/disk/textfile"
	"tted/internal/text/spelling"
)

// Respell is textfile.Respell for the shared files. It leaves a path as it was typed if
// the other form is hidden, so that it tells nothing of hidden files.
func (f *Folder) Respell(typed string) string {
	if spelling.IsASCII(typed) || !wellFormed(strings.TrimPrefix(typed, "./")) {
		return typed
	}
	if f.Some() {
		path, _ := spelling.Find(f.Named(), typed)
		return path
	}
	path := textfile.Respell(f.dir, typed)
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
