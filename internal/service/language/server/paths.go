package server

import (
	"path/filepath"
	"strings"

	"go.lsp.dev/uri"
)

// PathOf returns the absolute path that a server's URI stands for.
func PathOf(u uri.URI) (abs string, ok bool) {
	platform := uri.PlatformPOSIX
	if filepath.Separator == '\\' {
		platform = uri.PlatformWindows
	}
	abs = filepath.Clean(pathOn(platform, u))
	if !filepath.IsAbs(abs) {
		return "", false
	}
	return abs, true
}

// pathOn returns the path of a file on this machine, or nothing for any other URI. A URI may have
// its drive letter in either case, and the host's own paths have it in upper case.
func pathOn(platform uri.Platform, u uri.URI) string {
	parsed, err := uri.Parse(string(u))
	if err != nil || !parsed.IsFile() || parsed.Authority() != "" {
		return ""
	}
	path := uri.FsPathFor(parsed, platform, true)
	if platform == uri.PlatformWindows && len(path) > 1 && path[1] == ':' {
		return strings.ToUpper(path[:1]) + path[1:]
	}
	return path
}
