package textfile

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

func tempPrefix(path string) string {
	return fmt.Sprintf(".tted-save-%08x", crc32.ChecksumIEEE([]byte(filepath.Base(path))))
}

// tempFile is the copy that a save writes beside the file.
type tempFile struct {
	*os.File
	in   FileSystem
	path string
}

func (t tempFile) discard() {
	_ = t.Close()
	_ = t.in.Remove(t.path)
}

// newTemp makes the copy. It is locked for as long as it is open,
// which tells it from one that a crash left.
func (s Save) newTemp(mode fs.FileMode) (tempFile, error) {
	defer s.lockFolder()()
	path := filepath.Join(filepath.Dir(s.Path), fmt.Sprintf("%s-%016x", tempPrefix(s.Path), rand.Uint64()))
	f, err := s.In.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		lock(f)
	}
	return tempFile{f, s.In, path}, err
}

// clearLeftovers removes the copies that killed saves of the file left.
func (s Save) clearLeftovers() {
	dir, err := openIn(s.In, filepath.Dir(s.Path))
	if err != nil {
		return
	}
	defer dir.Close()
	prefix := tempPrefix(s.Path)
	var found []string
	for err == nil {
		var names []string
		names, err = dir.Readdirnames(1024)
		for _, name := range names {
			if strings.HasPrefix(name, prefix) {
				found = append(found, filepath.Join(filepath.Dir(s.Path), name))
			}
		}
	}
	if len(found) == 0 {
		return
	}
	defer s.lockFolder()()
	for _, temp := range found {
		if abandoned(s.In, temp) {
			_ = s.In.Remove(temp)
		}
	}
}

// abandoned reports whether a killed save left a copy. It is false for another account's private copy,
// which that account's next save will remove.
func abandoned(in FileSystem, temp string) bool {
	if !stampIn(in, temp).Regular() {
		return false
	}
	f, err := openIn(in, temp)
	if err != nil {
		return false
	}
	defer f.Close()
	return !lockIsTaken(f)
}
