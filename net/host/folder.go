package host

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/disk/trash"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

// sharedFolder is the fileSet and the sharing of a folder, or of some named files in one.
type sharedFolder struct {
	*folder.Folder
	project      *project
	destinations destinations
	changer      *fileChanger
}

// OpenFolder shares the files in a folder that its rules do not hide. A file is read
// when someone first asks for it, or at once if an earlier run left work on it.
func OpenFolder(dir string, opts Options) (*Host, error) {
	return start(opts, func(h *Host) error {
		f, err := folder.Open(dir, h.dirs.Config(), h.dirs.State())
		if err == nil {
			startFolder(h.project, f)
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
		startFolder(h.project, f)
		return nil
	})
}

func startFolder(p *project, opened *folder.Folder) {
	h, f := p.host, &sharedFolder{Folder: opened, project: p}
	p.files, p.sharing, p.id = f, f, f.id()
	f.changer = &fileChanger{folder: f, trash: trash.New(h.dirs.State("deleted", p.id))}
	p.resumeStore.stem = h.dirs.State("folders", p.id)
	p.noticeBatcher = noticeBatcher{project: p, folder: opened, due: make(chan struct{}, 1), head: f.Head(), dir: f.OnDisk()}
	f.recover()
	h.workers.Go(p.registry.run)
	h.workers.Go(p.noticeBatcher.run)
	h.workers.Go(func() { f.Watch(h.ctx, f.listed) })
}

// listed takes the folder's new list.
func (f *sharedFolder) listed(paths []string, err error) {
	p, h := f.project, f.project.host
	came, went := p.listing.Set(paths, err)
	h.watcher.WakeAll() // Some open file may have been hidden, or its folder replaced.
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.changed()
	p.noticeBatcher.listed(came, went)
}

// id differs for each folder and each set of files, and from every one file's.
func (f *sharedFolder) id() string {
	what := "folder\x00" + f.Dir()
	if f.Some() {
		what = "files\x00" + strings.Join(slices.Sorted(slices.Values(f.scope().Named)), "\x00")
	}
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte(what)))
}

func (f *sharedFolder) scope() document.Scope {
	scope := document.Scope{Dir: f.Dir()}
	for _, path := range f.Named() {
		scope.Named = append(scope.Named, filepath.Join(scope.Dir, filepath.FromSlash(path)))
	}
	return scope
}

func (f *sharedFolder) Resolve(path string) (folder.File, error) {
	if len(path) > wire.MaxPath {
		return folder.File{}, fmt.Errorf("the path is over the limit of %d bytes", wire.MaxPath)
	}
	return f.Folder.Resolve(path)
}

func (f *sharedFolder) consoleFolder() (*folder.Folder, error) {
	if f.Some() {
		return folder.OpenSome(f.scope().Named)
	}
	dirs := f.project.host.dirs
	return folder.Open(f.Dir(), dirs.Config(), dirs.State())
}

func (f *sharedFolder) show(abs string) string {
	path, err := filepath.Rel(f.Dir(), abs)
	if err != nil {
		return filepath.Base(abs)
	}
	return filepath.ToSlash(path)
}

func (f *sharedFolder) configure(r *hostedDoc, opts *document.Options) {
	opts.PathGuard, opts.Transient = folderGuard{f, r}, !f.Some()
	opts.RemovedBy = f.changer.removedBy
}

func (f *sharedFolder) resolveTarget(q *wire.Request, role wire.Role) error {
	target, verb := &q.Rename, "rename to"
	switch {
	case q.Save && q.Path != "": // Only the owner gets here.
		target, verb = &q.Path, "save as"
		q.Follow = ""
		if abs, err := textfile.Resolve(q.Path); err == nil && filepath.IsAbs(q.Path) {
			q.Path = f.show(abs)
		}
	case q.Save && role == wire.Owner && f.Some() && filepath.IsAbs(q.Follow):
		return nil // It is a guess that only the owner was told. The guard judges it.
	case q.Save && q.Follow != "":
		target, verb = &q.Follow, "save in"
	case q.Save && q.Create && role == wire.Owner && f.OnDisk() == nil:
		if err := os.MkdirAll(f.Dir(), 0o777); err != nil {
			return fmt.Errorf("cannot create the folder again: %w", textfile.Cause(err))
		}
		return nil
	case q.Save || q.Rename == "":
		return nil
	}
	if target != &q.Follow { // That path is the disk's own, and was not typed.
		*target = f.project.respell(*target)
	}
	file, err := f.Resolve(*target)
	if err == nil && file.Rules && role != wire.Owner {
		err = errRules
	}
	if err != nil {
		return fmt.Errorf("cannot %s %.200s: %w", verb, *target, err)
	}
	*target = file.Abs
	return nil
}

func (f *sharedFolder) batch(r *hostedDoc, news document.News) bool {
	return f.project.noticeBatcher.take(r, news)
}

func (f *sharedFolder) moved(r *hostedDoc, to string) {
	p := f.project
	file, _ := f.Resolve(to) // If this fails, so will the document's next check of its path.
	var from string
	p.registry.move(r, to, func() {
		from, r.rules = r.path, file.Rules
		p.resumeStore.renamed(r.path, to)
	})
	f.changer.moveTabs(from, to)
	p.resumeStore.store()
	f.Rescan()
}

func (f *sharedFolder) accessPath() string {
	return f.project.host.dirs.Config("folders", f.project.id+".json")
}

func (f *sharedFolder) prepare() error { return f.project.resumeStore.open() }

func (f *sharedFolder) begin() {
	p := f.project
	f.ExpectGuests()
	p.resumeStore.catchUp()
	p.host.workers.Go(p.resumeStore.store)
}

func (f *sharedFolder) storeMembers(...*member) {
	f.project.resumeStore.store()
	f.project.registry.wake()
}

// admitting has nothing to do, as each path is judged when it is asked for.
func (*sharedFolder) admitting() {}
