// Package base knows what a project's files are compared with, and which of them differ from it.
// The base of a file is its text in the last commit of the nearest repository. Outside git, it
// is its text when the project was opened.
//
// Paths are the project's own. No answer names a file that the project would not share, or gives
// its text, and no error holds a path.
package base

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/git"
)

// MaxSize is the size in bytes of the largest file that has a diff.
const MaxSize = 16 << 20

// The reasons why a file has no diff.
const (
	whyBinary     = "it is not text"
	whyFiltered   = "git stores it through a filter, such as LFS, which tted does not run"
	whyMissing    = "git does not have its old text on this machine"
	whyNotKept    = "its old text was not kept"
	whyUnreadable = "it cannot be read"
	whyUnnamed    = "it has no file yet"
	whyFormat     = "only its encoding or line ends have changed"
)

var whyLarge = fmt.Sprintf("it is over the limit of %d MiB", MaxSize>>20)

// ErrGit means that git failed. It leaves out what git said, as that may name hidden files.
var ErrGit = errors.New("git cannot read the repository; the host can run git status to see why")

// Files is a project's set of files. A *folder.Folder is one.
type Files interface {
	// Dir returns the folder that the paths start from.
	Dir() string
	// Some reports whether the project is less than a whole folder.
	Some() bool
	// Resolve refuses a path that is not shared. The file need not exist.
	Resolve(path string) (folder.File, error)
}

// Project is the base of one project. Its methods may be called from any goroutine. All of them
// may wait for the disk and for git. It starts no goroutine that outlasts a call.
type Project struct {
	files    Files
	encoding string
	repos    git.Repos
	commits  sync.Map // It maps the top of a work tree to its *commitCache.
	blobs    blobCache
	initial  initialFiles
	scanner  scanner
}

// New returns the base of a project that is being opened. It touches neither the disk nor git.
// The encoding is the one that documents are opened in, or empty if they detect theirs.
func New(files Files, encoding string) *Project {
	p := &Project{files: files, encoding: encoding}
	p.initial.opened = time.Now()
	p.scanner.project = p
	return p
}

// Repository is what the status line says of git.
type Repository struct {
	Branch string // This is the branch, or a short id of a detached commit. It is empty outside git.
	Doing  string // This is a word such as "merging", while git is in the middle of that.
}

// Repository returns the state of the repository around the project's folder. It is cheap enough to poll.
func (p *Project) Repository() Repository {
	r, err := p.repoAround(p.files.Dir())
	if err != nil || r == nil {
		return Repository{}
	}
	branch, _ := r.Branch() // If git fails, there is none to show.
	return Repository{branch, r.Doing()}
}

// ID returns a text that changes when the base of a file may have. An empty path asks about the
// project's folder, which does not cover a nested repository. It is empty outside git, and cheap
// enough to poll. With an error, nothing is known, and the caller should keep what it has.
func (p *Project) ID(path string) (string, error) {
	dir := p.files.Dir()
	if path != "" {
		dir = filepath.Dir(absolute(dir, path))
	}
	r, err := p.repoAround(dir)
	if err != nil || r == nil {
		return "", err
	}
	commit, err := r.Commit()
	if err != nil {
		return "", ErrGit
	}
	return "git:" + commit, nil
}

// Text is the base of one file.
type Text struct {
	// Buffer is the text as a document would hold it, and is the caller's own. It is empty for a
	// new file, and nil if there is a NoDiff.
	Buffer *buffer.Buffer
	Exists bool   // Exists reports that the base has the file.
	NoDiff string // This is why the file has no diff, such as "it is not text".
}

// Text returns the base of a shared file, which need not exist now. It runs no command for a
// file that Differing has just listed.
//
// Outside git, call it as soon as a document opens: a file that is still as it was is then kept as its own base.
func (p *Project) Text(ctx context.Context, path string) (Text, error) {
	file, err := p.files.Resolve(path)
	if err != nil {
		return Text{}, err
	}
	return p.TextOf(ctx, file)
}

// TextOf is Text for a file that the caller has just found to be shared.
func (p *Project) TextOf(ctx context.Context, file folder.File) (Text, error) {
	if file.Abs == "" {
		return Text{NoDiff: whyUnnamed}, nil
	}
	c, err := p.commitAround(filepath.Dir(file.Abs))
	if err != nil {
		return Text{}, err
	}
	if p.scanner.wasHidden(c, file.Abs) {
		return Text{Buffer: buffer.New("")}, nil
	}
	if !p.inGit(c, file.Abs) {
		return p.initialText(file.Abs), nil
	}
	name := c.name(file.Abs)
	if c.tree[name] == "" {
		return Text{Buffer: buffer.New("")}, nil
	}
	if _, cached := p.blobs.get(c.tree[name]); !cached {
		if err := p.fetch(ctx, c, []string{name}); err != nil {
			return Text{}, err
		}
	}
	return p.committedText(ctx, c, name, readDisk(file.Abs))
}

// Has reports whether the base has a shared file, without reading its text. It is false if git fails.
func (p *Project) Has(file folder.File) bool {
	if file.Abs == "" {
		return false
	}
	c, err := p.commitAround(filepath.Dir(file.Abs))
	switch {
	case err != nil || p.scanner.wasHidden(c, file.Abs):
		return false
	case p.inGit(c, file.Abs):
		return c.tree[c.name(file.Abs)] != ""
	}
	return p.initial.of(file.Abs, p.files.Some()).stamp.Exists()
}

// inGit reports whether a file's base is a commit, which may be nil. It is not for a file that git
// ignores, and that the owner has opened by its name.
func (p *Project) inGit(c *commit, abs string) bool {
	if c == nil || !p.files.Some() {
		return c != nil
	}
	name := c.name(abs)
	return c.tree[name] != "" || !c.ignores(name)
}

func absolute(dir, path string) string {
	switch {
	case filepath.IsAbs(path):
		return path
	case filepath.Separator != '/' || strings.HasPrefix(path, ".") || dir == "/":
		return filepath.Join(dir, path)
	}
	return dir + "/" + path // Cleaning every path would be a large part of a scan.
}
