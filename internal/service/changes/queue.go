package changes

import (
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/wake"
	"tted/ttf"
)

// The queue holds this many edits, and this many bytes of them. Past either bound it notes only
// that a document has missed some, and that document is later compared with its live text.
// Its other notes are never left out, as each stands for a file or a link that the host admitted.
const (
	maxQueuedEdits = 1 << 16
	maxQueuedBytes = 64 << 20
)

// note is something that has happened at the host, and when.
type note struct {
	what any // It is a service.Event or one of the types below.
	at   time.Time
}

type (
	// opened has a document's first state, which is taken just after the note is queued.
	opened struct {
		document service.Document
		first    func() version
	}
	// missed stands for all the edits of a document that the queue had no room for.
	missed   struct{ document service.Document }
	arrived  struct{ guest Guest }
	departed struct{ site ttf.Site }
)

// version is a document at one moment.
type version struct {
	info service.Info
	text *buffer.Buffer
	seq  uint64
}

func versionOf(d service.Document) version {
	text, seq := d.Version()
	return version{d.Info(), text, seq}
}

// queue carries notes from under the host's locks to the goroutine that works on them.
type queue struct {
	due chan struct{}

	mu           sync.Mutex
	notes        []note
	edits, bytes int
	maxEdits     int
	behind       map[service.Document]bool // These have a missed note among the notes.
}

func newQueue() *queue {
	return &queue{due: make(chan struct{}, 1), maxEdits: maxQueuedEdits, behind: map[service.Document]bool{}}
}

// hear is the subscriber to the project's events.
func (q *queue) hear(event service.Event) {
	switch e := event.(type) {
	case service.Opened:
		// The note comes first, so that no edit after the snapshot can be queued before it.
		first := sync.OnceValue(func() version { return versionOf(e.Document) })
		q.add(opened{e.Document, first})
		first()
	case service.Edited:
		q.addEdit(e)
	case service.Saved, service.Renamed, service.Closed:
		q.add(e)
	}
}

func (q *queue) add(what any) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.notes = append(q.notes, note{what, time.Now()})
	wake.Raise(q.due)
}

func (q *queue) addEdit(e service.Edited) {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.behind[e.Document]:
	case q.edits >= q.maxEdits || q.bytes > maxQueuedBytes:
		q.behind[e.Document] = true
		q.notes = append(q.notes, note{missed{e.Document}, time.Now()})
	default:
		q.edits++
		q.bytes += e.Op.Size()
		q.notes = append(q.notes, note{e, time.Now()})
	}
	wake.Raise(q.due)
}

// take empties the queue.
func (q *queue) take() []note {
	q.mu.Lock()
	defer q.mu.Unlock()
	notes := q.notes
	q.notes, q.edits, q.bytes = nil, 0, 0
	clear(q.behind)
	return notes
}
