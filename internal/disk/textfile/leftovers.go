package textfile

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// A folder with more than largeFolder names is listed once in listingLife, and not for each
// save, or saving all its files would take quadratic time. A copy that another process leaves
// there meanwhile waits for a later save.
const (
	largeFolder = 256
	listingLife = time.Minute
)

// folderKey tells folders apart, though a path in an os.Root is relative.
type folderKey struct {
	path  string
	inode uint64
}

// listing is the names of the saves' copies that a large folder had.
type listing struct {
	made  time.Time
	temps []string
}

func (l listing) expired() bool { return time.Since(l.made) > listingLife }

var listings = struct {
	sync.Mutex
	of map[folderKey]listing
}{of: map[folderKey]listing{}}

// tempsIn returns the names of the copies that saves of any file have made in a folder.
func tempsIn(dir *os.File) (temps []string) {
	key := folderKey{dir.Name(), stampOfOpen(dir).inode}
	listings.Lock()
	known, found := listings.of[key]
	listings.Unlock()
	if found && !known.expired() {
		return known.temps
	}
	count := 0
	for err := error(nil); err == nil; {
		var names []string
		names, err = dir.Readdirnames(1024)
		count += len(names)
		for _, name := range names {
			if strings.HasPrefix(name, tempStart) {
				temps = append(temps, name)
			}
		}
	}
	if count > largeFolder {
		listings.Lock()
		defer listings.Unlock()
		maps.DeleteFunc(listings.of, func(_ folderKey, l listing) bool { return l.expired() })
		listings.of[key] = listing{time.Now(), temps}
	}
	return temps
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
	for _, name := range tempsIn(dir) {
		if strings.HasPrefix(name, prefix) {
			found = append(found, filepath.Join(filepath.Dir(s.Path), name))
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
