// Package changes is the host's record of who has changed what since the base, and the services
// of package api. It follows each open document with a tracker of authors, and keeps the
// trackers' records in a store, from which it also answers for the files that nobody has open.
//
// The host's events are only noted in a queue. They are worked on by one goroutine, or by a call
// that finds some waiting, so every answer covers the edits that came before its call.
package changes

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/disk/base"
	"tted/internal/disk/folder"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/internal/service"
	"tted/internal/service/changes/api"
	"tted/internal/service/changes/store"
	"tted/internal/service/edits"
	"tted/internal/service/list"
	"tted/internal/session"
	"tted/internal/text/authors"
	"tted/internal/wake"
	"tted/ttf"
)

const (
	// restTime is the least time between two rounds of work on edits, so that a burst is one round.
	restTime = 100 * time.Millisecond
	// restShare keeps repeated work to one part in this many of the time.
	restShare = 10
	// pollEvery is how often a call that watches looks for a commit, or for changes on disk.
	pollEvery = time.Second
	// flushTime is the longest that a save waits for the store.
	flushTime = 500 * time.Millisecond
)

// Project is what the services need of a host.
type Project interface {
	base.Files
	// Subscribe is that of service.Events.
	Subscribe(func(service.Event)) (cancel func())
	// List returns the shared files as they are now, sorted.
	List(context.Context) ([]string, error)
	// Read reads a file as a document would. In a whole folder, it refuses one that is not shared.
	Read(folder.File) (textfile.File, error)
	// Refresh returns once a document has taken in any change on disk.
	Refresh(service.Document)
	// Discarded reports whether a document has closed with unsaved work that no journal keeps.
	Discarded(service.Document) bool
	// Recovered returns the last turns of the journal that a document has just been opened from.
	Recovered(service.Document) []Turn
	// Tell shows a notice to one site, and Alert shows one to the owner.
	Tell(site ttf.Site, text string)
	Alert(text string)
}

// Options is what a Host needs once its project has its files.
type Options struct {
	Dirs     home.Dirs
	Store    store.Project
	Encoding string // Documents are opened in this, or detect theirs if it is empty.
	Edits    edits.Applier
	Listing  *list.Cache
}

// Host is the record of one project. Any goroutine may call its methods.
type Host struct {
	project Project
	queue   *queue
	ctx     context.Context // It ends with Close.
	stop    context.CancelFunc
	workers sync.WaitGroup
	flushes chan chan struct{}
	started atomic.Bool
	plans   previews

	// These are set by Start.
	base  *base.Project
	store *authorStore
	edits edits.Applier

	// mu is held over the disk and git, so nothing that a key waits for may take it. It is taken
	// before any lock of the host's.
	mu      sync.Mutex
	people  people
	files   files
	changed chan struct{} // It is closed and replaced when a file or a person has changed.
	alerted bool          // The owner has been told that the store fails.

	sweepDue chan struct{}
	swept    atomic.Value // It is the ID of the base that the closed files' records were last brought to.
}

// New begins to note a project's events. Nothing else happens before Start.
func New(p Project) *Host {
	h := &Host{project: p, queue: newQueue(), flushes: make(chan chan struct{}), changed: make(chan struct{}), sweepDue: make(chan struct{}, 1)}
	h.ctx, h.stop = context.WithCancel(context.Background())
	p.Subscribe(h.queue.hear)
	return h
}

// Start begins the work. It waits neither for the disk nor for git.
func (h *Host) Start(opts Options) {
	h.base = base.New(h.project, opts.Encoding)
	h.store = store.Open[authors.Record](opts.Dirs, opts.Store)
	h.edits = opts.Edits
	h.people = people{store: h.store, failed: h.storeFailed, sites: map[ttf.Site]*visit{}}
	h.files = newFiles(h.project, h.base, &h.people)
	h.started.Store(true)
	h.workers.Go(h.run)
	h.workers.Go(h.base.ReadCommit) // This goes on while the folder is being listed.
	h.workers.Go(func() { h.tend(opts.Listing) })
}

// Close stores what has been noted. It is called once the documents have closed.
func (h *Host) Close() {
	h.stop()
	h.workers.Wait()
	if !h.started.Load() {
		return
	}
	h.lock()
	defer h.mu.Unlock()
	h.files.storeAll()
	h.storeFailed(h.store.Close())
}

// Arrived notes who has a site. It and Departed may be called under any lock.
func (h *Host) Arrived(g Guest) { h.queue.add(arrived{g}) }

// Departed notes that a site's link has ended.
func (h *Host) Departed(site ttf.Site) { h.queue.add(departed{site}) }

// Flush returns once the authors of the edits so far are stored, or that has taken too long.
func (h *Host) Flush() {
	if !h.started.Load() {
		return
	}
	ctx, cancel := context.WithTimeout(h.ctx, flushTime)
	defer cancel()
	done := make(chan struct{})
	select {
	case h.flushes <- done:
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-ctx.Done():
	}
}

