package textfile

import "os"

// StampOfLink is StampOf, except that a symbolic link is not followed, and so is not Regular.
func StampOfLink(path string) Stamp {
	info, err := os.Lstat(path)
	if err != nil {
		return Stamp{}
	}
	return stampOf(info)
}

// Times returns when the file's bytes last changed and when its inode did, in Unix
// nanoseconds. The second is 0 on systems that do not say.
func (s Stamp) Times() (modified, changed int64) { return s.modified, s.changed }

// IsOf reports whether an open file is the version that the Stamp was taken of.
func (s Stamp) IsOf(f *os.File) bool { return stampOfOpen(f) == s }
