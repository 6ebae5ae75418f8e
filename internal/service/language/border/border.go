// Package border owns what may be told of the files that a language server names: which are
// shared, which belong to a toolchain or a dependency, and which must not be mentioned.
package border

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"tted/internal/disk/folder"
)

// ErrRefused is the one refusal for every file that is hidden, secret or elsewhere.
var ErrRefused = errors.New("it is in a file that is not shared")

// maxNamed is how many external files are remembered. Past it, all are forgotten.
const maxNamed = 20_000

// File is one that anyone may read.
type File struct {
	// Path is a shared file's or, with External, a name that Border.Named knows.
	Path     string
	Abs      string // This must not reach a guest.
	External bool
	HostOnly bool // Only the host may change it.
}

// Server tells one language server from the others.
type Server struct{ Name, Root string }

// mention is an external file, and the server that named it last.
type mention struct {
	abs string
	by  Server
}

// Border judges the files of one project. Any goroutine may call its methods.
type Border struct {
	shared func(abs string) (File, bool)
	roots  func() []Root

	mu    sync.Mutex
	named map[string]mention // Its keys are the names of external files.
}

// New takes a function that finds a shared file, and one that is called once for the roots of external files.
func New(shared func(abs string) (File, bool), roots func() []Root) *Border {
	return &Border{shared: shared, roots: sync.OnceValue(roots), named: map[string]mention{}}
}

// Judge says what a file that a server has named is. From then on, Named knows an external one.
func (b *Border) Judge(abs string, by Server) (File, error) {
	if file, ok := b.shared(abs); ok {
		return file, nil
	}
	file, err := b.external(abs)
	if err != nil {
		return File{}, err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.named) >= maxNamed {
		clear(b.named)
	}
	b.named[file.Path] = mention{file.Abs, by}
	return file, nil
}

// Named returns an external file that Judge has let through, if it still would, and the server that named it.
func (b *Border) Named(name string) (File, Server, error) {
	b.mu.Lock()
	named := b.named[name]
	b.mu.Unlock()
	file, err := b.external(named.abs)
	return file, named.by, err
}

// external follows links first, so that none leads out of a root or to a secret.
func (b *Border) external(abs string) (File, error) {
	if !filepath.IsAbs(abs) {
		return File{}, ErrRefused
	}
	target, err := filepath.EvalSymlinks(abs)
	if err != nil {
		return File{}, ErrRefused
	}
	if info, err := os.Stat(target); err != nil || !info.Mode().IsRegular() {
		return File{}, ErrRefused
	}
	for _, root := range b.roots() {
		path, within := folder.Base(root.Dir).Within(target)
		if within && !folder.IsSecret(path) && !isData(path) {
			return File{Path: root.Name + "/" + path, Abs: target, External: true}, nil
		}
	}
	return File{}, ErrRefused
}

// isData reports whether a file is of a kind that holds settings or data, in which nothing is declared.
func isData(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return slices.Contains([]string{".json", ".toml", ".yaml", ".yml", ".ini", ".cfg", ".conf", ".db", ".sqlite", ".log"}, extension)
}
