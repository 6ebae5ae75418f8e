package host

import (
	"errors"
	"path/filepath"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
)

const (
	errHidden    document.Refusal = "it is no longer shared"
	errUndecided document.Refusal = "the host cannot read its folder right now"
)

var errRules = errors.New("this file steers git or decides what is shared, so only the host can change it")

// folderGuard holds a document to what the folder shares at each moment.
type folderGuard struct {
	folder *sharedFolder
	hosted *hostedDoc // It is nil if no document is open yet.
}

func (w folderGuard) Show(abs string) string { return w.folder.show(abs) }

func (w folderGuard) Check(abs string) error {
	if w.folder.OnDisk() == nil {
		return document.ErrFolderGone
	}
	file, err := w.folder.Resolve(w.Show(abs))
	if errors.Is(err, folder.ErrUndecided) || errors.Is(err, folder.ErrGone) {
		return errUndecided
	}
	if err == nil && file.Abs == abs {
		if w.hosted != nil {
			w.folder.project.registry.judged(w.hosted, file)
		}
		return nil
	}
	if now, _ := textfile.Resolve(abs); now == abs && errors.Is(err, folder.ErrNotShared) {
		return errHidden
	}
	return document.ErrReplaced
}

// Read judges the path afterwards too, as the root follows links that stay inside it.
func (w folderGuard) Read(abs, encoding string) (textfile.File, error) {
	if err := w.Check(abs); err != nil {
		return textfile.File{}, err
	}
	return w.readChecked(abs, encoding)
}

// readChecked is Read for a path that has just been judged.
func (w folderGuard) readChecked(abs, encoding string) (textfile.File, error) {
	root, err := w.folder.OpenRoot()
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

func (w folderGuard) Save(s textfile.Save) (textfile.Stamp, error) {
	root, err := w.folder.OpenRoot()
	if err != nil {
		return textfile.Stamp{}, err
	}
	defer root.Close()
	s.In, s.Path = root, filepath.FromSlash(w.Show(s.Path))
	return s.Do()
}

func (w folderGuard) Follow(to string) error {
	if err := w.folder.Follow(w.Show(to)); err != nil {
		return err
	}
	return w.Check(to)
}

func (w folderGuard) Reserve(abs string) (func(), error) {
	return w.folder.project.registry.reserve(w.Show(abs))
}

func (w folderGuard) Rename(from, to string) error {
	return w.folder.Rename(w.Show(from), w.Show(to))
}
