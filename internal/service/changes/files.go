package changes

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/disk/base"
	"tted/internal/disk/folder"
	"tted/internal/disk/git"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/changes/api"
	"tted/internal/text/authors"
)

// maxCachedBytes bounds the text of the closed files that are kept from one list to the next.
const maxCachedBytes = 64 << 20

// files is the open files, and the closed ones that have been asked about. Host.mu guards it.
type files struct {
	project Project
	base    *base.Project
	people  *people
	reverts revertNotices

	open   map[service.Document]*file
	byPath map[string]*file // It has the open files too.
	closed map[string]*file
	cached int // This is the size of the texts in closed.

	// Each of these maps a file's path to what it was called before.
	moved   map[string]move   // These renames were seen by the host.
	guessed map[string]string // These were found by the last scan.

	deleted   map[string]time.Time  // This is the latest that each deleted file can have gone.
	removedBy map[string]authors.ID // This is who deleted a file through the host.
}

func newFiles(p Project, b *base.Project, all *people) files {
	return files{
		project: p, base: b, people: all, reverts: revertNotices{project: p, people: all},
		open: map[service.Document]*file{}, byPath: map[string]*file{}, closed: map[string]*file{}, moved: map[string]move{},
		deleted: map[string]time.Time{}, removedBy: map[string]authors.ID{},
	}
}

// follow works on one note about a document. Its calls to git are not cancelled, as an edit
// that came just before the host's end must still be credited.
func (all *files) follow(n note) {
	ctx := context.Background()
	switch e := n.what.(type) {
	case opened:
		all.opened(ctx, e.document, e.first())
	case service.Edited:
		if f := all.open[e.Document]; f != nil {
			all.edited(ctx, f, e, n.at)
		}
	case missed:
		if f := all.open[e.document]; f != nil {
			all.resync(f)
			_ = all.load(ctx, f) // The next use tries again.
		}
	case service.Renamed:
		if f := all.open[e.Document]; f != nil {
			all.renamed(f, e.To)
		}
	case removed:
		all.removedBy[e.path] = all.people.idOf(e.by)
		all.forget(e.path)
	case restored:
		delete(all.removedBy, e.path)
	case closedMoved:
		all.closedMoved(e.from, e.to)
	case service.Closed:
		if f := all.open[e.Document]; f != nil {
			all.release(ctx, f)
		}
	}
}

func (all *files) opened(ctx context.Context, d service.Document, first version) {
	f := &file{path: first.info.Path, abs: first.info.Abs, document: d, text: first.text.Snapshot(), seq: first.seq, unexplained: first.info.Unsaved}
	all.open[d], all.byPath[f.path] = f, f
	all.forget(f.path)
	if turns := all.project.Recovered(d); f.unexplained {
		f.turns = turns
	}
	// Recovered work names the sites of an earlier run, which this one may give to others.
	// Outside git, the base must be taken before the file is saved over.
	if f.unexplained || f.abs == "" || git.WorkTreeAround(filepath.Dir(f.abs)) == "" {
		_ = all.load(ctx, f) // The next use tries again.
	}
}

func (all *files) edited(ctx context.Context, f *file, e service.Edited, at time.Time) {
	if e.Seq <= f.seq {
		return
	}
	by := all.people.idOf(e.Op.Site())
	if time.Since(f.checked) > restTime {
		_ = all.load(ctx, f) // Without a base, the edit is credited later, from the live text.
	}
	if e.Seq <= f.seq {
		return
	}
	var before uint64
	followed := all.reverts.follows(e.Op.Site(), f.path)
	if followed {
		before = changedLinesSum(f)
	}
	if !f.apply(e, by, at) {
		all.resync(f)
	} else if followed {
		all.reverts.edited(e.Op.Site(), f.path, changedLinesSum(f)-before)
	}
}

// resync has a file that has missed edits go on from its document's live text.
func (all *files) resync(f *file) {
	all.store(f)
	f.drop()
}

func (all *files) renamed(f *file, to string) {
	from := f.path
	all.store(f)
	all.people.failed(all.people.store.Move(from, to))
	if all.byPath[from] == f {
		delete(all.byPath, from)
	}
	all.noteMove(from, to)
	all.reverts.renamed(from, to)
	f.path, all.byPath[to] = to, f
	f.abs = f.document.Info().Abs
	f.diff, f.checked = nil, time.Time{}
}

