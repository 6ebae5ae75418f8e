package host

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"tted/buffer"
	"tted/internal/journal"
	"tted/internal/textfile"
	"tted/net/internal/wire"
)

const (
	syncDelay = 400 * time.Millisecond
	// Checksums read the whole text, so a larger one gets them less often.
	checkEvery          = time.Second
	checkBytesPerSecond = 20 << 20
	retryJournal        = 5 * time.Second
)

// keeper is the journal being written. There is none until the first edit or
// guest, so that reading a file costs no write.
type keeper struct {
	w        *journal.Writer
	opening  int // w's size after its snapshot
	next     *rewrite
	failure  error
	failedAt time.Time
}

// rewrite is a fresh journal that is being written beside the old one.
type rewrite struct {
	done    chan struct{}
	w       *journal.Writer
	err     error
	backlog []func(*journal.Writer) // records since its snapshot
}

// record hands a record to the system before it returns, if there is a journal.
func (h *Host) record(kind journal.Kind, value any) {
	k := &h.journal
	if k.next != nil {
		k.next.backlog = append(k.next.backlog, func(w *journal.Writer) { w.Append(kind, value) })
	}
	if k.w != nil {
		k.w.Append(kind, value)
		h.journalFailed(k.w.Flush())
	}
	h.edited.raise()
}

// needJournal makes sure of a journal, before an edit is confirmed.
func (h *Host) needJournal() {
	if k := &h.journal; k.w == nil && k.failure == nil {
		h.startRewrite(false)
		h.finishRewrite()
	}
}

// startRewrite begins a fresh journal, unless one is under way. One that will
// replace another must be durable first.
func (h *Host) startRewrite(durable bool) {
	if h.journal.next != nil {
		return
	}
	r := &rewrite{done: make(chan struct{})}
	write, path := h.snapshot(h.claim.path), h.claim.journal()
	h.journal.next = r
	go func() { // finishRewrite waits for it
		defer h.edited.raise()
		defer close(r.done)
		r.w, r.err = journal.Create(path)
		if r.err != nil {
			return
		}
		write(r.w)
		r.err = r.w.Flush()
		if durable && r.err == nil {
			r.err = r.w.Sync()
		}
	}()
}

// finishRewrite waits for the fresh journal, if any, and switches to it.
func (h *Host) finishRewrite() {
	k := &h.journal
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
		h.journalFailed(r.err)
		return
	}
	k.w = r.w
	if k.failure != nil {
		k.failure = nil
		h.stateChanged()
	}
}

func (k *keeper) close() {
	if k.w != nil {
		k.w.Close()
		k.w = nil
	}
}

// journalFailed warns everyone, and lets them go on: refusing edits would stop
// the very save that makes them safe.
func (h *Host) journalFailed(err error) {
	k := &h.journal
	if err == nil {
		return
	}
	if k.failure == nil {
		h.alert("cannot write the journal: %v; a crash would lose unsaved work", err)
		h.stateChanged()
	}
	k.close()
	k.failure, k.failedAt = textfile.Cause(err), time.Now()
	h.edited.raise()
}

// keep runs after edits: it syncs and compacts the journal, and has the sites
// check their copies.
func (h *Host) keep() {
	var nextCheck time.Time
	for {
		select {
		case <-h.edited:
		case <-h.ctx.Done():
			return
		}
		select {
		case <-time.After(syncDelay):
		case <-h.ctx.Done():
			return
		}
		h.mu.Lock()
		h.compact()
		w := h.journal.w
		text, asked := h.startCheck(time.Now().After(nextCheck))
		h.mu.Unlock()

		var err error
		if w != nil {
			err = w.Sync()
		}
		var sum uint64
		if text != nil {
			sum = text.Checksum()
			nextCheck = time.Now().Add(checkEvery + time.Duration(text.Size())*time.Second/checkBytesPerSecond)
		}

		h.mu.Lock()
		if h.journal.w == w {
			h.journalFailed(err)
		}
		for _, p := range asked {
			h.queue(p, wire.Message{Sum: &sum})
		}
		h.mu.Unlock()
	}
}

func (h *Host) compact() {
	k := &h.journal
	switch {
	case k.next != nil:
		select {
		case <-k.next.done:
			h.finishRewrite()
		default:
		}
	case k.failure != nil && time.Since(k.failedAt) < retryJournal:
		h.edited.raise()
	case h.saving != nil: // an opening cannot tell of it; its end wakes us
	case k.failure != nil || k.w != nil && k.w.Outgrown(min(k.opening, h.footprint())):
		h.startRewrite(true)
	}
}

// footprint is at least what a fresh journal would take, so that one shrinks
// when its text does.
func (h *Host) footprint() int {
	if h.order.Oldest() < h.order.Seq() || int(h.text.ModelLen()) > int(h.text.Len()) {
		return h.journal.opening
	}
	return 5*(h.text.Size()+h.onDisk.Size()) + 256*len(h.members)
}

// startCheck asks the peers that have unchecked entries to note their text.
func (h *Host) startCheck(due bool) (text *buffer.Buffer, asked []*peer) {
	for _, p := range h.peers {
		if p.checked == h.order.Seq() {
			continue
		}
		if !due {
			h.edited.raise()
			return nil, nil
		}
		p.checked, asked = h.order.Seq(), append(asked, p)
		h.queue(p, wire.Message{Check: true})
	}
	if asked != nil {
		text = h.text.Snapshot()
	}
	return text, asked
}

// closeJournal keeps the journal if it has unsaved work, or a guest may resume.
func (h *Host) closeJournal(discard bool) error {
	k := &h.journal
	h.finishRewrite()
	guests := false
	for _, m := range h.members {
		guests = guests || !m.Local
	}
	unsaved := h.orphaned || !h.text.SameText(h.onDisk)
	if unsaved && discard || !unsaved && (!guests || k.w == nil) {
		k.close()
		_ = os.Remove(h.claim.journal())
		return nil
	}
	if k.w == nil {
		path, err := h.dirs.Rescue(h.name(), h.format, h.text)
		return cmp.Or(err, fmt.Errorf("there is no journal, so the unsaved text is in %s", path))
	}
	err := k.w.Sync()
	k.close()
	if !unsaved {
		return os.Rename(h.claim.journal(), h.claim.idle())
	}
	return err
}
