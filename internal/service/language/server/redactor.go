package server

import (
	"os"
	"path/filepath"
	"strings"
)

// Redactor masks paths in a server's texts. No pattern can tell where a path with spaces or brackets
// ends, so it compares the text with the names in each folder. It reads a folder only once, and so is
// for one answer, on one goroutine.
type Redactor struct {
	servers *Servers
	near    string
	folders map[string]map[string][]string // It has the names in each folder, by their first run.
}

// Redactor returns one for texts whose relative paths start from the project's folder or from near.
func (s *Servers) Redactor(near string) *Redactor {
	return &Redactor{servers: s, near: near, folders: map[string]map[string][]string{}}
}

// Redact takes the host's absolute paths, and the names of files that are not shared, out of a server's text.
func (r *Redactor) Redact(text string) string {
	var out strings.Builder
	done := 0
	for _, run := range pathLike().FindAllStringIndex(text, -1) {
		if run[0] < done {
			continue
		}
		if length, shown := r.pathAt(text[run[0]:]); run[0]+length > run[1] {
			out.WriteString(text[done:run[0]] + shown)
			done = run[0] + length
		}
	}
	return r.servers.redactRuns(out.String()+text[done:], r.near)
}

// pathAt returns the length of the path that a text starts with, if any, and what to show in its place.
func (r *Redactor) pathAt(text string) (length int, shown string) {
	path := barePath(text)
	if filepath.IsAbs(path) {
		top := filepath.VolumeName(path) + string(filepath.Separator)
		length = len(top) + r.longestPath(top, path[min(len(top), len(path)):])
		length = min(length, len(path))
		shown, shared := r.servers.Shared(path[:length])
		if !shared {
			shown = hostPath
		}
		return len(text) - len(path) + length, shown
	}
	for _, start := range []string{r.near, r.servers.files.Dir()} {
		length = r.longestPath(start, text)
		if length <= len(firstRun(text)) {
			continue
		}
		abs := filepath.Join(start, text[:length])
		if info, err := os.Lstat(abs); err != nil || info.IsDir() {
			continue
		}
		if _, shared := r.servers.Shared(abs); shared {
			return length, text[:length]
		}
		return length, hiddenName
	}
	return 0, ""
}

// longestPath returns the length of the longest start of a text that names something in a folder or below it.
func (r *Redactor) longestPath(dir, text string) (longest int) {
	for _, name := range r.namesIn(dir)[firstRun(text)] {
		after, ok := strings.CutPrefix(text, name)
		switch {
		case !ok:
		case after != "" && os.IsPathSeparator(after[0]):
			longest = max(longest, len(name)+1+r.longestPath(filepath.Join(dir, name), after[1:]))
		case firstRun(after) == "":
			longest = max(longest, len(name))
		}
	}
	return longest
}

func (r *Redactor) namesIn(dir string) map[string][]string {
	names, known := r.folders[dir]
	if known {
		return names
	}
	names = map[string][]string{"": {".", ".."}}
	entries, _ := os.ReadDir(dir) // What cannot be read has no names to tell.
	for _, entry := range entries {
		run := firstRun(entry.Name())
		names[run] = append(names[run], entry.Name())
	}
	r.folders[dir] = names
	return names
}

// firstRun returns a text up to where a name in it could end, less the full stops there.
func firstRun(text string) string {
	if end := strings.IndexAny(text, " \t\r\n/\\\"'`‘’“”<>()[]{},;:=|"); end >= 0 {
		text = text[:end]
	}
	return strings.TrimRight(text, ".")
}
