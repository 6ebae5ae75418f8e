package bridge

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"runtime"
	"strings"

	"tted/internal/textfile"
	"tted/net/client"
)

// root is the guest's checkout, whose paths mean the same in the host's folder.
type root struct {
	dir   string // with links followed
	spelt string // as the editor has it
}

func newRoot(dir string) (*root, error) {
	resolved, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot work in %s: %w; start the bridge in your checkout", dir, textfile.Cause(err))
	}
	return &root{dir: resolved, spelt: dir}, nil
}

// place is a file of the editor's.
type place struct {
	path  string // at the host
	local string // here, with links followed
}

// locate judges a URI by where it leads, so no link can take a file out of the root.
func (r *root) locate(uri string) (place, error) {
	name, err := fileOf(uri)
	if err != nil {
		return place{}, err
	}
	local, err := textfile.Resolve(name)
	if err != nil {
		return place{}, fmt.Errorf("cannot share %s: %w", name, textfile.Cause(err))
	}
	path, err := filepath.Rel(r.dir, local)
	if err != nil || !filepath.IsLocal(path) || path == "." {
		return place{}, fmt.Errorf("%s is not below %s", local, r.dir)
	}
	if dir, ok := strings.CutSuffix(name, string(filepath.Separator)+path); ok && r.isNamed(dir) {
		r.spelt = dir
	}
	return place{filepath.ToSlash(path), local}, nil
}

func (r *root) isNamed(dir string) bool {
	resolved, _ := filepath.EvalSymlinks(dir)
	return resolved == r.dir
}

func fileOf(uri string) (string, error) {
	rest, ok := strings.CutPrefix(uri, "file://")
	rest = strings.TrimPrefix(rest, "localhost")
	name, err := url.PathUnescape(rest) // not Parse: an editor may leave a "#" or a "?" as it is
	if !ok || err != nil || !strings.HasPrefix(name, "/") || strings.ContainsRune(name, 0) {
		return "", errors.New("that is not the file:// URI of a file on this machine")
	}
	if runtime.GOOS == "windows" {
		name = filepath.FromSlash(name[1:]) // from /c:/
	}
	return name, nil
}

// uriOf names a file of the host's that the editor has not opened.
func (r *root) uriOf(path string) string {
	name := filepath.ToSlash(filepath.Join(r.spelt, filepath.FromSlash(path)))
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(name, "/")}).String()
}

// ownership is whose a file on this machine is.
type ownership uint8

const (
	unsure ownership = iota // the host is too old to say
	guests
	hosts
)

// ownerOf gives the host all that is in a folder that it shares, wherever the root is.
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
