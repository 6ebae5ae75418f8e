package workspace

import (
	"os"
	"path/filepath"
	"strings"

	"tted/internal/disk/textfile"
)

// root is the folder that the owner's paths start from: absolute, with links followed.
type root string

// within returns a file's path from the root, with "/", if it is below it.
func (r root) within(abs string) (path string, ok bool) {
	path, err := filepath.Rel(string(r), abs)
	return filepath.ToSlash(path), err == nil && filepath.IsLocal(path)
}

func (r root) join(path string) (abs string) {
	return filepath.Join(string(r), filepath.FromSlash(path))
}

// show returns the one path by which the editor knows a file.
func (r root) show(abs string) string {
	if path, ok := r.within(abs); ok {
		return path
	}
	return filepath.ToSlash(abs)
}

// resolve returns the file that a typed path means. It reads the disk.
func (r root) resolve(typed string) (abs string, err error) {
	path, from := filepath.FromSlash(typed), string(r)
	if rest, ok := strings.CutPrefix(typed, "~/"); ok {
		from, err = os.UserHomeDir()
		path = filepath.FromSlash(rest)
	}
	if err != nil {
		return "", err
	}
	if !filepath.IsAbs(path) {
		path = from + string(filepath.Separator) + path // not Join: "link/.." is not "."
	}
	return textfile.Resolve(path)
}