// release stores a file that has closed.
func (all *files) release(ctx context.Context, f *file) {
	if f.text == nil && f.noDiff == "" {
		_ = all.load(ctx, f) // There is no later chance.
	}
	if f.tracker != nil && all.project.Discarded(f.document) {
		all.returnToDisk(f)
	}
	all.store(f)
	delete(all.open, f.document)
	if all.byPath[f.path] == f {
		delete(all.byPath, f.path)
	}
}

// returnToDisk takes a file's tracker back to the text on disk, so that saved lines get back
// the authors that they had before the discarded edits.
func (all *files) returnToDisk(f *file) {
	read, err := all.project.Read(folder.File{Path: f.path, Abs: f.abs})
	if err == nil && authors.Fits(read.Text) {
		become(f.tracker, read.Text, authors.Disk)
		f.dirty = true
	}
}

func (all *files) forget(path string) {
	if f := all.closed[path]; f != nil {
		all.cached -= f.cachedBytes
		delete(all.closed, path)
	}
}

// load gives a file a tracker against its present base, unless it has no diff.
func (all *files) load(ctx context.Context, f *file) error {
	f.checked = time.Now()
	if f.abs == "" {
		return all.loadUnnamed(f)
	}
	id, err := all.base.ID(f.path)
	if err != nil {
		return err
	}
	key := func() string { return id + "\x00" + f.path + "\x00" + all.originOf(f.path) }
	current := f.baseKey == key()
	if current && f.text != nil {
		return nil
	}
	if !current {
		text, from, err := all.baseOf(ctx, f)
		if err != nil {
			return err
		}
		all.store(f) // The new base may leave it with no tracker.
		f.rebase(text, from, key())
	}
	f.track(all.people)
	return nil
}

// loadUnnamed is load for a text that has no file. Its base is its first text.
func (all *files) loadUnnamed(f *file) error {
	if f.baseKey == "" {
		f.rebase(base.Text{Buffer: f.text.Snapshot(), Exists: true}, "", "unnamed")
	}
	f.track(all.people)
	return nil
}

// baseOf returns a file's base, which for a renamed file is that of its old path.
func (all *files) baseOf(ctx context.Context, f *file) (text base.Text, from string, err error) {
	if f.document == nil && f.baseKey == "" { // It has just been read, and so is shared.
		text, err = all.base.TextOf(ctx, folder.File{Path: f.path, Abs: f.abs})
	} else {
		text, err = all.base.Text(ctx, f.path)
	}
	if err != nil || text.Exists {
		return text, "", err
	}
	// The file may have been renamed while it was closed.
	if f.document != nil && f.baseKey == "" && !all.project.Some() && all.originOf(f.path) == "" && textfile.StampOf(f.abs).Exists() {
		all.scan(ctx)
	}
	if from = all.originOf(f.path); from != "" {
		if old, err := all.base.Text(ctx, from); err == nil && old.Exists {
			return old, from, nil
		}
	}
	return text, "", nil
}

// survey is the outcome of comparing the disk with the base.
type survey struct {
	shared    []string
	differing []base.File
	err       error // This is why it may not be whole.
}

// takeSurvey needs no lock.
func takeSurvey(ctx context.Context, p Project, b *base.Project) survey {
	shared, listErr := p.List(ctx)
	differing, err := b.Differing(ctx, shared)
	return survey{shared, differing, errors.Join(listErr, err)}
}

func (all *files) scan(ctx context.Context) { all.adopt(takeSurvey(ctx, all.project, all.base)) }

// adopt takes note of the renames that a survey has found, and forgets the closed files that it lacks.
func (all *files) adopt(s survey) {
	if s.err != nil && len(s.differing) == 0 {
		return
	}
	was, differs := all.guessed, map[string]bool{}
	all.guessed = map[string]string{}
	for _, d := range s.differing {
		differs[d.Path] = true
		if d.Kind != base.Renamed {
			continue
		}
		all.guessed[d.Path] = d.From
		if was[d.Path] != d.From {
			all.moveRecord(d.From, d.Path)
		}
	}
	// A rename that has been undone, or taken further, takes the record along.
	for to, from := range was {
		if _, stays := slices.BinarySearch(s.shared, to); !stays {
			now := from
			for path, origin := range all.guessed {
				if origin == from {
					now = path
				}
			}
			all.moveRecord(to, now)
		}
	}
	maps.DeleteFunc(all.deleted, func(path string, _ time.Time) bool {
		_, back := slices.BinarySearch(s.shared, path)
		return back || !differs[path]
	})
	for path := range maps.Keys(all.closed) {
		if !differs[path] {
			all.forget(path)
		}
	}
}

