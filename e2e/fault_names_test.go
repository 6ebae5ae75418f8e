//go:build unix

package e2e

import (
	"slices"
	"sync"
)

// fileID identifies one of a trial's files, whatever its name is at the time.
type fileID int

// fileNames has the present name of each file, relative to the project.
type fileNames struct {
	// changing is locked for the length of a rename, and read-locked while a guest
	// opens a file. Opening a name that is gone would rightly create a new file.
	changing sync.RWMutex

	mu    sync.Mutex
	names []string
}

func newFileNames(names []string) *fileNames { return &fileNames{names: slices.Clone(names)} }

func (n *fileNames) all() []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.names)
}

func (n *fileNames) ids() (ids []fileID) {
	for i := range n.all() {
		ids = append(ids, fileID(i))
	}
	return ids
}

func (n *fileNames) of(file fileID) string { return n.all()[file] }

func (n *fileNames) set(file fileID, name string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.names[file] = name
}
