package document

import (
	"errors"
	"io"
	"os"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
)

// errRemoved refuses a save that nobody asked for, of a file that someone has deleted.
var errRemoved = errors.New("it was deleted; save it yourself to create it again")

// Paused is a document that keeps away from its file, so that the host can move or delete
// that. People go on typing meanwhile. The goroutine that paused it stands in for the worker's.
type Paused struct {
	doc    *Document
	resume chan struct{}

	next    claim  // This is the path that PrepareMove has claimed.
	release func() // It ends the reservation of next, and is nil if there is none.

	kept    *buffer.Buffer // This is the text that PrepareRemoval has given out.
	keptSeq uint64
}

// Pause waits for any save in progress. Resume must be called before Finish is.
func (d *Document) Pause() *Paused {
	p := &Paused{doc: d, resume: make(chan struct{})}
	d.worker.pauses <- p.resume
	return p
}

// Resume gives up a move or a removal that was only prepared, and lets the document go on.
func (p *Paused) Resume() {
	d := p.doc
	if p.release != nil {
		p.next.release()
		p.release()
	}
	if p.kept != nil {
		d.mu.Lock()
		d.saving = nil
		d.journal.record(kindSaved, nil)
		d.unlock()
	}
	close(p.resume)
}

// Settle takes in any change on disk. It fails while another program is writing the file.
func (p *Paused) Settle() error {
	if !p.doc.worker.file.settled() {
		return errBusy
	}
	return nil
}

// Removed reports whether the file was deleted through the host, and has no edits since.
func (p *Paused) Removed() bool { return p.doc.removed && !p.doc.Status().Modified }

// PrepareMove claims the path that the file is about to get, so that Moved cannot fail.
func (p *Paused) PrepareMove(to string) (err error) {
	p.next, p.release, err = p.doc.claimTarget(to)
	if errors.Is(err, ErrClaimed) {
		return ErrClaimed // The rest of the message is not for a guest.
	}
	return err
}

// Moved goes on at the prepared path. After a kill before this, the next start finds the
// file by its Identity.
func (p *Paused) Moved() {
	d := p.doc
	old, _ := d.switchTo(p.next, nil, "") // Only a rename can fail.
	d.finishMove(old)
	p.release()
	p.release = nil
}

// PrepareRemoval returns what writes the unsaved text, or nil if the file on disk has it all.
func (p *Paused) PrepareRemoval() (unsaved func(io.Writer) error, err error) {
	d, w := p.doc, p.doc.worker
	if d.Status().Modified {
		if w.file.unread != nil {
			return nil, errUnread
		}
		if err := w.saver.keepUnmerged(wire.Request{}); err != nil {
			return nil, err
		}
	}
	d.mu.Lock()
	defer d.unlock()
	text, format := d.text.Snapshot(), d.format
	p.kept, p.keptSeq = text, d.order.Seq()
	d.saving = text
	d.journal.record(kindSaving, nil)
	if !d.modified() && w.file.known.Exists() {
		return nil, nil
	}
	copied := text.Snapshot()
	return func(to io.Writer) error { return format.Holding(copied).Encode(to, copied) }, nil
}

// FinishRemoval notes that the file is gone, and that the prepared text is kept elsewhere.
// That text counts as saved, so only later edits are unsaved work.
func (p *Paused) FinishRemoval(by string) {
	d := p.doc
	d.worker.file.wrote(textfile.StampOf(d.claim.path))
	d.mu.Lock()
	defer d.unlock()
	d.journal.record(kindSaved, d.format)
	d.saved(d.format)
	d.unsaved, d.mergeHistory, d.clashes, d.identity = p.keptSeq+1, nil, nil, textfile.Identity{}
	d.journal.record(kindOutside, d.unchanged())
	d.markRemoved(by)
	p.kept = nil
}

// markRemoved keeps automatic saves from bringing the file back.
func (d *Document) markRemoved(by string) {
	d.removed, d.warning = true, "deleted by "+by+"; a save creates it again"
	d.stateChanged()
}

// recallRemoval is for a document that has come back from its journal to find no file.
func (d *Document) recallRemoval() {
	if d.opts.RemovedBy == nil || d.onDisk.Len() == 0 || textfile.StampOf(d.claim.path).Exists() {
		return
	}
	if by, removed := d.opts.RemovedBy(d.claim.path); removed {
		d.worker.file.wrote(textfile.StampOf(d.claim.path))
		d.markRemoved(by)
	}
}

// noticeReturn ends markRemoved, now that the file exists again.
func (d *Document) noticeReturn() {
	d.mu.Lock()
	defer d.unlock()
	if d.removed {
		d.removed = false
		d.worker.modified.raise()
	}
}

// AwaitsGuests reports whether a closed file has a journal that guests may resume from.
func AwaitsGuests(dirs home.Dirs, path string) bool {
	_, err := os.Lstat(placeOf(dirs, path).Idle())
	return err == nil
}
