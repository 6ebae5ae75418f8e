package changes

import (
	"tted/internal/disk/folder"
	"tted/internal/disk/textfile"
	"tted/internal/text/authors"
	"tted/ttf"
)

// closedMoved is a note that the host has moved a file that no document has open.
type closedMoved struct{ from, to string }

// Moved has the authors of a closed file follow it to its new path.
func (h *Host) Moved(from, to string) { h.queue.add(closedMoved{from, to}) }

func (all *files) closedMoved(from, to string) {
	if _, has := all.people.store.Get(from); has {
		all.people.failed(all.people.store.Move(from, to))
	}
	all.noteMove(from, to)
	all.reverts.renamed(from, to)
	all.forget(from)
}

// move is the earlier paths of a file that the host has seen renamed. Which of them the base has
// depends on what is committed, before the rename or after it.
type move struct {
	from   string // This is the path that it had last.
	origin string // This is the path that it then had in the base, if that was another.
}

// noteMove remembers which paths of the base a moved file may stand for.
func (all *files) noteMove(from, to string) {
	all.moved[to] = move{from, all.originOf(from)}
	delete(all.moved, from)
	all.forget(to)
}

// originOf returns the path that a renamed file has in the base, or nothing.
func (all *files) originOf(path string) string {
	if moved, seen := all.moved[path]; seen {
		if file, err := all.project.Resolve(path); err == nil && all.base.Has(file) {
			return "" // The rename has been committed or undone.
		}
		for _, from := range []string{moved.from, moved.origin} {
			if file, gone := all.goneFromDisk(from); gone && all.base.Has(file) {
				return from
			}
		}
	}
	if _, gone := all.goneFromDisk(all.guessed[path]); gone {
		return all.guessed[path]
	}
	return ""
}

// goneFromDisk reports whether a path, which may be empty, is shared and has no file.
func (all *files) goneFromDisk(path string) (folder.File, bool) {
	if path == "" {
		return folder.File{}, false
	}
	file, err := all.project.Resolve(path)
	return file, err == nil && !textfile.StampOf(file.Abs).Exists()
}

// These are notes that someone has deleted a file through the host, or has restored one.
type (
	removed struct {
		path string
		by   ttf.Site
	}
	restored struct{ path string }
)

// Removed credits the deletion of a file to a site, until the host quits.
func (h *Host) Removed(path string, by ttf.Site) { h.queue.add(removed{path, by}) }

// Restored takes back Removed.
func (h *Host) Restored(path string) { h.queue.add(restored{path}) }

// creditRemoval makes the person who deleted a closed file the author of all its removed lines.
// The stored record is left alone, so that a restored file still has its authors.
func (all *files) creditRemoval(f *file) {
	by, known := all.removedBy[f.path]
	switch {
	case f.stamp.Exists():
		delete(all.removedBy, f.path)
	case known && f.tracker != nil:
		tracker := authors.New(f.base.Buffer, f.base.Buffer.Snapshot(), authors.Record{})
		become(tracker, f.text, by)
		f.setTracker(tracker)
	}
}
