package folder

import (
	"os"
	"path/filepath"
	"strings"

	"tted/internal/disk/textfile"
)

// Base is a folder that paths start from. It is absolute, with links followed. Unlike a
// Folder, it has no rules, and its paths may lead anywhere.
type Base string

// Within returns a file's path from the base, with "/", if it is below it.
func (b Base) Within(abs string) (path string, ok bool) { return within(string(b), abs) }

// Join is the reverse of Show.
func (b Base) Join(path string) (abs string) {
	if filepath.IsAbs(path) {
		return filepath.FromSlash(path)
	}
	return filepath.Join(string(b), filepath.FromSlash(path))
}

// Show returns the one path by which the editor knows a file.
func (b Base) Show(abs string) string {
	if path, ok := b.Within(abs); ok {
		return path
	}
	return filepath.ToSlash(abs)
}

// Resolve returns the file that a typed path means. It reads the disk.
func (b Base) Resolve(typed string) (abs string, err error) {
	path, from := filepath.FromSlash(typed), string(b)
	if rest, ok := strings.CutPrefix(typed, "~/"); ok {
		from, err = os.UserHomeDir()
		path = filepath.FromSlash(rest)
	}
	if err != nil {
		return "", err
	}
	path = textfile.Respell(from, path)
	if !filepath.IsAbs(path) {
		path = from + string(filepath.Separator) + path // not Join: "link/.." is not "."
	}
	return textfile.Resolve(path)
}