// dated gives the diff of a deleted file a time. That is the time which the nearest folder above
// it had when it was first missed, as later saves in the folder would make it look new again.
func (all *files) dated(f *file, d *diff) *diff {
	if d.Kind != api.Deleted {
		return d
	}
	if _, known := all.deleted[f.path]; !known {
		dir := filepath.Dir(f.abs)
		for !textfile.StampOf(dir).Exists() && dir != filepath.Dir(dir) {
			dir = filepath.Dir(dir)
		}
		modified, _ := textfile.StampOf(dir).Times()
		all.deleted[f.path] = time.Unix(0, modified)
	}
	d.modified = all.deleted[f.path]
	return d
}

// moveRecord moves the record of a file that was renamed on disk, unless the new path has one or a document will.
func (all *files) moveRecord(from, to string) {
	if _, has := all.people.store.Get(to); !has && all.byPath[from] == nil {
		all.people.failed(all.people.store.Move(from, to))
		all.forget(to)
	}
}

// at returns the loaded file at a path that is known to be shared. One that is closed is read from disk.
func (all *files) at(ctx context.Context, path string) (*file, error) {
	f := all.byPath[path]
	if f != nil && !f.isDeleted() {
		err := all.load(ctx, f)
		f.noticePurge()
		return f, err
	}
	if f != nil {
		all.store(f)
	}
	f = all.closed[path]
	if f == nil || textfile.StampOf(f.abs) != f.stamp {
		all.forget(path)
		return all.read(ctx, path)
	}
	return f, all.load(ctx, f)
}

// read loads a closed file from disk, and keeps it if there is room.
func (all *files) read(ctx context.Context, path string) (*file, error) {
	began := time.Now()
	f, err := all.readText(path)
	if err != nil {
		return nil, err
	}
	if err := all.load(ctx, f); err != nil {
		return nil, err
	}
	all.creditRemoval(f)
	all.keep(f, began)
	return f, nil
}

// keep caches a closed file, unless there is no room, or it was read too soon after a change for
// its stamp to show the next one.
func (all *files) keep(f *file, readAt time.Time) {
	if size := f.size(); !git.Racy(f.stamp, readAt) && all.cached+size <= maxCachedBytes {
		f.cachedBytes = size
		all.cached += size
		all.closed[f.path] = f
	}
}

// readText returns a closed file with its text, unless it is not shared.
func (all *files) readText(path string) (*file, error) {
	// In a whole folder, Read applies the sharing rules itself, which are a large part of the cost.
	if !all.project.Some() && filepath.IsLocal(path) {
		abs := folder.Base(all.project.Dir()).Join(path)
		if stamp := textfile.StampOfLink(abs); stamp.Regular() && stamp.Size() <= base.MaxSize {
			if read, err := all.project.Read(folder.File{Path: path, Abs: abs}); err == nil {
				return &file{path: path, abs: abs, stamp: stamp, text: read.Text}, nil
			}
		}
	}
	resolved, err := all.project.Resolve(path)
	if err != nil {
		return nil, err
	}
	if resolved.Path != path { // It is a link, which has no changes of its own.
		return nil, folder.ErrNotShared
	}
	f := &file{path: path, abs: resolved.Abs, stamp: textfile.StampOf(resolved.Abs), text: buffer.New("")}
	if f.stamp.Size() > base.MaxSize {
		f.unread = whyLarge
	} else if read, err := all.project.Read(resolved); err != nil {
		f.unread = whyUnreadable
	} else {
		f.text = read.Text
	}
	return f, nil
}

// sweep stores a file's record as it is against the present base.
func (all *files) sweep(ctx context.Context, path string) {
	if f, err := all.at(ctx, path); err == nil {
		f.dirty = true
		all.store(f)
	}
}

// storeAll stores the open files that have changed, and reports whether there were any.
func (all *files) storeAll() (wrote bool) {
	for _, f := range all.open {
		if f.text == nil && f.noDiff == "" && time.Since(f.checked) > pollEvery {
			_ = all.load(context.Background(), f) // The next round tries again.
		}
		wrote = wrote || f.dirty
		all.store(f)
	}
	return wrote
}

func (all *files) store(f *file) {
	if !f.dirty || f.tracker == nil {
		return
	}
	f.dirty = false
	all.put(f.path, f.tracker.Record())
}

func (all *files) put(path string, record authors.Record) {
	if record.Empty() {
		all.people.store.Drop(path)
	} else {
		all.people.failed(all.people.store.Put(path, record))
	}
}
