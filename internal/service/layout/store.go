package layout

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"tted/internal/disk/home"
)

const (
	version     = 1
	maxGuests   = 64  // A project keeps the layouts of this many guests, beside the owner's.
	maxProjects = 256 // This many projects keep their layouts.
	maxFileSize = 1 << 20
	ownerFile   = "owner.json"
)

// stored is the content of one person's file.
type stored struct {
	Version int `json:"version"`
	Layout
}

// store is one project's folder, with a file for each person. An empty name stands for no file.
type store struct{ dir string }

func guestFile(identity string) string {
	if identity == "" {
		return ""
	}
	return fmt.Sprintf("%.16x.json", sha256.Sum256([]byte(identity)))
}

// read returns an empty layout if the file is missing, damaged or of another version.
func (s store) read(name string) Layout {
	if name == "" {
		return Layout{}
	}
	f, err := os.Open(filepath.Join(s.dir, name))
	if err != nil {
		return Layout{}
	}
	defer f.Close()
	var content stored
	err = json.NewDecoder(io.LimitReader(f, maxFileSize)).Decode(&content)
	if err != nil || content.Version != version || content.Check() != nil {
		return Layout{}
	}
	return content.Layout
}

func (s store) write(name string, l Layout) error {
	if name == "" {
		return nil
	}
	data, err := json.Marshal(stored{version, l})
	if err != nil {
		return err
	}
	path := filepath.Join(s.dir, name)
	if _, err := os.Lstat(path); err != nil {
		makeRoom(s.dir, maxGuests, ownerFile)
		makeRoom(filepath.Dir(s.dir), maxProjects, filepath.Base(s.dir))
	}
	return home.WriteNew(path, data)
}

// makeRoom removes the oldest entries of a folder until fewer than limit are left, apart from one that is spared.
func makeRoom(dir string, limit int, spared string) {
	entries, _ := os.ReadDir(dir) // A folder that is missing has room.
	var infos []fs.FileInfo
	for _, e := range entries {
		if info, err := e.Info(); err == nil && e.Name() != spared {
			infos = append(infos, info)
		}
	}
	slices.SortFunc(infos, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range infos[min(len(infos), limit-1):] {
		_ = os.RemoveAll(filepath.Join(dir, info.Name())) // The next new file tries again.
	}
}
