// Package document owns one open file at the host: its text, the order of its
// edits, each site's place in that order, its journal, and keeping the text and
// the file on disk in step.
//
// It knows sites, and nothing of who they are, what they may do or how they are
// reached. Each document has its own lock, and holds it over writes to its
// journal. So any method but Status and CancelSave may wait for the disk, and
// must be called with no lock that another document needs.
package document

import (
	"cmp"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"

	"tted/buffer"
	"tted/internal/disk/editorconfig"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/wake"
	"tted/ttf"
)

// Options says how to open a file.
type Options struct {
	Dirs      home.Dirs
	Encoding  string             // default: what the file's bytes show
	AutoSave  bool               // save soon after each edit, and on Finish
	Recover   func(Unsaved) bool // It is asked whether to take up unsaved work. Nil means yes.
	Log       *slog.Logger
	PathGuard PathGuard // default: OneFile
	Watcher   *Watcher  // default: the file is only polled
	// Transient is for a file that may come and go, as in a checkout. If it is
	// deleted with no unsaved edits, its text does not become unsaved work.
	Transient bool
	// Resuming says that the file is opened for a site that was in it before. That
	// site can go on even if the file has been deleted meanwhile.
	Resuming bool
	// RemovedBy says who deleted the file at a path through the host, if anyone did.
	RemovedBy func(path string) (name string, removed bool)
	// Progress hears how far the opening is, and nothing after it.
	Progress Progress
}

// The first sites.
const (
	diskSite   ttf.Site = 0 // This site makes the changes of other programs.
	OwnerSite  ttf.Site = 1
	FirstGuest ttf.Site = 2
)

// Document is an open file. Its methods are safe to call from any goroutine.
type Document struct {
	opts      Options
	observer  Observer
	worker    *worker
	endChecks func()
	published atomic.Pointer[Status]

	mu sync.Mutex // It guards the fields below. Release it with unlock.
	state
	claim        claim
	former       []claim // These are earlier paths, whose journals are still needed.
	journal      journalWriter
	subs         map[ttf.Site]*Subscription
	pacer        pacer
	encoded      encodedEntries
	mergeHistory mergeHistory
	typed        typed
	spared       spared
	statusFields
	closing bool
	removed bool // Someone has deleted the file through the host. Only the worker sets it.
}

// signal wakes one goroutine. Wakes that come while it is busy count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() { wake.Raise(s) }

// Open reads a file, or recovers it from its journal. A file that does not
// exist is created by the first save. The observer may hear before it returns.
func Open(path string, opts Options, observer Observer) (*Document, error) {
	resolved, err := textfile.Resolve(path)
	if err != nil {
		return nil, err
	}
	return open(placeOf(opts.Dirs, resolved), opts, observer, func(l *loader) error {
		l.doc.claim.adopt(opts.Dirs, path)
		return l.load()
	})
}

func open(place Place, opts Options, observer Observer, load func(*loader) error) (_ *Document, err error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	if opts.PathGuard == nil {
		opts.PathGuard = OneFile{}
	}
	d := &Document{opts: opts, observer: observer, subs: map[ttf.Site]*Subscription{}}
	d.published.Store(new(Status))
	d.worker = newWorker(d)
	d.pacer.doc = d
	d.journal = journalWriter{of: &d.state, place: &d.claim.Place, report: d.onJournal, due: newSignal()}
	d.claim, err = newClaim(place)
	if err != nil {
		return nil, err
	}
	err = load(&loader{d, d.worker.file})
	if err != nil {
		d.tellNews()
		d.claim.release()
		return nil, err
	}
	if !place.isUnnamed() {
		d.recallRemoval()
		d.readOnly = textfile.ReadOnly(place.path)
		d.adopt(editorconfig.For(place.path))
	}
	d.stateChanged()
	d.publish()
	d.worker.finish = start(d.worker.run)
	d.endChecks = start((&checker{doc: d}).run)
	return d, nil
}

func (d *Document) name() string { return d.claim.name() }

func (d *Document) onJournal(failure error) {
	if failure != nil {
		d.alert("cannot write the journal: %v; a crash would lose unsaved work", failure)
	} else {
		d.dropFormerJournals()
	}
	d.stateChanged()
}

// CancelSave stops a save in progress, which leaves the file as it was.
func (d *Document) CancelSave() { d.worker.saver.cancel.Store(true) }

// Finish takes no more edits, and answers the requests that wait. Unless the
// work is to be discarded, AutoSave makes its last save, whose error this is.
// Subscriptions can still be sent what is due.
func (d *Document) Finish(discard bool) error {
	d.mu.Lock()
	d.closing = true
	d.unlock()
	d.worker.finish()
	d.worker.file.noticeLoss()
	if d.opts.AutoSave && !discard {
		return d.worker.saver.saveIfModified()
	}
	return nil
}

// Close lets go of the file, after Finish and once every subscription has been left.
// Unsaved work stays in the journal for the next Open, unless it is discarded.
// If it cannot, the error says what has become of it.
func (d *Document) Close(discard bool) error {
	d.endChecks()
	d.mu.Lock()
	defer d.unlock()
	defer d.claim.release()
	err := d.journal.end(d.opts.Dirs, discard)
	for _, c := range d.former {
		if err == nil {
			_ = os.Remove(c.Journal())
		}
		c.release()
	}
	d.former = nil
	return err
}

// Snapshot returns the text as it is now.
func (d *Document) Snapshot() *buffer.Buffer {
	d.mu.Lock()
	defer d.unlock()
	return d.text.Snapshot()
}

// Version is Snapshot, with the number of the last edit that the text has.
func (d *Document) Version() (*buffer.Buffer, uint64) {
	d.mu.Lock()
	defer d.unlock()
	return d.text.Snapshot(), d.order.Seq()
}

// Settling reports whether a change on disk has been seen, and is not yet taken
// in. It never waits.
func (d *Document) Settling() bool { return d.worker.settling.Load() }

// Extent is how much of its past a document holds.
type Extent struct {
	Oldest, Seq uint64  // The log has the entries after Oldest, up to Seq.
	Model       ttf.Pos // It counts the characters, deleted ones included.
}

// Extent measures the document as it is now.
func (d *Document) Extent() Extent {
	d.mu.Lock()
	defer d.unlock()
	return Extent{d.order.Oldest(), d.order.Seq(), d.text.ModelLen()}
}
