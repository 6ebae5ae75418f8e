package host

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"tted/buffer"
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/search"
	"tted/internal/session"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// PrivateOptions says how to open the owner's private files. Its paths are absolute,
// with links followed.
type PrivateOptions struct {
	// Dir is the working folder, which is listed and searched. The path of a file in it
	// starts from there, and that of any other file is absolute.
	Dir string
	// RunDir is the folder that the run and the shell start in.
	RunDir string
	// Command is the paths that the user named, which are listed and searched too. The same
	// ones in a later run bring back the unsaved work of this one.
	Command []string
	// Offer is asked about such work, and about that on a file of the Command when it
	// first opens. The work has its Path. Nil means yes.
	Offer func(Unsaved) bool
}

// privateFiles is the fileSet of the owner's private files, which may be any on this machine.
type privateFiles struct {
	project *project
	opts    PrivateOptions
	dir     folder.Base
	markers markers
	watch   func() // It starts to watch the working folder, once.

	encoding string   // This is how to read the files of the command.
	opened   sync.Map // Its keys are those of them that have been opened.
}

var errPrivate = errors.New("private files cannot be shared")

// OpenPrivate returns a second host, for the files that the owner opens beside this one's.
// It takes any path, and cannot be shared. Its search and its console also see the files
// that are open here. It reads the working folder only when it is asked to.
func (h *Host) OpenPrivate(opts PrivateOptions) *Host {
	private := newHost(Options{ConfigDir: h.opts.ConfigDir, StateDir: h.opts.StateDir, Run: h.opts.Run})
	p, key := private.project, opts.Command
	if len(key) == 0 {
		key = []string{"", opts.Dir}
	}
	f := &privateFiles{project: p, opts: opts, dir: folder.Base(opts.Dir), markers: markersOf(h.dirs, key), encoding: h.opts.Encoding}
	f.watch = sync.OnceFunc(func() { private.workers.Go(f.keepListed) })
	p.files, p.sharing, p.beside = f, unshared{}, []*Host{h}
	p.id = "private-" + filepath.Base(string(f.markers))
	private.events.Subscribe(f.mark)
	private.registerServices()
	f.recover()
	private.workers.Go(p.registry.run)
	return private
}

// mark keeps a marker for each file that is open or has left a journal. The host
// publishes these two events under no lock.
func (f *privateFiles) mark(event service.Event) {
	switch e := event.(type) {
	case service.Opened:
		f.markers.add(e.Document.(documentView).place().Path())
	case service.Closed:
		place := e.Document.(documentView).place()
		if _, err := os.Lstat(place.Journal()); err != nil {
			f.markers.remove(place.Path())
		}
	}
}

// recover offers the work that the same command left. A file whose work is taken stays open.
func (f *privateFiles) recover() {
	for _, abs := range f.markers.list() {
		if slices.Contains(f.opts.Command, abs) {
			f.markers.remove(abs) // Its work is offered when it opens.
			continue
		}
		path := f.show(abs)
		// A file that does not open is most likely open in another tted.
		_ = f.project.reopen(path, opening{offer: f.offerFor(path)})
	}
}

func (f *privateFiles) offerFor(path string) func(Unsaved) bool {
	return func(work Unsaved) bool {
		work.Path = path
		return f.opts.Offer == nil || f.opts.Offer(work)
	}
}

func (f *privateFiles) Dir() string            { return f.opts.Dir }
func (f *privateFiles) Some() bool             { return true }
func (f *privateFiles) Rescan()                { f.watch() }
func (f *privateFiles) show(abs string) string { return f.dir.Show(abs) }

func (f *privateFiles) Resolve(path string) (folder.File, error) {
	abs, err := textfile.Resolve(f.dir.Join(path))
	return folder.File{Path: f.show(abs), Abs: abs}, err
}

func (f *privateFiles) consoleFolder() (*folder.Folder, error) { return folder.Open(f.opts.RunDir) }

