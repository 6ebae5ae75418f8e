package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

const (
	errHidden    document.Refusal = "it is no longer shared"
	errUndecided document.Refusal = "the host cannot read its folder right now"
)

var errRules = errors.New("this file steers git or decides what is shared, so only the host can change it")

// warden holds a document to what the folder shares at each moment.
type warden struct {
	project *project
	room    *room // nil before there is one
}

func (w warden) Show(abs string) string {
	path, err := filepath.Rel(w.project.folder.Dir(), abs)
	if err != nil {
		return filepath.Base(abs)
	}
	return filepath.ToSlash(path)
}

func (w warden) Check(abs string) error {
	if w.project.folder.OnDisk() == nil {
		return document.ErrFolderGone
	}
	file, err := w.project.folder.Resolve(w.Show(abs))
	if errors.Is(err, folder.ErrUndecided) || errors.Is(err, folder.ErrGone) {
		return errUndecided
	}
	if err == nil && file.Abs == abs {
		if w.room != nil {
			w.project.shelf.judged(w.room, file)
		}
		return nil
	}
	if now, _ := textfile.Resolve(abs); now == abs && errors.Is(err, folder.ErrNotShared) {
		return errHidden
	}
	return document.ErrReplaced
}

// Read judges the path afterwards too, as the root follows links that stay inside it.
func (w warden) Read(abs, encoding string) (textfile.File, error) {
	if err := w.Check(abs); err != nil {
		return textfile.File{}, err
	}
	root, err := w.project.folder.OpenRoot()
	if err != nil {
		return textfile.File{}, errUndecided
	}
	defer root.Close()
	file, err := textfile.ReadIn(root, w.Show(abs), encoding)
	if err := w.Check(abs); err != nil {
		return textfile.File{}, err
	}
	return file, err
}

func (w warden) Save(s textfile.Save) (textfile.Stamp, error) {
	root, err := w.project.folder.OpenRoot()
	if err != nil {
		return textfile.Stamp{}, err
	}
	defer root.Close()
	s.In, s.Path = root, filepath.FromSlash(w.Show(s.Path))
	return s.Do()
}

func (w warden) Follow(to string) error {
	if err := w.project.folder.Follow(w.Show(to)); err != nil {
		return err
	}
	return w.Check(to)
}

func (w warden) Reserve(abs string) (func(), error) { return w.project.shelf.reserve(w.Show(abs)) }

func (w warden) Rename(from, to string) error {
	return w.project.folder.Rename(w.Show(from), w.Show(to))
}

// resolve judges a path that a peer has sent.
func (p *project) resolve(path string) (folder.File, error) {
	if len(path) > wire.MaxPath {
		return folder.File{}, fmt.Errorf("the path is over the limit of %d bytes", wire.MaxPath)
	}
	return p.folder.Resolve(path)
}

// aim judges where a request would move its file, and gives it that absolute path.
func (p *project) aim(q *wire.Request, role wire.Role) error {
	target, verb := &q.Rename, "rename to"
	switch {
	case q.Save && q.Path != "": // the owner's
		target, verb = &q.Path, "save as"
		q.Follow = ""
		if abs, err := textfile.Resolve(q.Path); err == nil && filepath.IsAbs(q.Path) {
			q.Path = warden{project: p}.Show(abs)
		}
	case q.Save && q.Follow != "":
		target, verb = &q.Follow, "save in"
	case q.Save && q.Create && role == wire.Owner && p.folder.OnDisk() == nil:
		if err := os.MkdirAll(p.folder.Dir(), 0o777); err != nil {
			return fmt.Errorf("cannot create the folder again: %w", textfile.Cause(err))
		}
		return nil
	case q.Save || q.Rename == "":
		return nil
	}
	file, err := p.resolve(*target)
	if err == nil && file.Rules && role != wire.Owner {
		err = errRules
	}
	if err != nil {
		return fmt.Errorf("cannot %s %.200s: %w", verb, *target, err)
	}
	*target = file.Abs
	return nil
}
