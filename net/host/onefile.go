package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// oneFileWarden keeps a host that shares one file from following it to a secret's name.
type oneFileWarden struct {
	document.OneFile
	room *room
}

func (w oneFileWarden) Follow(to string) error {
	h := w.room.host
	h.mu.Lock()
	shared, doc := h.access != nil, w.room.doc
	h.mu.Unlock()
	if shared && !mayFollow(doc.Status().Place.Path(), to) {
		return folder.ErrNotShared
	}
	return w.Check(to)
}

// mayFollow judges a move as it would be judged among several named files. Only the
// names that the move has changed count.
func mayFollow(from, to string) bool {
	// This is the first name on the old path that the new one lacks.
	left := from
	for !(document.Scope{Dir: filepath.Dir(left)}).Holds(to) && left != filepath.Dir(left) {
		left = filepath.Dir(left)
	}
	// A folder cannot be named, so a file beside it stands for it.
	f, err := folder.OpenSome([]string{filepath.Join(filepath.Dir(left), ".tted-moved")})
	if err != nil {
		return false
	}
	defer f.Close()
	path, err := filepath.Rel(f.Dir(), to)
	return err == nil && f.Follow(filepath.ToSlash(path)) == nil
}

// holdsRules reports whether only the owner may change a file that is shared by itself.
// That goes for all of git's own files, but for the messages that it has people edit.
func holdsRules(abs string) bool {
	names := strings.Split(filepath.ToSlash(abs), "/")
	if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, ".git") }) {
		return !strings.HasSuffix(abs, "_EDITMSG") && !strings.HasSuffix(abs, "_MSG")
	}
	f, err := folder.OpenSome([]string{abs})
	if err != nil {
		return false
	}
	defer f.Close()
	file, err := f.Resolve(f.Named()[0])
	return err == nil && file.Rules
}

// judgeOneFile notes whether guests may change the one file at its present path.
func (h *Host) judgeOneFile() {
	rules := holdsRules(h.first.doc.Status().Place.Path())
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.first.rules != rules {
		h.first.rules = rules
		h.first.stateChanged()
	}
}

// asViewers returns the people as they are in a file that only the owner may change.
func asViewers(people []wire.Person) []wire.Person {
	people = slices.Clone(people)
	for i, p := range people {
		if p.Role == wire.Editor {
			people[i].Role = wire.Viewer
		}
	}
	return people
}

// checkNamedPath refuses to share a file through a link that has taken the place of a
// file that was served, as in a checkout. A target that has been served itself passes.
func (h *Host) checkNamedPath() error {
	served := func(abs string) bool {
		_, err := os.Lstat(h.dirs.Config("files", document.IDOf(abs)+".json"))
		return !errors.Is(err, os.ErrNotExist)
	}
	target := h.first.doc.Status().Place.Path()
	now, _ := textfile.Resolve(h.named)
	if h.named == "" || now != target || served(target) {
		return nil
	}
	below := ""
	for path := h.named; path != filepath.Dir(path); path = filepath.Dir(path) {
		below = filepath.Join(filepath.Base(path), below)
		dir, err := filepath.EvalSymlinks(filepath.Dir(path))
		if err == nil && served(filepath.Join(dir, below)) {
			return fmt.Errorf("%s was served before, but a link now leads it to %s; to serve that file, name it", h.named, target)
		}
	}
	return nil
}
