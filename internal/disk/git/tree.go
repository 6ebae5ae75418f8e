package git

import (
	"strconv"
	"strings"

	"tted/internal/disk/textfile"
)

// Tree returns the id of the blob of each regular file in a commit, by its path from the top.
// It leaves out links and submodules. An empty commit id has no files.
func (r *Repo) Tree(commit string) (map[string]string, error) {
	if commit == "" {
		return map[string]string{}, nil
	}
	out, err := run(r.Top, "", "ls-tree", "-r", "-z", "--full-tree", commit)
	if err != nil {
		return nil, err
	}
	tree := make(map[string]string, strings.Count(out, "\x00"))
	for line := range strings.SplitSeq(out, "\x00") {
		entry, path, _ := strings.Cut(line, "\t")
		if mode, id, isBlob := strings.Cut(entry, " blob "); isBlob && strings.HasPrefix(mode, "100") {
			tree[path] = id
		}
	}
	return tree, nil
}

// Staged is a file in the index.
type Staged struct {
	Blob   string // It is empty while the file has a conflict.
	Sparse bool   // A sparse checkout leaves the file out of the work tree.

	modified, changed int64
	size              uint32
}

// Matches reports whether a file's size and times are those that it had when git last read it.
func (s Staged) Matches(stamp textfile.Stamp) bool {
	modified, changed := stamp.Times()
	return s.size == uint32(stamp.Size()) && sameTime(s.modified, modified) && (changed == 0 || sameTime(s.changed, changed)) //nolint:gosec // The index keeps the low 32 bits.
}

// Resized reports whether git knows the size that the file had, and it now has another.
func (s Staged) Resized(stamp textfile.Stamp) bool {
	return s.size != 0 && s.size != uint32(stamp.Size()) //nolint:gosec // The index keeps the low 32 bits.
}

// sameTime allows for a git that records whole seconds.
func sameTime(recorded, actual int64) bool {
	return recorded == actual || recorded == actual-actual%1e9
}

// Racy reports whether the file was modified no earlier than an index was written. It may
// then have changed again and kept its times.
func (s Staged) Racy(index textfile.Stamp) bool {
	written, _ := index.Times()
	if s.modified%1e9 == 0 {
		written -= written % 1e9
	}
	return s.modified >= written
}

// Staged returns the index, by the paths from the top. Git does not promise the form in which it
// prints sizes and times. If that changes, no file Matches.
func (r *Repo) Staged() (map[string]Staged, error) {
	out, err := run(r.Top, "", "ls-files", "-z", "-t", "--stage", "--debug")
	if err != nil {
		return nil, err
	}
	index := make(map[string]Staged, strings.Count(out, "\x00"))
	for {
		line, rest, found := strings.Cut(out, "\x00")
		if !found {
			return index, nil
		}
		entry, path, _ := strings.Cut(line, "\t")
		s := Staged{Sparse: strings.HasPrefix(entry, "S ")}
		if entry, merged := strings.CutSuffix(entry, " 0"); merged {
			s.Blob = entry[strings.LastIndexByte(entry, ' ')+1:]
		}
		for strings.HasPrefix(rest, "  ") {
			line, rest, _ = strings.Cut(rest[2:], "\n")
			s.take(line)
		}
		index[path], out = s, rest
	}
}

// take reads one line of the details of an entry.
func (s *Staged) take(line string) {
	switch name, value, _ := strings.Cut(line, ": "); name {
	case "ctime":
		s.changed = parseTime(value)
	case "mtime":
		s.modified = parseTime(value)
	case "size":
		value, _, _ = strings.Cut(value, "\t")
		size, _ := strconv.ParseUint(value, 10, 32)
		s.size = uint32(size)
	}
}

// parseTime turns "seconds:nanoseconds" into nanoseconds, and anything else into 0.
func parseTime(value string) int64 {
	whole, part, _ := strings.Cut(value, ":")
	seconds, _ := strconv.ParseInt(whole, 10, 64)
	nanoseconds, _ := strconv.ParseInt(part, 10, 64)
	return seconds*1e9 + nanoseconds
}