func (f *privateFiles) configure(r *hostedDoc, opts *document.Options) {
	opts.PathGuard = privateGuard{files: f}
	abs := f.dir.Join(r.path)
	if _, again := f.opened.LoadOrStore(abs, true); !again && slices.Contains(f.opts.Command, abs) {
		opts.Encoding, opts.Recover = f.encoding, f.offerFor(r.path)
	}
}

func (f *privateFiles) resolveTarget(q *wire.Request, _ wire.Role) error {
	if q.Rename != "" {
		return errors.New("a private file cannot be renamed; save it under the new name")
	}
	respellSaveAs(q)
	return nil
}

func (f *privateFiles) batch(*hostedDoc, document.News) bool { return false }

func (f *privateFiles) moved(r *hostedDoc, to string) {
	var from string
	f.markers.add(f.dir.Join(to))
	f.project.registry.move(r, to, func() { from = r.path })
	f.markers.remove(f.dir.Join(from))
}

func (f *privateFiles) List(ctx context.Context) (paths []string, err error) {
	dir, err := folder.Open(f.Dir())
	if err == nil {
		paths, err = dir.List(ctx)
	}
	return f.withNamed(paths), err
}

// keepListed keeps the project's listing up to date until the host closes.
func (f *privateFiles) keepListed() {
	listed := func(paths []string, err error) { f.project.listing.Set(f.withNamed(paths), err) }
	dir, err := folder.Open(f.Dir())
	if err != nil {
		listed(nil, err)
		return
	}
	dir.Watch(f.project.host.ctx, listed)
}

// withNamed adds the files of the command to a list, wherever they are.
func (f *privateFiles) withNamed(paths []string) []string {
	paths = slices.Clone(paths)
	for _, abs := range f.opts.Command {
		paths = append(paths, f.show(abs))
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// Search covers the files that are open, then the others that are named, and then the
// rest of the working folder.
func (f *privateFiles) Search(ctx context.Context, q search.Query, _ map[string]*buffer.Buffer, found func([]session.Hit)) error {
	open := map[string]*buffer.Buffer{}
	for _, d := range (consoleView{projectView{f.project.host}}).Documents() {
		if abs := d.Info().Abs; abs != "" {
			open[f.show(abs)] = d.Snapshot()
		}
	}
	if err := folder.SearchTexts(ctx, q, open, found); err != nil {
		return err
	}
	searched := slices.Collect(maps.Keys(open))
	searchIn := func(dir *folder.Folder) error {
		return dir.Search(ctx, q, nil, func(hits []session.Hit) {
			for i, hit := range hits {
				hits[i].Path = f.show(folder.Base(dir.Dir()).Join(hit.Path))
			}
			found(slices.DeleteFunc(hits, func(hit session.Hit) bool { return slices.Contains(searched, hit.Path) }))
		})
	}
	closed := slices.DeleteFunc(slices.Clone(f.opts.Command), func(abs string) bool { return open[f.show(abs)] != nil })
	if named, err := folder.OpenSome(closed); err == nil { // Otherwise, those in the folder are still searched.
		if err := searchIn(named); err != nil {
			return err
		}
		for _, abs := range closed {
			searched = append(searched, f.show(abs))
		}
	}
	dir, err := folder.Open(f.Dir())
	if err != nil {
		return err
	}
	return searchIn(dir)
}

// privateGuard treats each private file as one that was opened by itself, but keeps two
// documents from one path.
type privateGuard struct {
	document.OneFile
	files *privateFiles
}

func (g privateGuard) Reserve(abs string) (func(), error) {
	return g.files.project.registry.reserve(g.files.show(abs))
}

// unshared is the sharing of a project that has only its owner.
type unshared struct{}

func (unshared) accessPath() string      { return "" }
func (unshared) prepare() error          { return errPrivate }
func (unshared) begin()                  {}
func (unshared) storeMembers(...*member) {}

func (unshared) admitting() {}
