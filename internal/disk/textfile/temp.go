package textfile

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// tempStart starts the name of every copy that a save makes.
const tempStart = ".tted-save-"

func tempPrefix(path string) string {
	return fmt.Sprintf("%s%08x", tempStart, crc32.ChecksumIEEE([]byte(filepath.Base(path))))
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