// Services returns all those of package api.
func (h *Host) Services() []service.Service {
	return []service.Service{
		service.New(api.Branch, service.Policy{Calls: "watches of the branch"}, h.serveBranch),
		service.New(api.Marks, service.Policy{Calls: "watches of changes", PerLink: 64}, h.serveMarks),
		service.New(api.Review, service.Policy{Calls: "lists of changes"}, h.serveReview),
		service.New(api.Diff, service.Policy{Calls: "diffs", PerLink: 8}, h.serveDiff),
		service.New(api.Revert, service.Policy{Calls: "reverts", Role: session.Writer}, h.serveRevert),
		service.New(api.Seen, service.Policy{Calls: "requests"}, h.serveSeen),
		service.New(api.SetAddress, service.Policy{Calls: "requests"}, h.serveSetAddress),
		service.New(api.CoAuthors, service.Policy{Calls: "lists of authors"}, h.serveCoAuthors),
	}
}

// run works on the notes and stores the result. The first edit after a rest is stored at once.
func (h *Host) run() {
	due := h.queue.due
	var rested <-chan time.Time
	for {
		var flushed chan struct{}
		select {
		case <-h.ctx.Done():
			return
		case <-rested:
			due = h.queue.due
			continue
		case <-due:
		case flushed = <-h.flushes:
		}
		began := time.Now()
		h.lock()
		wrote := h.files.storeAll()
		h.mu.Unlock()
		if flushed != nil {
			close(flushed)
		} else if wrote {
			due, rested = nil, time.After(min(restAfter(began), pollEvery))
		}
	}
}

// restAfter returns how long to wait before repeating work that began at some time.
func restAfter(began time.Time) time.Duration { return max(restTime, restShare*time.Since(began)) }

// tend has the base remember the files that are outside git, and then brings the records of
// closed files up to each new commit, starting with any that was made between runs.
func (h *Host) tend(listing *list.Cache) {
	for latest := listing.Latest(); !latest.Listed; latest = listing.Latest() {
		select {
		case <-latest.Outdated:
		case <-h.ctx.Done():
			return
		}
	}
	if !h.project.Some() {
		h.base.Remember(h.ctx, listing.Latest().Paths)
	}
	for {
		h.sweep(h.ctx)
		select {
		case <-h.sweepDue:
		case <-h.ctx.Done():
			return
		}
	}
}

// noticeCommit has the records swept if the base has changed.
func (h *Host) noticeCommit() {
	if id, err := h.base.ID(""); err == nil && h.swept.Load() != id {
		wake.Raise(h.sweepDue)
	}
}

// sweep brings each stored record to the present base, which clears what has been committed.
func (h *Host) sweep(ctx context.Context) {
	paths := h.store.Paths()
	if len(paths) == 0 && h.swept.Load() == nil {
		h.swept.Store("") // A start with no records does not ask git.
		return
	}
	id, err := h.base.ID("")
	if err != nil || h.swept.Load() == id {
		return
	}
	if len(paths) > 0 {
		h.lock()
		h.files.scan(ctx) // The record of a file that git has renamed goes with it.
		h.mu.Unlock()
	}
	for _, path := range h.store.Paths() {
		if ctx.Err() != nil {
			return
		}
		h.lock()
		h.files.sweep(ctx, path)
		h.mu.Unlock()
	}
	h.swept.Store(id)
}

// lock takes mu, and works on all the notes so far.
func (h *Host) lock() {
	h.mu.Lock()
	notes := h.queue.take()
	for _, n := range notes {
		switch what := n.what.(type) {
		case arrived:
			for _, notice := range h.people.arrive(what.guest, n.at) {
				h.project.Tell(what.guest.Site, notice)
			}
			h.storeFailed(h.store.Err())
		case departed:
			h.people.depart(what.site, n.at)
		default:
			h.files.follow(n)
		}
	}
	if len(notes) > 0 {
		close(h.changed)
		h.changed = make(chan struct{})
	}
}

// storeFailed tells the owner of the store's first error. It is called under mu.
func (h *Host) storeFailed(err error) {
	if err != nil && !h.alerted {
		h.alerted = true
		h.project.Alert(fmt.Sprintf("%v; no text is lost, but after a restart changes may be shown as made on disk", err))
	}
}

// refresh has the open documents take in what has changed on disk, or only the one at a path.
func (h *Host) refresh(path string) {
	h.lock()
	var documents []service.Document
	for _, f := range h.files.open {
		if path == "" || f.path == path {
			documents = append(documents, f.document)
		}
	}
	h.mu.Unlock()
	var refreshing sync.WaitGroup
	for _, d := range documents { // Each may wait for its file to settle, so they do it side by side.
		refreshing.Go(func() { h.project.Refresh(d) })
	}
	refreshing.Wait()
}

// pause waits for a rest, and then for a change or the next poll. It reports false once the call is over.
func pause(ctx context.Context, rest time.Duration, changed <-chan struct{}) bool {
	select {
	case <-time.After(rest):
	case <-ctx.Done():
		return false
	}
	select {
	case <-changed:
	case <-time.After(pollEvery - rest):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

func (h *Host) serveBranch(ctx context.Context, c service.Call[struct{}, api.Repository]) error {
	var sent *api.Repository
	for {
		now := api.Repository(h.base.Repository())
		if (sent == nil || now != *sent) && !c.Answer(now) {
			return nil
		}
		sent = &now
		h.noticeCommit()
		if !pause(ctx, 0, nil) {
			return nil
		}
	}
}
