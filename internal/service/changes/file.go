package changes

import (
	"errors"
	"fmt"
	"hash/maphash"
	"iter"
	"slices"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/base"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/changes/api"
	"tted/internal/text/authors"
	"tted/ttf"
)

// The reasons why a file has no diff, besides those of its base.
const (
	whyBinary     = "it is not text"
	whyUnreadable = "it cannot be read"
)

var whyLarge = fmt.Sprintf("it is over the limit of %d MiB or %d lines", authors.MaxSize>>20, authors.MaxLines)

// A file keeps this many of its latest edits, and this many bytes of them, to carry a caller's positions over.
const (
	maxRecent      = 4096
	maxRecentBytes = 1 << 20
)

// file is one file with its authors. Host.mu guards it.
type file struct {
	path, abs string
	document  service.Document // It is nil if nobody has the file open.

	// text is the file's text after the edit with the number seq. It is nil if edits have been
	// missed, until the document's live text is taken.
	text        *buffer.Buffer
	seq         uint64
	recent      []ttf.Op // These are the edits that led to seq.
	recentBytes int
	unexplained bool   // The text may have edits that neither the store nor the tracker has seen.
	turns       []Turn // These may explain some of them.

	base    base.Text
	from    string    // This is the path of the base, if the file has been renamed.
	baseKey string    // It changes with the base, and is empty until that has been fetched.
	checked time.Time // This is when baseKey was last checked.

	tracker *authors.Tracker // It is nil without a base, a text or a diff.
	noDiff  string
	dirty   bool  // The store lacks the tracker's latest record.
	diff    *diff // It is nil until it is asked for.

	// These are for a closed file.
	stamp       textfile.Stamp
	unread      string // This is why its text was not read.
	cachedBytes int
}

// apply follows an edit. It reports false if the file cannot go on from the text that it has.
func (f *file) apply(e service.Edited, by authors.ID, at time.Time) bool {
	if f.tracker == nil {
		return false
	}
	if e.Seq == f.seq+2 {
		f.purge()
	}
	if e.Seq != f.seq+1 || f.text.Size()+e.Op.Size() > 2*authors.MaxSize || f.tracker.Apply(e.Op, by, at) != nil {
		return false
	}
	f.seq, f.dirty, f.diff = e.Seq, true, nil
	f.recent = append(f.recent, e.Op)
	f.recentBytes += e.Op.Size()
	for len(f.recent) > maxRecent || f.recentBytes > maxRecentBytes {
		f.recentBytes -= f.recent[0].Size()
		f.recent[0] = ttf.Op{}
		f.recent = f.recent[1:]
	}
	return authors.Fits(f.text)
}

// purge follows a document that has dropped its tombstones. That skips one number, and has no event.
func (f *file) purge() {
	f.setTracker(authors.New(f.tracker.Base(), f.text.WithoutTombstones(), f.tracker.Record()))
	f.seq, f.recent, f.recentBytes = f.seq+1, nil, 0
}

// noticePurge finds a purge that no edit has followed yet. Nothing else makes the model shorter.
func (f *file) noticePurge() {
	if f.tracker == nil {
		return
	}
	if live, seq := f.document.Version(); seq == f.seq+1 && live.ModelLen() < f.text.ModelLen() {
		f.purge()
	}
}

func (f *file) setTracker(t *authors.Tracker) { f.tracker, f.text, f.diff = t, t.Text(), nil }

// drop forgets the text, which is no longer the document's.
func (f *file) drop() {
	f.text, f.tracker, f.diff, f.recent, f.recentBytes = nil, nil, nil, nil, 0
}

// rebase gives the file another base.
func (f *file) rebase(text base.Text, from, key string) {
	f.base, f.from, f.baseKey, f.diff = text, from, key, nil
	if f.tracker == nil {
		return
	}
	if text.Buffer == nil || !authors.Fits(text.Buffer) {
		f.tracker = nil
		return
	}
	f.tracker.Rebase(text.Buffer)
	f.dirty = true
}

// track makes the tracker, from the stored record, or notes why there can be none.
func (f *file) track(all *people) {
	if f.tracker != nil {
		return
	}
	if f.text == nil {
		f.text, f.seq = f.document.Version()
		f.unexplained = true
	}
	f.noDiff, f.diff = f.whyNoDiff(), nil
	if f.noDiff != "" {
		return
	}
	record, _ := all.store.Get(f.path)
	tracker := authors.New(f.base.Buffer, f.text, record)
	if f.unexplained {
		tracker = explain(tracker, f.turns, all.idOf)
		f.unexplained, f.turns, f.dirty = false, nil, true
	}
	f.setTracker(tracker)
}

func (f *file) whyNoDiff() string {
	const sniffed = 8000 // Git looks at this much for a NUL.
	switch {
	case f.base.NoDiff != "":
		return f.base.NoDiff
	case f.unread != "":
		return f.unread
	case !authors.Fits(f.base.Buffer) || !authors.Fits(f.text):
		return whyLarge
	case strings.Contains(f.text.Slice(0, sniffed), "\x00"):
		return whyBinary
	}
	return ""
}

