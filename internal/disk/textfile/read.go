package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/buffer"
)

// Stamp tells one version of a file from the next. A missing file has the zero Stamp.
type Stamp struct {
	exists, regular   bool
	size              int64
	modified, changed int64
	inode             uint64
}

// Exists reports whether there was a file.
func (s Stamp) Exists() bool { return s.exists }

// Regular reports whether there was one of the kind that a save replaces.
func (s Stamp) Regular() bool { return s.regular }

// StampOf returns a file's current Stamp.
func StampOf(path string) Stamp { return stampIn(Anywhere{}, path) }

func stampIn(in FileSystem, path string) Stamp {
	info, err := in.Stat(path)
	if err != nil {
		return Stamp{}
	}
	return stampOf(info)
}

func stampOf(info fs.FileInfo) Stamp {
	sys := details(info)
	return Stamp{true, info.Mode().IsRegular(), info.Size(), info.ModTime().UnixNano(), sys.changed, sys.inode}
}

func stampOfOpen(f *os.File) Stamp {
	info, err := f.Stat()
	if err != nil {
		return Stamp{}
	}
	return stampOf(info)
}

// sameContents allows for a rename or a change of mode between two Stamps.
func (s Stamp) sameContents(other Stamp) bool {
	s.changed = other.changed
	return s == other
}

// sysInfo is what only some systems say about a file.
type sysInfo struct {
	changed      int64
	inode, links uint64
	uid, gid     int
}

// File is a file as it was read.
type File struct {
	Text   *buffer.Buffer
	Format Format
	Stamp  Stamp
	// Guessed is set if no encoding was named, and the bytes are neither valid
	// UTF-8 nor marked with their encoding.
	Guessed bool
}

// Resolve returns the absolute path that a save would write, following
// symbolic links even if what they lead to does not exist yet. So the answer
// stays the same when the save has created the file and its folders.
func Resolve(path string) (string, error) {
	if path != "" && os.IsPathSeparator(path[len(path)-1]) && !StampOf(path).Exists() {
		return "", errors.New("it names a folder; add a file's name")
	}
	missing := "" // This is the end of the path, below folders that cannot be followed.
	for links := 0; links < 64; {
		dir, name := filepath.Split(path) // Clean would be wrong here, as "link/.." is not ".".
		resolved, err := filepath.EvalSymlinks(dir + ".")
		if parent := strings.TrimRightFunc(dir, func(r rune) bool { return r == '/' || r == filepath.Separator }); err != nil && parent != filepath.VolumeName(dir) {
			path, missing = parent, filepath.Join(name, missing)
			continue
		}
		if err == nil {
			dir = resolved
		}
		path = filepath.Join(dir, name)
		target, err := os.Readlink(path)
		if err != nil && filepath.IsAbs(path) {
			return filepath.Join(path, missing), nil
		}
		if err != nil {
			dir, err = os.Getwd()
			if err != nil {
				return "", err
			}
			target = path
		}
		links++
		path = target
		if !filepath.IsAbs(target) {
			path = dir + string(filepath.Separator) + target
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// Cause strips the operation and path from a file error, for messages that
// name the file themselves.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

func checkRegular(info fs.FileInfo) error {
	switch {
	case info.IsDir():
		return errors.New("it is a directory; name a file")
	case !info.Mode().IsRegular():
		return errors.New("it is a device, pipe or socket; name a regular file")
	}
	return nil
}

var errTooLarge = fmt.Errorf("its text is over the limit of %d GiB; split it, or use another tool", MaxSize>>30)

// Read loads a file; see Decode for the encoding. One that does not exist is
// empty. The Stamp is from before the read, so a change during it shows later.
func Read(path, encoding string) (File, error) { return ReadIn(Anywhere{}, path, encoding) }

// ReadIn is Read for a path in a given FileSystem.
func ReadIn(in FileSystem, path, encoding string) (File, error) {
	var file File
	var data []byte
	info, err := in.Stat(path) // Check first, because opening a FIFO would block.
	if err == nil {
		if err := checkRegular(info); err != nil {
			return file, err
		}
		if info.Size() > MaxSize {
			return file, errTooLarge
		}
		file.Stamp = stampOf(info)
		data, err = readAll(in, path, int(info.Size()))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return file, fmt.Errorf("%w; check the path and its permissions", Cause(err))
	}
	return file.holding(data, encoding)
}

// ReadFrom loads a text that has no file, as Read would. It stops at the limit.
func ReadFrom(r io.Reader, encoding string) (File, error) {
	// Read in parts, so that an endless input is refused before it is copied.
	var parts [][]byte
	for size := 0; ; {
		part, err := io.ReadAll(io.LimitReader(r, partSize))
		parts, size = append(parts, part), size+len(part)
		switch {
		case err != nil:
			return File{}, Cause(err)
		case size > MaxSize:
			return File{}, errTooLarge
		case len(part) < partSize:
			return File{}.holding(slices.Concat(parts...), encoding)
		}
	}
}

const partSize = 1 << 20

func (file File) holding(data []byte, encoding string) (File, error) {
	text, format, guessed, err := decode(data, encoding)
	if err != nil {
		return file, err
	}
	if len(text) > MaxSize {
		return file, errTooLarge
	}
	file.Text, file.Format, file.Guessed = buffer.New(text), format, guessed
	return file, nil
}

func readAll(in FileSystem, path string, size int) ([]byte, error) {
	f, err := openIn(in, path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if size >= largeSize {
		if data, err := readLarge(f, size); err == nil {
			return data, nil
		}
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(f, MaxSize+1))
	return data.Bytes(), err
}
