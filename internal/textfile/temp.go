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

// newTemp makes a file beside path. It is locked for as long as it is open,
// which tells it from one that a crash left.
func newTemp(path string, mode fs.FileMode) (*os.File, error) {
	dir := filepath.Dir(path)
	defer lockFolder(dir)()
	name := fmt.Sprintf("%s-%016x", tempPrefix(path), rand.Uint64())
	f, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		lock(f)
	}
	return f, err
}

// clearLeftovers removes the copies that killed saves of path left.
func clearLeftovers(path string) {
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return
	}
	defer dir.Close()
	prefix := tempPrefix(path)
	var found []string
	for err == nil {
		var names []string
		names, err = dir.Readdirnames(1024)
		for _, name := range names {
			if strings.HasPrefix(name, prefix) {
				found = append(found, filepath.Join(dir.Name(), name))
			}
		}
	}
	if len(found) == 0 {
		return
	}
	defer lockFolder(dir.Name())()
	for _, temp := range found {
		if abandoned(temp) {
			_ = os.Remove(temp)
		}
	}
}

// abandoned is false for another account's private copy, which its own next
// save will clear.
func abandoned(temp string) bool {
	if !StampOf(temp).Regular() {
		return false
	}
	f, err := os.Open(temp)
	if err != nil {
		return false
	}
	defer f.Close()
	return !lockIsTaken(f)
}

func discard(f *os.File) {
	_ = f.Close()
	_ = os.Remove(f.Name())
}
