package changes

import (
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
	all.forget(from)
}

// noteMove remembers which path of the base a moved file stands for.
func (all *files) noteMove(from, to string) {
	origin := all.originOf(from)
	if origin == "" {
		origin = from
	}
	delete(all.moved, from)
	if origin != to {
		all.moved[to] = origin
	}
	all.forget(to)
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
