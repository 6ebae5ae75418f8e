package console

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path"
	"path/filepath"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/ttf"
)

const (
	maxLookups = 20_000  // One run may look up this many names on the disk.
	maxRead    = 4 << 20 // At most this many bytes are read of a file that is not open.
	listTime   = 3 * time.Second
)

// files looks up the shared files for one run. It is an errorlinks.Files for one goroutine, and asks
// the disk about each name only once.
type files struct {
	ctx     context.Context
	project Project
	folder  *folder.Folder
	exact   map[string]lookup
	byBase  map[string][]string
}

// lookup is what a name stands for. A file that exists but is not shared has no path.
type lookup struct {
	path   string
	exists bool
}

func (f *files) Dir() string { return filepath.ToSlash(f.folder.Dir()) }

func (f *files) Exact(name string) (string, bool) {
	found, asked := f.exact[name]
	if !asked && len(f.exact) < maxLookups {
		found = f.named(name)
		f.exact[strings.Clone(name)] = found
	}
	return found.path, found.exists
}

func (f *files) named(name string) lookup {
	abs := name
	if !filepath.IsAbs(name) {
		abs = f.abs(name)
	}
	target, err := filepath.EvalSymlinks(abs)
	if err != nil || !textfile.StampOf(target).Regular() {
		return lookup{}
	}
	if !filepath.IsLocal(name) {
		name, _ = filepath.Rel(f.folder.Dir(), target) // Resolve refuses the empty name that a failure leaves.
	}
	file, err := f.folder.Resolve(filepath.ToSlash(filepath.Clean(name)))
	if err != nil {
		return lookup{exists: true}
	}
	return lookup{file.Path, true}
}

func (f *files) Ending(name string) (paths []string) {
	if f.byBase == nil {
		ctx, cancel := context.WithTimeout(f.ctx, listTime)
		defer cancel()
		all, _ := f.folder.List(ctx) // A partial list is still useful.
		f.byBase = map[string][]string{}
		for _, each := range all {
			f.byBase[path.Base(each)] = append(f.byBase[path.Base(each)], each)
		}
	}
	for _, each := range f.byBase[path.Base(name)] {
		if strings.HasSuffix("/"+each, "/"+name) {
			paths = append(paths, each)
		}
	}
	return paths
}

// text returns a file as it is now, or nil if it is large and not open. Any
// goroutine may call it. The disk is read as UTF-8, which is enough to find a line.
func (f *files) text(name string) (*buffer.Buffer, error) {
	file, err := f.folder.Resolve(name)
	if err != nil {
		return nil, err
	}
	if text := liveTexts(f.project)[file.Abs]; text != nil {
		return text, nil
	}
	root, err := f.folder.OpenRoot()
	if err != nil {
		return nil, err
	}
	defer root.Close()
	if info, err := root.Stat(file.Path); err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("it is gone")
	}
	opened, err := root.Open(file.Path)
	if err != nil {
		return nil, errors.New("it cannot be read")
	}
	defer opened.Close()
	data, _ := io.ReadAll(io.LimitReader(opened, maxRead))
	if len(data) == maxRead || bytes.IndexByte(data, 0) >= 0 {
		return nil, nil
	}
	return buffer.New(string(ttf.FromUTF8(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))))), nil
}

func (f *files) abs(name string) string {
	return filepath.Join(f.folder.Dir(), filepath.FromSlash(name))
}
