package client

import (
	"path/filepath"
	"strings"

	"tted/net/internal/wire"
)

// validPath reports whether a host's path is in its shortest form and, joined to a
// folder on this machine, stays in it and out of git's own files.
func validPath(path string) bool {
	if len(path) > wire.MaxPath || strings.ContainsRune(path, 0) || !filepath.IsLocal(path) {
		return false
	}
	for name := range strings.SplitSeq(filepath.ToSlash(path), "/") {
		if name == "" || name == "." || name == ".." || strings.EqualFold(name, ".git") {
			return false
		}
	}
	return true
}
