package host

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/service/list"
	"tted/net/internal/document"
)

// project is what a host has in place of one file: a folder, or some files in one.
type project struct {
	host    *Host
	folder  *folder.Folder
	id      string // names it in tted's folders
	shelf   shelf
	ledger  ledger
	listing list.Cache
	digest  digest

	destinations destinations
}

// OpenFolder shares the files in a folder that its rules do not hide. A file is read
// when someone first asks for it, or at once if an earlier run left work on it.
func OpenFolder(dir string, opts Options) (*Host, error) {
	return start(opts, func(h *Host) error {
		f, err := folder.Open(dir, h.dirs.Config(), h.dirs.State())
		if err == nil {
			startProject(h, f)
		}
		return err
	})
}

// OpenFiles is OpenFolder for just these files, hidden or not. Their paths for
// guests are relative to the nearest folder that holds them all.
func OpenFiles(paths []string, opts Options) (*Host, error) {
	return start(opts, func(h *Host) error {
		f, err := folder.OpenSome(paths)
		if err != nil {
			return withRescues(err, h.dirs, paths...)
		}
		startProject(h, f)
		return nil
	})
}

// Shared returns the folder that is shared, and how many files in it. It waits for
// the first list of them. For one file, it returns no folder and 1.
func (h *Host) Shared() (dir string, count int) {
	if h.project == nil {
		return "", 1
	}
	for {
		files := h.project.listing.Latest()
		if files.Listed {
			return h.project.folder.Dir(), len(files.Paths)
		}
		select {
		case <-files.Outdated:
		case <-h.ctx.Done():
			return h.project.folder.Dir(), 0
		}
	}
}

func startProject(h *Host, f *folder.Folder) {
	p := &project{host: h, folder: f, id: idOf(f)}
	p.shelf = shelf{project: p, rooms: map[string]*room{}, limit: maxDocuments, due: make(chan struct{}, 1)}
	p.ledger = ledger{host: h, stem: h.dirs.State("folders", p.id)}
	p.digest = digest{project: p, due: make(chan struct{}, 1), head: f.Head(), dir: f.OnDisk()}
	h.project = p
	p.recover()
	h.workers.Go(p.shelf.tend)
	h.workers.Go(p.digest.run)
	h.workers.Go(func() { f.Watch(h.ctx, p.listed) })
}

// idOf differs for each folder and each set of files, and from every one file's.
func idOf(f *folder.Folder) string {
	var files []string
	for _, path := range f.Named() {
		files = append(files, filepath.Join(f.Dir(), filepath.FromSlash(path)))
	}
	slices.Sort(files)
	what := "files\x00" + strings.Join(files, "\x00")
	if !f.Some() {
		what = "folder\x00" + f.Dir()
	}
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte(what)))
}

// close is for when every document is closed, and every goroutine has ended.
func (p *project) close() {
	p.ledger.close()
	_ = p.folder.Close()
}

func (p *project) documentOptions(r *room) document.Options {
	opts := p.host.documentOptions()
	opts.Warden, opts.Recover, opts.Transient = warden{p, r}, nil, !p.folder.Some()
	return opts
}

// some names the first few paths, and counts the rest.
func some(paths []string) string {
	const few = 3
	if len(paths) <= few {
		return strings.Join(paths, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(paths[:few], ", "), len(paths)-few)
}
