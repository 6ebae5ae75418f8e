package host

import (
	"errors"
	"fmt"
	"time"

	"tted/internal/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// maxCompared is the largest text that is compared with the file's after an
// edit, so that undoing back to it counts as unmodified.
const maxCompared = 1 << 20

// onEdits takes one message from a peer's edits stream.
func (h *Host) onEdits(p *peer, m wire.Message) {
	switch {
	case m.Bye != nil:
		h.dismiss(p, wire.Leaving, "")
	case h.closing: // the peer keeps what is not confirmed, and is about to be told
	case m.Batch != nil:
		h.onBatch(p, soct4.Batch(*m.Batch))
	case m.Seen != 0:
		p.Seen = max(p.Seen, min(m.Seen, h.order.Seq()))
		h.trimLog()
	case m.Request != nil:
		h.onRequest(p, *m.Request)
	}
}

func (h *Host) onBatch(p *peer, b soct4.Batch) {
	var e soct4.Entry
	var err error
	switch {
	case p.Role < wire.Editor:
		err = errors.New("you can only view this file")
	case b.Op.Site() != p.Site:
		err = errors.New("the edit is in another site's name")
	default:
		e, err = h.prepare(b)
		if err == nil && e.Op.Size() > wire.MaxEntry-1<<10 {
			err = errors.New("the edit is in too many parts")
		}
	}
	switch {
	case errors.Is(err, soct4.ErrDuplicate):
	case errors.Is(err, soct4.ErrTrimmed):
		h.dismiss(p, wire.Later, "this copy fell too far behind")
	case err != nil:
		h.opts.Log.Warn("refused an edit", "from", p.Name, "why", err)
		h.dismiss(p, wire.Rejected, "the host refused an edit: "+err.Error())
	default:
		p.Seen = max(p.Seen, b.Base)
		h.needJournal()
		h.record(kindEntry, entry(e))
		h.commit(e)
		if size := h.text.Size(); size <= maxCompared && size == h.onDisk.Size() && !h.orphaned && h.text.SameText(h.onDisk) {
			h.unsaved = e.Seq + 1
			h.stateChanged()
		}
	}
}

// prepare returns the entry that a batch would become, if the text can take it.
func (h *Host) prepare(b soct4.Batch) (soct4.Entry, error) {
	e, err := h.order.Prepare(b)
	if err != nil {
		return e, err
	}
	if h.text.Size()+e.Op.Size() <= textfile.MaxSize {
		return e, h.text.Check(e.Op)
	}
	trial := h.text.Snapshot()
	err = trial.Apply(e.Op)
	if err == nil && trial.Size() > textfile.MaxSize {
		err = fmt.Errorf("the text would be over the limit of %d GiB", textfile.MaxSize>>30)
	}
	return e, err
}

// commit applies a prepared entry that the journal has, and lets everyone know.
func (h *Host) commit(e soct4.Entry) {
	if err := h.text.Apply(e.Op); err != nil {
		panic(err) // prepare checked it
	}
	h.order.Append(e)
	h.clashes = h.clashes.after(e.Op)
	h.trail.note(e.Op)
	h.typed.note(e.Op, time.Now())
	for _, p := range h.peers {
		p.caret = p.caret.After(e)
		p.editsDue.raise()
	}
	h.trimLog()
	h.disk.modified.raise()
}

func (h *Host) trimLog() { h.trim(h.order.Seq()) }

// onCarets takes a peer's own caret, and passes it on.
func (h *Host) onCarets(p *peer, m wire.Message) {
	if len(m.Carets) == 0 {
		return
	}
	c := m.Carets[0].Within(h.text.ModelLen())
	since, err := h.order.Since(c.Seq)
	if err != nil {
		return
	}
	c.Site = p.Site
	p.caret = c.After(since...).Within(h.text.ModelLen())
	for _, other := range h.peers {
		if other != p {
			other.caretsDue[p.Site] = true
			other.talkDue.raise()
		}
	}
}
