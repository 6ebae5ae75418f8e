package link

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// ValidPath reports whether a host's path is in its shortest form and, joined to a
// folder on this machine, stays in it and out of git's own files.
func ValidPath(text string) bool {
	if len(text) > wire.MaxPath || strings.ContainsRune(text, 0) || !filepath.IsLocal(text) {
		return false
	}
	for name := range strings.SplitSeq(filepath.ToSlash(text), "/") {
		if name == "" || name == "." || name == ".." || strings.EqualFold(name, ".git") {
			return false
		}
	}
	return true
}

// Accepts reports whether a path from this link's host may be used. The Owner takes any,
// as their private files may be anywhere. Any goroutine may call it.
func (l *Link) Accepts(path string) bool { return l.isOwner.Load() && path != "" || ValidPath(path) }

// CleanPath takes "./" and doubled slashes out of a user's path. What ".." or a last
// slash means depends on the host's disk, so those are the host's to judge.
func CleanPath(text string) string {
	text = filepath.ToSlash(text)
	if text == "" || strings.HasSuffix(text, "/") || slices.Contains(strings.Split(text, "/"), "..") {
		return text
	}
	return path.Clean(text)
}

// ShowPath returns a path in a form that is safe to print.
func ShowPath(path string) string { return safe.Line(path, wire.MaxText) }
