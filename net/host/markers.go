package host

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/home"
)

// markerHead starts a marker, whose rest is the file's absolute path.
const markerHead = "tted opened 1\n"

// markers is a folder that has a marker for each private file that one command
// has open or has left unsaved, so that the same command can offer its work.
type markers string

// markersOf takes the absolute paths that a command names, in any order.
func markersOf(dirs home.Dirs, command []string) markers {
	return markers(dirs.State("opened", hashOf(strings.Join(slices.Sorted(slices.Values(command)), "\x00"))))
}

func hashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:16])
}

// add ignores a failure, since the work is in the journal, and comes back when the file is opened.
func (m markers) add(abs string) {
	_ = home.WriteFile(filepath.Join(string(m), hashOf(abs)), []byte(markerHead+abs))
}

func (m markers) remove(abs string) {
	if os.Remove(filepath.Join(string(m), hashOf(abs))) == nil {
		_ = os.Remove(string(m)) // This works only if that was the last marker.
	}
}

func (m markers) list() (paths []string) {
	entries, _ := os.ReadDir(string(m))
	for _, entry := range entries {
		data, _ := os.ReadFile(filepath.Join(string(m), entry.Name()))
		if abs, ok := strings.CutPrefix(string(data), markerHead); ok && hashOf(abs) == entry.Name() {
			paths = append(paths, abs)
		}
	}
	slices.Sort(paths)
	return paths
}
