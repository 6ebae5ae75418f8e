// Package gitrepo owns reading what git keeps outside a work tree's own files:
// its settings, its lists of excludes, and which files it tracks. It runs no program.
package gitrepo

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"tted/internal/textfile"
)

// Files reads files by their absolute paths. It is told of each one first,
// whether or not that exists.
type Files func(abs string)

// maxText bounds a file of rules or settings.
const maxText = 16 << 20

// ReadText reads a file of rules or settings, up to a limit.
func ReadText(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxText+1))
	if len(data) > maxText {
		return "", fmt.Errorf("it is over the limit of %d MiB", maxText>>20)
	}
	return string(data), err
}

// Text is empty for what is not a regular file. Its errors wrap nothing.
func (note Files) Text(abs string) (string, error) {
	note(abs)
	info, err := os.Stat(abs) // opening a FIFO would block
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !info.Mode().IsRegular() {
		return "", nil
	}
	f, err := os.Open(abs)
	if err != nil {
		return "", Unreadable(abs, err)
	}
	defer f.Close()
	text, err := ReadText(f)
	if err != nil {
		return "", Unreadable(abs, err)
	}
	return text, nil
}

// Unreadable is the error for a file of rules. It has only the file's name, as guests may see it.
func Unreadable(path string, err error) error {
	return fmt.Errorf("the rules in %q cannot be read (%s); the host must mend that file", filepath.Base(path), textfile.Cause(err).Error())
}

// line returns a one-line file's text, or nothing.
func (note Files) line(abs string) string {
	text, _ := note.Text(abs)
	return strings.TrimRight(text, "\r\n")
}

// Repo is a work tree's repository. With only Top, it stands for a folder that is in none.
type Repo struct {
	Top    string
	Dir    string // what is this work tree's alone
	Common string // what all work trees share
}

// At returns the repository whose work tree starts at a folder.
func (note Files) At(top string) (Repo, bool) {
	r := Repo{Top: top, Dir: filepath.Join(top, ".git")}
	info, err := os.Stat(r.Dir)
	if err != nil {
		return Repo{}, false
	}
	if !info.IsDir() {
		dir, ok := strings.CutPrefix(note.line(r.Dir), "gitdir: ")
		if !ok {
			return Repo{}, false
		}
		r.Dir = from(top, dir)
	}
	if r.Dir, err = filepath.EvalSymlinks(r.Dir); err != nil {
		return Repo{}, false
	}
	r.Common = from(r.Dir, note.line(filepath.Join(r.Dir, "commondir")))
	head := filepath.Join(r.Dir, "HEAD")
	note(head)
	_, noHead := os.Lstat(head)
	_, noObjects := os.Stat(filepath.Join(r.Common, "objects"))
	return r, noHead == nil && noObjects == nil
}

// Around returns the nearest repository whose work tree holds a folder.
func (note Files) Around(dir string) Repo {
	for top := dir; ; top = filepath.Dir(top) {
		if r, ok := note.At(top); ok {
			return r
		}
		if top == filepath.Dir(top) {
			return Repo{Top: dir}
		}
	}
}

// Head names what is checked out: a branch, or else a commit. It is empty outside a repository.
func (note Files) Head(r Repo) string {
	if r.Dir == "" {
		return ""
	}
	return note.line(filepath.Join(r.Dir, "HEAD"))
}

func from(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// Settings is what bears on ignoring.
type Settings struct {
	Excludes []string // absolute paths, the weakest first
	Fold     bool     // core.ignoreCase
	HashSize int      // in bytes
}

// Settings reads the system's, the user's and the repository's, in that order.
func (note Files) Settings(r Repo) (Settings, error) {
	c := config{files: note, repo: r}
	err := c.readAll()
	if err == nil && c.wantsRemotes {
		c = config{files: note, repo: r, remotes: c.remotes, knowsRemotes: true}
		err = c.readAll()
	}
	s := Settings{Fold: truth(c.values["core.ignorecase"]), HashSize: 20}
	if c.values["extensions.objectformat"] == "sha256" {
		s.HashSize = 32
	}
	global, set := c.values["core.excludesfile"]
	if !set {
		global = userFile("ignore")
	}
	if global != "" {
		s.Excludes = append(s.Excludes, from(r.Top, expand(global)))
	}
	if r.Dir != "" {
		s.Excludes = append(s.Excludes, filepath.Join(r.Common, "info", "exclude"))
	}
	return s, err
}

func homeDir() string {
	dir, _ := os.UserHomeDir()
	return cmp.Or(os.Getenv("HOME"), dir)
}

// userFile is in ~/.config on every system, unless XDG says otherwise.
func userFile(name string) string {
	return filepath.Join(cmp.Or(os.Getenv("XDG_CONFIG_HOME"), filepath.Join(homeDir(), ".config")), "git", name)
}
