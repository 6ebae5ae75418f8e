package host

import (
	"fmt"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/service/list"
	"tted/internal/service/search"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// project is a host's files. Every host has one, whether it was opened on a folder,
// on some named files, on one file, or for the owner's private files.
type project struct {
	host          *Host
	files         fileSet
	sharing       sharing
	id            string // It names the project in tted's folders.
	registry      docRegistry
	resumeStore   resumeStore
	listing       list.Cache
	noticeBatcher noticeBatcher

	// onLink is the document that each link carries itself, as the wire has it for a
	// host of one file. It is nil if each document has a channel.
	onLink *hostedDoc
	// beside is the other hosts whose open files the console sees.
	beside []*Host
}

// fileSet decides which files a project has, and what their paths are.
type fileSet interface {
	list.Files
	search.Files

	// Dir returns the folder that the paths start from.
	Dir() string
	// Some reports whether the project is less than a whole folder.
	Some() bool
	// Resolve judges a path that a peer has sent.
	Resolve(path string) (folder.File, error)

	// consoleFolder opens the folder that commands run in, with the files that their output may name.
	consoleFolder() (*folder.Folder, error)
	// show returns the path of a file, given its absolute one.
	show(abs string) string
	// configure sets the options of a document that is about to open.
	configure(r *hostedDoc, opts *document.Options)
	// resolveTarget judges where a request would move its file, and makes that path absolute.
	resolveTarget(q *wire.Request, role wire.Role) error
	// batch reports whether some news is held back for a summary. It is called under Host.mu.
	batch(r *hostedDoc, news document.News) bool
	// moved files a document under the path that it has just moved to.
	moved(r *hostedDoc, to string)
}

// sharing keeps who may join a project, and who may come back after a restart.
type sharing interface {
	// accessPath returns where the access file is.
	accessPath() string
	// prepare is the first step of Share, and may refuse it.
	prepare() error
	// begin is called under Host.mu, once the host has its access.
	begin()
	// admitting is called before a guest is welcomed, with no lock held.
	admitting()
	// storeMembers stores some members as they are now.
	storeMembers(...*member)
}

func newProject(h *Host) *project {
	p := &project{host: h, resumeStore: resumeStore{host: h}}
	p.registry = docRegistry{project: p, docs: map[string]*hostedDoc{}, limit: maxDocuments, due: make(chan struct{}, 1)}
	return p
}

// Shared returns the folder that is shared, and how many files in it. It waits for
// the first list of them. For one file, it returns no folder and 1.
func (h *Host) Shared() (dir string, count int) {
	p := h.project
	if p.onLink != nil {
		return "", 1
	}
	for {
		files := p.listing.Latest()
		if files.Listed {
			return p.files.Dir(), len(files.Paths)
		}
		select {
		case <-files.Outdated:
		case <-h.ctx.Done():
			return p.files.Dir(), 0
		}
	}
}

// documentOptions returns how to open a document.
func (p *project) documentOptions(r *hostedDoc) document.Options {
	h := p.host
	opts := document.Options{Dirs: h.dirs, Encoding: h.opts.Encoding, AutoSave: h.opts.AutoSave, Log: h.opts.Log, Watcher: &h.watcher}
	p.files.configure(r, &opts)
	opts.PathGuard = storingGuard{opts.PathGuard, h.changes}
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
