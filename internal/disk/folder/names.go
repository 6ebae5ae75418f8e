package folder

import (
	"path/filepath"
	"runtime"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	gitIgnore = ".gitignore"
	ownIgnore = ".ttedignore"
	savePart  = ".tted-save-" // This starts the name of a save's temporary file.
)

// foldsCase is whether file systems here usually take "A" for "a".
const foldsCase = runtime.GOOS == "darwin" || runtime.GOOS == "windows"

// wellFormed reports whether a path stays below the folder by its spelling, and
// can be sent and shown.
func wellFormed(path string) bool {
	for name := range strings.SplitSeq(path, "/") {
		if !goodName(name) {
			return false
		}
	}
	return len(path) <= MaxPath
}

func goodName(name string) bool {
	if name == "" || name == "." || name == ".." || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return false
	}
	if runtime.GOOS == "windows" { // It has names for streams and devices, has wildcards, and drops final dots and spaces.
		_, err := filepath.Localize(name)
		return err == nil && !strings.ContainsAny(name, `*?"<>|`) && strings.TrimRight(name, ". ") == name
	}
	return true
}

// plain returns the name that some file system would take this one for. It is
// exact only for names that start with a dot.
func plain(name string) string {
	if name == "" || name[0] != '.' && name[0] < utf8.RuneSelf {
		return name
	}
	return strings.TrimRight(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, name), ". ")
}

func isGit(name string) bool { return plain(name) == ".git" || strings.EqualFold(name, "git~1") }
