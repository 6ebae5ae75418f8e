package host

import (
	"path/filepath"
	"slices"
	"sync"
	"time"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/net/internal/document"
)

// destinationsLife is how long a scan is kept for the other files of one move.
const destinationsLife = 5 * time.Second

// destinations scans the shared files for those that have been moved. One scan serves
// every document that missed its file before the scan began, as after a folder's move.
type destinations struct {
	mu      sync.Mutex
	started time.Time
	files   []document.Destination
}

// Destinations is every shared file or, if only some are shared, those near the missing one.
func (w folderGuard) Destinations(missing string, since time.Time) []document.Destination {
	f := w.folder
	if f.Some() {
		return document.Nearby(missing)
	}
	d := &f.destinations
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.started.After(since) {
		return d.files
	}
	started := time.Now()
	paths, _ := f.List(f.project.host.ctx) // What could be listed is of use.
	d.started, d.files = started, make([]document.Destination, len(paths))
	for i, path := range paths {
		abs := filepath.Join(f.Dir(), filepath.FromSlash(path))
		d.files[i] = document.Destination{Path: abs, Stamp: textfile.StampOf(abs), Shared: true}
	}
	time.AfterFunc(destinationsLife, func() { d.forget(started) })
	return d.files
}

func (d *destinations) forget(started time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.started.Equal(started) {
		d.started, d.files = time.Time{}, nil
	}
}

// awaitMove gives an open document time to follow its file to a path that someone is
// about to open. They would otherwise get a second document for the one file.
func (p *project) awaitMove(file folder.File) {
	identity := textfile.StampOf(file.Abs).Identity()
	if identity == (textfile.Identity{}) {
		return
	}
	docs := p.host.openDocs()
	i := slices.IndexFunc(docs, func(r *hostedDoc) bool {
		status := r.doc.Status()
		return status.Identity == identity && status.Place.Path() != file.Abs
	})
	if i >= 0 {
		p.registry.use(docs[i], docs[i].doc.Refresh)
	}
}
