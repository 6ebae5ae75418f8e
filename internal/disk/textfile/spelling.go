package textfile

import (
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
