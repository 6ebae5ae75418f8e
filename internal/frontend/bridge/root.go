package bridge

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"runtime"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/net/client"
)

// root is the guest's checkout, whose paths mean the same in the host's folder.
type root struct {
	dir   string // This is the path with symbolic links resolved.
	spelt string // This is the path as the editor spells it.
	dirs  home.Dirs
}

func newRoot(dir string, dirs home.Dirs) (*root, error) {
	resolved, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot work in %s: %w; start the bridge in your checkout", dir, textfile.Cause(err))
	}
	return &root{dir: resolved, spelt: dir, dirs: dirs}, nil
}

// filePaths names one of the editor's files, at the host and on this machine.
type filePaths struct {
	path  string // This is the path within the host's folder.
	local string // This is the path on this machine, with symbolic links resolved.
}

// locate returns the paths for a URI. It resolves symbolic links first, so that none can lead out of
// the root.
func (r *root) locate(uri string) (filePaths, error) {
	name, err := fileOf(uri)
	if err != nil {
		return filePaths{}, err
	}
	local, err := textfile.Resolve(name)
	if err != nil {
		return filePaths{}, fmt.Errorf("cannot share %s: %w", name, textfile.Cause(err))
	}
	path, err := filepath.Rel(r.dir, local)
	if err != nil || !filepath.IsLocal(path) || path == "." {
		return filePaths{}, fmt.Errorf("%s is not below %s", local, r.dir)
	}
	if dir, ok := strings.CutSuffix(name, string(filepath.Separator)+path); ok && r.isNamed(dir) {
		r.spelt = dir
	}
	at := filePaths{filepath.ToSlash(path), local}
	return at, r.permit(at.path)
}

// permit returns an error unless the guest's own rules, as they are now, let a file be
// read, sent and written. An open is no sign of consent, because an editor that follows
// someone opens whatever they do. Any goroutine may call it.
func (r *root) permit(path string) error {
	file, err := r.resolve(path)
	switch {
	case errors.Is(err, folder.ErrNotShared):
		return fmt.Errorf("your own ignore rules, or the list of secrets, hide %s", path)
	case err != nil:
		return fmt.Errorf("cannot tell whether your own ignore rules hide %s: %w", path, err)
	case file.Rules: // The host's text would replace the guest's rules.
		return fmt.Errorf("%s holds your own rules, which the host may not change", path)
	}
	return nil
}

func (r *root) resolve(path string) (folder.File, error) {
	checkout, err := folder.Open(r.dir, r.dirs.Config(""), r.dirs.State(""))
	if err != nil {
		return folder.File{}, err
	}
	return checkout.Resolve(path)
}

func (r *root) isNamed(dir string) bool {
	resolved, _ := filepath.EvalSymlinks(dir)
	return resolved == r.dir
}

func fileOf(uri string) (string, error) {
	rest, ok := strings.CutPrefix(uri, "file://")
	rest = strings.TrimPrefix(rest, "localhost")
	name, err := url.PathUnescape(rest) // An editor may leave "#" or "?" unescaped, which url.Parse would cut off.
	if !ok || err != nil || !strings.HasPrefix(name, "/") || strings.ContainsRune(name, 0) {
		return "", errors.New("that is not the file:// URI of a file on this machine")
	}
	if runtime.GOOS == "windows" {
		name = filepath.FromSlash(name[1:]) // Drop the slash before the drive letter.
	}
	return name, nil
}

// uriOf names a file of the host's that the editor has not opened.
func (r *root) uriOf(path string) string {
	name := filepath.ToSlash(filepath.Join(r.spelt, filepath.FromSlash(path)))
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(name, "/")}).String()
}

// ownership says whether a file on this machine is the guest's copy or the host's own file.
type ownership uint8

const (
	unsure ownership = iota // The host is too old to say which folder it shares.
	guests
	hosts
)

// ownerOf says whose a local file is. Every file in a folder that the host shares is the host's,
// wherever the root is.
func (r *root) ownerOf(local string, link *client.Link) ownership {
	hosted, known := link.HostedIn(r.dir)
	wholeFolder := link.Project().Name != ""
	for dir := local; wholeFolder && !hosted && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		hosted, _ = link.HostedIn(dir)
	}
	switch {
	case hosted:
		return hosts
	case known:
		return guests
	}
	return unsure
}
