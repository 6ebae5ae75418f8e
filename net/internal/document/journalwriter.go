package document

import (
	"fmt"
	"os"
	"time"

	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
)

const retryJournal = 5 * time.Second

// journalWriter is the journal being written. There is none until the first edit or
// guest, so that reading a file costs no write. The document's lock guards it.
type journalWriter struct {
	of     *state
	place  *Place
	report func(error) // It hears of a first failure, and is given nil when writing works again.
	due    signal      // It is raised when there is something to sync or compact.

	w        *journal.Writer
	opening  int // This is the size of w just after its snapshot.
	next     *rewrite
	failure  error
	failedAt time.Time
}

// rewrite is a fresh journal that is being written beside the old one.
type rewrite struct {
	done    chan struct{}
	w       *journal.Writer
	err     error
	backlog []func(*journal.Writer) // These write the records that have come since the snapshot.
}

// record hands a record to the system before it returns, if there is a journal.
func (k *journalWriter) record(kind journal.Kind, value any) {
	if k.next != nil {
		k.next.backlog = append(k.next.backlog, func(w *journal.Writer) { w.Append(kind, value) })
	}
	if k.w != nil {
		k.w.Append(kind, value)
		k.fail(k.w.Flush())
	}
	k.due.raise()
}

// need makes sure of a journal, before an edit is confirmed.
func (k *journalWriter) need() {
	if k.w == nil && k.failure == nil {
		k.startRewrite(false)
		k.finishRewrite()
	}
}

// startRewrite begins a fresh journal, unless one is under way. One that will
// replace another must be durable first.
func (k *journalWriter) startRewrite(durable bool) { k.startRewriteWithProgress(durable, nil) }

// startRewriteWithProgress also tells progress, unless that is nil, how many bytes are written.
func (k *journalWriter) startRewriteWithProgress(durable bool, progress func(size int)) {
	if k.next != nil {
		return
	}
	r := &rewrite{done: make(chan struct{})}
	write, path := k.of.snapshot(k.place.path), k.place.Journal()
	k.next = r
	go func() { // finishRewrite waits for it
		defer k.due.raise()
		defer close(r.done)
		r.w, r.err = journal.Create(path)
		if r.err != nil {
			return
		}
		r.w.OnProgress = progress
		write(r.w)
		r.err = r.w.Flush()
		if durable && r.err == nil {
			r.err = r.w.Sync()
		}
	}()
}

// finishRewrite waits for the fresh journal, if any, and switches to it.
func (k *journalWriter) finishRewrite() {
	r := k.next
	if r == nil {
		return
	}
	<-r.done
	k.next = nil
	if r.err == nil {
		k.opening = r.w.Size()
		for _, add := range r.backlog {
			add(r.w)
		}
		k.close()
		r.err = r.w.Commit()
	}
	if r.err != nil {
		if r.w != nil {
			r.w.Close()
		}
		k.fail(r.err)
		return
	}
	k.use(r.w)
}

func (k *journalWriter) use(w *journal.Writer) {
	k.w = w
	if k.failure != nil {
		k.failure = nil
		k.report(nil)
	}
}

// replace switches to a journal that has just been written, or to none if that failed.
func (k *journalWriter) replace(w *journal.Writer, failure error) {
	k.close()
	if failure != nil {
		k.fail(failure)
		return
	}
	k.opening = w.Size()
	k.use(w)
}

func (k *journalWriter) close() {
	if k.w != nil {
		k.w.Close()
		k.w = nil
	}
}

// fail warns everyone, and lets them go on: refusing edits would stop
// the very save that makes them safe.
func (k *journalWriter) fail(err error) {
	if err == nil {
		return
	}
	if k.failure == nil {
		k.report(err)
	}
	k.close()
	k.failure, k.failedAt = textfile.Cause(err), time.Now()
	k.due.raise()
}

func (k *journalWriter) compact() {
	switch {
	case k.next != nil:
		select {
		case <-k.next.done:
			k.finishRewrite()
		default:
		}
	case k.failure != nil && time.Since(k.failedAt) < retryJournal:
		k.due.raise()
	case k.of.saving != nil: // an opening cannot tell of it; its end wakes us
	case k.failure != nil || k.w != nil && k.w.Outgrown(min(k.opening, k.footprint())):
		k.startRewrite(true)
	}
}

// footprint is at least what a fresh journal would take, so that one shrinks
// when its text does.
func (k *journalWriter) footprint() int {
	if k.of.order.Oldest() < k.of.order.Seq() || int(k.of.text.ModelLen()) > int(k.of.text.Len()) {
		return k.opening
	}
	return 5*(k.of.text.Size()+k.of.onDisk.Size()) + 256*len(k.of.sites)
}

// end keeps the journal if it has unsaved work, or a guest may resume. If the work
// cannot be kept there, the error says where it is, or that it is lost.
func (k *journalWriter) end(dirs home.Dirs, discard bool) error {
	k.finishRewrite()
	unsaved := k.of.hasWork()
	if unsaved && discard || !unsaved && (!k.of.hasGuests() || k.w == nil) {
		k.close()
		_ = os.Remove(k.place.Journal())
		return nil
	}
	if k.w == nil && unsaved { // The disk may have room again.
		k.startRewrite(true)
		k.finishRewrite()
	}
	if k.w != nil {
		k.fail(k.w.Sync())
	}
	kept := k.w != nil
	k.close()
	switch {
	case !unsaved:
		return os.Rename(k.place.Journal(), k.place.Idle())
	case kept:
		return nil
	}
	return k.rescueAtEnd(dirs)
}

// rescueAtEnd tries to write a rescue file, and returns the fate of the text.
func (k *journalWriter) rescueAtEnd(dirs home.Dirs) error {
	path, err := dirs.Rescue(k.place.name(), k.of.format, k.of.text)
	switch {
	case err == nil:
		return fmt.Errorf("there is no journal (%w), so the unsaved text is in %s", k.failure, path)
	case k.place.hasJournal():
		when := modTime(k.place.Journal()).Format(time.TimeOnly)
		return fmt.Errorf("the edits since %s are lost here (%w), unless a guest brings them back; the same command recovers those before", when, k.failure)
	}
	return fmt.Errorf("the unsaved edits are lost here (%w), unless a guest brings them back", k.failure)
}