// isDeleted reports whether an open file has gone from the disk, and has not been edited since.
func (f *file) isDeleted() bool {
	return f.abs != "" && !textfile.StampOf(f.abs).Exists() && !f.document.Info().Edited && f.document.Snapshot().Len() > 0
}

func (f *file) size() int {
	if f.base.Buffer == nil {
		return f.text.Size()
	}
	return f.text.Size() + f.base.Buffer.Size()
}

var errStale = errors.New("the file has changed too much meanwhile; try again")

// linesAt returns the first and the last line that a caller's range touches now.
func (f *file) linesAt(r api.Range) (first, last int, err error) {
	if r.Seq > f.seq || f.seq-r.Seq > uint64(len(f.recent)) || f.text == nil || f.document == nil {
		return 0, 0, errStale
	}
	from, to := max(min(r.From, r.To), 0), max(r.From, r.To, 0)
	for _, op := range f.recent[len(f.recent)-int(f.seq-r.Seq):] {
		from = op.Follow(from)
		to = max(op.Shift(to), from)
	}
	lineOf := func(p ttf.Pos) int { return f.text.LineOf(f.text.ToView(min(p, f.text.ModelLen()))) }
	return lineOf(from), lineOf(to), nil
}

// diff is a file's changes at one moment. It never changes, so it can be read without the lock.
type diff struct {
	api.File   // It has no counts and no authors, as those depend on a filter.
	base, text *buffer.Buffer
	seq        uint64
	changes    []authors.Change
	all        []authors.Change // A copy that has been narrowed still has every change here.
	modified   time.Time        // This is when the file on disk last changed, if that is known.
}

var versionSeed = maphash.MakeSeed()

// currentDiff returns the same value until the file changes.
func (f *file) currentDiff() *diff {
	if f.diff != nil {
		return f.diff
	}
	d := &diff{File: api.File{Path: f.path, From: f.from, NoDiff: f.noDiff}, seq: f.seq}
	f.diff = d
	if f.tracker == nil {
		return d
	}
	d.base, d.text, d.changes = f.tracker.Base().Snapshot(), f.text.Snapshot(), f.tracker.Changes()
	d.all = d.changes
	var hash maphash.Hash
	hash.SetSeed(versionSeed)
	hash.WriteString(f.baseKey)
	for _, c := range d.changes {
		maphash.WriteComparable(&hash, c.Hunk)
		for l := range linesOf(c) {
			maphash.WriteComparable(&hash, [3]uint64{l.Hash, uint64(l.Latest()), uint64(len(l.Authors))})
		}
	}
	d.Version = hash.Sum64()
	return d
}

// diffGiven is currentDiff with what only the disk can tell, given what a survey has found.
func (f *file) diffGiven(found base.File) *diff {
	d, stamp := *f.currentDiff(), f.stamp
	if f.document != nil {
		d.Unsaved, stamp = f.document.Info().Edited, textfile.StampOf(f.abs)
	}
	if modified, _ := stamp.Times(); stamp.Exists() {
		d.modified = time.Unix(0, modified)
	}
	if d.NoDiff == "" && len(d.changes) == 0 && !d.Unsaved {
		d.NoDiff = found.NoDiff
	}
	switch {
	case f.from != "":
		d.Kind = api.Renamed
	case !f.base.Exists && (stamp.Exists() || len(d.changes) > 0):
		d.Kind = api.Added
	case f.base.Exists && f.document == nil && !stamp.Exists():
		d.Kind = api.Deleted
	case len(d.changes) > 0 || d.NoDiff != "" && (found.Kind != 0 || d.Unsaved):
		d.Kind = api.Changed
	}
	return &d
}

// linesOf yields a change's removed lines, and then its added ones.
func linesOf(c authors.Change) iter.Seq[authors.Line] {
	return func(yield func(authors.Line) bool) {
		for _, lines := range [][]authors.Line{c.OldLines, c.NewLines} {
			for _, l := range lines {
				if !yield(l) {
					return
				}
			}
		}
	}
}

// appendAuthors adds the authors of a change that a list lacks.
func appendAuthors(ids []authors.ID, c authors.Change) []authors.ID {
	for l := range linesOf(c) {
		ids = appendNew(ids, l.Authors)
	}
	return ids
}

func appendNew(ids, more []authors.ID) []authors.ID {
	for _, id := range more {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// touches reports whether a change is on some of a text's lines. A deletion is on the line after
// it or, at the end of the text, on the last line too.
func touches(c authors.Change, first, last int, text *buffer.Buffer) bool {
	if end := c.New + c.Added; c.Added > 0 && first == end {
		deletions, _ := deletionsIn(c, text)
		_, marked := deletions[end]
		return marked
	}
	if c.Added > 0 {
		return c.New <= last && first < c.New+c.Added
	}
	atEnd := text.LineStart(c.New) == text.Len()
	return first <= c.New && c.New <= last || atEnd && last == c.New-1 && c.New == text.Lines()
}
