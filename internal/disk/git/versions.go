package git

import (
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
)

// reflogDepth is how many earlier positions of HEAD count as recent.
const reflogDepth = 20

// Versions is the contents of one file that its user can get back from git: those in
// the index, the newest stash, and the commits that were checked out recently. A blob
// that nothing names does not count, as git will prune it.
type Versions struct {
	staged *blob // It is nil if the index has no such file.
	all    map[blob]bool
}

type blob struct {
	id   string
	size int64
}

// VersionsOf asks git about a file, which need not exist now. There are none if the
// file is in no repository, or if git is missing or fails.
func VersionsOf(path string) Versions {
	top := workTreeOf(path)
	name, err := filepath.Rel(top, path)
	if top == "" || err != nil || strings.ContainsAny(name, "\r\n") {
		return Versions{}
	}
	// Git stops at the first entry that the reflog lacks, so those come last.
	revisions := []string{":0", "HEAD", "ORIG_HEAD", "refs/stash", "refs/stash^3"}
	for n := 1; n <= reflogDepth; n++ {
		revisions = append(revisions, fmt.Sprintf("HEAD@{%d}", n))
	}
	var input strings.Builder
	for _, revision := range revisions {
		fmt.Fprintf(&input, "%s:./%s\n", revision, filepath.ToSlash(name))
	}
	out, _ := run(top, input.String(), "cat-file", "--batch-check")
	v := Versions{all: map[blob]bool{}}
	for i, line := range strings.Split(out, "\n") {
		fields := strings.Fields(line)
		if len(fields) != 3 || fields[1] != "blob" {
			continue
		}
		size, err := strconv.ParseInt(fields[2], 10, 64)
		if err != nil {
			continue
		}
		found := blob{fields[0], size}
		v.all[found] = true
		if i == 0 {
			v.staged = &found
		}
	}
	return v
}

// StagedEmpty reports whether the index has the file, with no bytes in it.
func (v Versions) StagedEmpty() bool { return v.staged != nil && v.staged.size == 0 }

// Has reports whether one version is exactly the bytes that write produces. It calls
// write more than once, so that a large text is never held whole.
func (v Versions) Has(write func(io.Writer) error) bool {
	var size byteCounter
	if len(v.all) == 0 || write(&size) != nil {
		return false
	}
	for candidate := range v.all {
		if candidate.size != int64(size) {
			continue
		}
		hash := sha1.New()
		if len(candidate.id) == 2*sha256.Size {
			hash = sha256.New()
		}
		fmt.Fprintf(hash, "blob %d\x00", size)
		return write(hash) == nil && v.all[blob{hex.EncodeToString(hash.Sum(nil)), candidate.size}]
	}
	return false
}

type byteCounter int64

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}
