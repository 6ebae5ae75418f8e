package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fxamacker/cbor/v2"

	"tted/internal/disk/folderid"
	"tted/internal/disk/home"
)

const (
	keepGone   = 30 * 24 * time.Hour  // A store whose folder is gone stays for this long after its last use.
	keepUnused = 365 * 24 * time.Hour // Any other store stays for this long.
)

// Find returns, for reading only, the stores whose project's folder is wanted. Their hosts may be running.
func Find[Record any](dirs home.Dirs, wanted func(dir string) bool) (found []*Store[Record]) {
	entries, _ := os.ReadDir(dirs.State(rootName))
	for _, e := range entries {
		if h, ok := readHeader(dirs.State(rootName, e.Name())); ok && wanted(string(h.Dir)) {
			s := Open[Record](dirs, Project{ID: e.Name(), Dir: string(h.Dir)})
			s.files.readOnly = true
			found = append(found, s)
		}
	}
	return found
}

// Dir returns the folder that the records' paths start from.
func (s *Store[Record]) Dir() string { return s.project.Dir }

func isGone(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// FindRenamed returns, for reading only, the store that a folder had under an earlier name, if no
// host has opened the folder since.
func FindRenamed[Record any](dirs home.Dirs, projectDir string) (*Store[Record], bool) {
	storeDir, _, found := storeOfRenamed(dirs.State(rootName), projectDir)
	if !found {
		return nil, false
	}
	s := Open[Record](dirs, Project{ID: filepath.Base(storeDir), Dir: projectDir})
	s.files.readOnly = true
	return s, true
}

// storeOfRenamed looks for the store that a folder had under an earlier name. A new folder
// can get the mark of a deleted one, so the store must also name a file that is there.
func storeOfRenamed(root, projectDir string) (storeDir string, h header, found bool) {
	mark := folderid.Of(projectDir)
	entries, _ := os.ReadDir(root)
	for _, e := range entries {
		storeDir = filepath.Join(root, e.Name())
		h, found = readHeader(storeDir)
		if found && mark != "" && h.Mark == mark && isGone(string(h.Dir)) && namesFileIn(storeDir, projectDir) {
			return storeDir, h, true
		}
	}
	return "", header{}, false
}

// adoptRenamed moves to storeDir the store that a folder had under an earlier name.
func adoptRenamed(storeDir, projectDir string) {
	old, h, found := storeOfRenamed(filepath.Dir(storeDir), projectDir)
	if found && os.Rename(old, storeDir) == nil {
		h.Dir = []byte(projectDir)
		_ = home.WriteNew(filepath.Join(storeDir, headerName), h.encode()) // The next write tries again.
	}
}

func namesFileIn(storeDir, projectDir string) bool {
	f := files{dir: storeDir, readOnly: true}
	return slices.ContainsFunc(f.list(recordsName), func(file fs.DirEntry) bool {
		var e entry[cbor.RawMessage]
		return unseal(f.read(filepath.Join(recordsName, file.Name())), &e) && !isGone(filepath.Join(projectDir, e.Path))
	})
}

// sweep removes the stores that have not been used for long, but none from a newer tted.
func sweep(root string, now time.Time) {
	entries, _ := os.ReadDir(root)
	for _, e := range entries {
		dir := filepath.Join(root, e.Name())
		info, err := os.Stat(filepath.Join(dir, headerName))
		if err != nil {
			info, err = e.Info()
		}
		if err != nil || now.Sub(info.ModTime()) < keepGone {
			continue
		}
		h, _ := readHeader(dir)
		if h.Version <= version && (now.Sub(info.ModTime()) > keepUnused || isGone(string(h.Dir))) {
			_ = os.RemoveAll(dir)
		}
	}
}
