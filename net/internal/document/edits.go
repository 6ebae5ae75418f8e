package document

import (
	"errors"
	"fmt"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// maxCompared is the largest text that is compared with the file's after an
// edit, so that undoing back to it counts as unmodified.
const maxCompared = 1 << 20

// Edit numbers a batch of the site's, and journals it. After an error the site
// cannot go on from its copy; soct4.ErrTrimmed means that it is only too old.
func (s *Subscription) Edit(b soct4.Batch) error { return s.EditWithResult(b, nil) }

// EditWithResult is Edit for a site that may have made the resulting text already; see wire.Message.Result.
func (s *Subscription) EditWithResult(b soct4.Batch, result *buffer.Buffer) error {
	d := s.doc
	d.mu.Lock()
	defer d.unlock()
	if !s.heard() {
		return nil
	}
	if b.Op.Site() != s.site.ID {
		return errors.New("the edit is in another site's name")
	}
	e, err := d.prepare(b)
	switch {
	case errors.Is(err, soct4.ErrDuplicate):
		return nil
	case err != nil:
		return err
	case e.Op.Size() > wire.MaxEntry-1<<10:
		return errors.New("the edit is in too many parts")
	}
	s.site.Seen = max(s.site.Seen, b.Base)
	if b.Base != d.order.Seq() {
		result = nil // It lacks the entries since.
	}
	d.accept(e, result)
	return nil
}

// accept journals and commits a prepared entry of a person's.
func (d *Document) accept(e soct4.Entry, result *buffer.Buffer) {
	d.journal.need()
	d.journal.record(kindEntry, entry(e))
	d.commit(e, result)
	if size := d.text.Size(); size <= maxCompared && size == d.onDisk.Size() && !d.orphaned && d.text.SameText(d.onDisk) {
		d.unsaved = e.Seq + 1
		d.stateChanged()
	}
}

// prepare returns the entry that a batch would become, if the text can take it.
func (d *Document) prepare(b soct4.Batch) (soct4.Entry, error) {
	e, err := d.order.Prepare(b)
	if err != nil {
		return e, err
	}
	if d.text.Size()+e.Op.Size() <= textfile.MaxSize {
		return e, d.text.Check(e.Op)
	}
	trial := d.text.Snapshot()
	err = trial.Apply(e.Op)
	if err == nil && trial.Size() > textfile.MaxSize {
		err = fmt.Errorf("the text would be over the limit of %d GiB", textfile.MaxSize>>30)
	}
	return e, err
}

// commit applies a prepared entry that the journal has, and lets everyone know.
// If result is not nil, it is the text with the entry applied.
func (d *Document) commit(e soct4.Entry, result *buffer.Buffer) {
	if result != nil {
		d.text = result.Snapshot()
	} else if err := d.text.Apply(e.Op); err != nil {
		panic(err) // prepare checked it
	}
	d.order.Append(e)
	d.clashes = d.clashes.after(e.Op)
	d.mergeHistory.note(e.Op)
	d.typed.note(e.Op, time.Now())
	d.spared.shift(e.Op)
	for _, s := range d.subs {
		s.caret = s.caret.After(e)
		s.carry(e)
	}
	d.deliver(e)
	d.observer.Edited(e)
	d.trimLog()
	d.worker.modified.raise()
}

// deliver has an entry sent. Its author never waits for the confirmation.
func (d *Document) deliver(e soct4.Entry) {
	if author := d.subs[e.Op.Site()]; author != nil {
		author.due.raise()
	}
	if e.Op.Size() > maxPacedSize {
		d.pacer.round()
		return
	}
	d.encoded.add(e)
	d.pacer.request()
}

func (d *Document) trimLog() { d.trim(d.order.Seq()) }
