package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
)

var (
	// ErrReadOnly means that a save needs Force.
	ErrReadOnly = errors.New("the file is read-only")
	// ErrChanged means that the file is not the version that the save expected.
	ErrChanged = errors.New("the file changed on disk")

	errKeepFile = errors.New("a new file cannot stand in for this one")
)

// ReadOnly reports whether a file exists that a save would need Force for.
func ReadOnly(path string) bool { return readOnly(Anywhere{}, path) }

func readOnly(in FileSystem, path string) bool {
	info, err := in.Stat(path)
	return err == nil && (info.Mode()&0o222 == 0 || !writable(in, path))
}

// Save describes one write of a file.
type Save struct {
	// In is what Path is looked up in. By default that is Anywhere, and a symbolic
	// link at Path is followed first.
	In      FileSystem
	Path    string
	Expect  Stamp  // Expect is the version that the save replaces.
	Force   bool   // Force allows overwriting a read-only file.
	Scratch string // Scratch is a private folder for copies, used when the file is written in place.
	Write   func(io.Writer) error
}

// Do replaces the file's contents, or leaves them whole. It renames a finished
// copy over the file if that is known to be safe: no program has the file open,
// it has no other link, and the copy can be given all its permissions.
// Otherwise it writes in place. Write may be called twice.
//
// Of the saves that expect one version, in any process, one succeeds and the
// rest get ErrChanged. The Stamp matches the file only while that holds just
// what was written: if a program appended during the save, its bytes follow
// ours, and show as a change.
func (s Save) Do() (Stamp, error) {
	if s.In == nil {
		path, err := Resolve(s.Path)
		if err != nil {
			return Stamp{}, err
		}
		s.In, s.Path = Anywhere{}, path
	}
	s.clearLeftovers()
	old, err := s.In.Lstat(s.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && s.Expect.Exists(), err == nil && old.Mode().Type() == fs.ModeSymlink:
		return Stamp{}, ErrChanged
	case errors.Is(err, fs.ErrNotExist):
		return s.create()
	case err != nil:
		return Stamp{}, err
	}
	if err := checkRegular(old); err != nil {
		return Stamp{}, err
	}
	if !s.Force && readOnly(s.In, s.Path) {
		return Stamp{}, ErrReadOnly
	}
	if stampOf(old) != s.Expect {
		return Stamp{}, ErrChanged
	}
	stamp, err := s.replace(old)
	if errors.Is(err, errKeepFile) {
		stamp, err = s.inPlace(old)
	}
	if errors.Is(err, fs.ErrNotExist) && s.current() != s.Expect {
		return Stamp{}, ErrChanged
	}
	return stamp, err
}

// current returns the Stamp of what is at the path now.
func (s Save) current() Stamp { return stampIn(s.In, s.Path) }

// create makes a file where there is none, and its folders. A save that fails
// leaves none of them behind.
func (s Save) create() (Stamp, error) {
	missing := missingFolders(s.In, s.Path)
	stamp, err := s.createIn(missing)
	for _, dir := range missing {
		if err != nil {
			_ = s.In.Remove(dir) // This fails if something else is in the folder by now.
		} else {
			syncDir(s.In, filepath.Dir(dir))
		}
	}
	return stamp, err
}

// LacksFolder reports whether a save to path would have to create its folder.
func LacksFolder(path string) bool {
	resolved, err := Resolve(path)
	return err == nil && len(missingFolders(Anywhere{}, resolved)) > 0
}

// missingFolders lists those on the way to a file, the deepest first.
func missingFolders(in FileSystem, path string) (missing []string) {
	for dir := filepath.Dir(path); dir != path; path, dir = dir, filepath.Dir(dir) {
		if _, err := in.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, dir)
	}
	return missing
}

func (s Save) createIn(missing []string) (Stamp, error) {
	if len(missing) > 0 {
		if err := s.In.MkdirAll(missing[0], 0o777); err != nil {
			return Stamp{}, fmt.Errorf("its folder cannot be created (%w); save it elsewhere", Cause(err))
		}
	}
	temp, err := s.newTemp(0o666)
	if err != nil {
		return Stamp{}, err
	}
	defer temp.discard()
	if err := s.Write(temp.File); err != nil {
		return Stamp{}, err
	}
	return s.install(temp, func(Stamp) error {
		err := s.In.Link(temp.path, s.Path) // Unlike a rename, a link never replaces a file.
		switch {
		case err == nil:
			return nil
		case errors.Is(err, fs.ErrExist) || s.current().Exists():
			return ErrChanged
		}
		return s.In.Rename(temp.path, s.Path) // The file system has no hard links.
	})
}

// install finishes temp and, if the file is still as expected, has move put it
// there. No other save in the folder can come between the check and the move.
func (s Save) install(temp tempFile, move func(ours Stamp) error) (Stamp, error) {
	if err := temp.Sync(); err != nil {
		return Stamp{}, err
	}
	dir := filepath.Dir(s.Path)
	defer syncDir(s.In, dir)
	defer s.lockFolder()()
	if err := temp.Close(); err != nil {
		return Stamp{}, err
	}
	ours := stampIn(s.In, temp.path)
	if !ours.Exists() || s.current() != s.Expect {
		return Stamp{}, ErrChanged
	}
	if err := move(ours); err != nil {
		return Stamp{}, err
	}
	_ = s.In.Remove(temp.path)
	if now := s.current(); now.sameContents(ours) {
		return now, nil
	}
	return ours, nil
}

// SyncDir makes a rename in dir durable, where the system allows it.
func SyncDir(dir string) { syncDir(Anywhere{}, dir) }

func syncDir(in FileSystem, dir string) {
	if d, err := openIn(in, dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}
