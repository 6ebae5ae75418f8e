package replica

import (
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/internal/session"
	"tted/internal/text/marks"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// MaxEdit is the most text, in bytes, that one edit may add.
const MaxEdit = 64 << 20

// Site returns the number to make operations with. It may change at a Reset.
func (d *Document) Site() ttf.Site { return d.site.ID() }

// Text returns this site's copy. It is for reading and planning: changes go
// through Do. It is replaced at a Reset.
func (d *Document) Text() *buffer.Buffer { return d.text }

func (d *Document) mayEdit() error {
	if d.link.Closed() {
		return link.ErrClosed
	}
	if d.endpoint.Ended {
		return d.endpoint.Err
	}
	if d.link.People.Role() < session.Writer {
		return errors.New("you can only view this file; ask the host to let you edit")
	}
	if d.role() < session.Writer {
		return errors.New("only the host can change this file; ask them")
	}
	return nil
}

// Do makes an edit, as buffer.History.Do does, and publishes it unless edits
// are being held. On an error nothing has changed.
func (d *Document) Do(op ttf.Op, was buffer.Selection, join bool) error {
	if err := d.mayEdit(); err != nil || op.Empty() {
		return err
	}
	added := 0
	for r := range op.Runs() {
		added += len(r.Text)
	}
	switch {
	case op.Site() != d.site.ID():
		return errors.New("the edit is in another site's name")
	case added > MaxEdit:
		return fmt.Errorf("the edit is over the limit of %d MiB; make it in parts", MaxEdit>>20)
	case added > 0 && d.text.Size()+added > textfile.MaxSize:
		return fmt.Errorf("the text would be over the limit of %d GiB; delete some first", textfile.MaxSize>>30)
	}
	err := d.history.Do(op, was, join)
	if err != nil {
		return err
	}
	d.publish(op)
	return nil
}

// Undo takes back this site's latest edit; see buffer.History.Undo.
func (d *Document) Undo() (ttf.Op, buffer.Selection, error) { return d.step(d.history.Undo) }

// Redo takes back the latest Undo.
func (d *Document) Redo() (ttf.Op, buffer.Selection, error) { return d.step(d.history.Redo) }

// UndoPart is Undo in short turns; see buffer.History.UndoPart.
func (d *Document) UndoPart() (op ttf.Op, was buffer.Selection, more bool, err error) {
	return d.part(d.history.UndoPart)
}

// RedoPart is Redo in short turns.
func (d *Document) RedoPart() (op ttf.Op, was buffer.Selection, more bool, err error) {
	return d.part(d.history.RedoPart)
}

// Resume goes on with an undo or a redo in turns, even after other edits; see
// buffer.History.Resume.
func (d *Document) Resume() (op ttf.Op, was buffer.Selection, more bool, err error) {
	return d.part(d.history.Resume)
}

// UndoSize returns about how many bytes undo and redo keep.
func (d *Document) UndoSize() int { return d.history.Size() }

// ForgetUndo gives up undoing the oldest edits; see buffer.History.Forget.
func (d *Document) ForgetUndo() bool { return d.history.Forget() }

func (d *Document) part(move func() (ttf.Op, buffer.Selection, bool)) (op ttf.Op, was buffer.Selection, more bool, err error) {
	op, was, err = d.step(func() (ttf.Op, buffer.Selection) {
		op, was, more = move()
		return op, was
	})
	return op, was, more, err
}

func (d *Document) step(move func() (ttf.Op, buffer.Selection)) (op ttf.Op, sel buffer.Selection, err error) {
	err = d.mayEdit()
	if err == nil {
		op, sel = move()
		d.publish(op)
	}
	return op, sel, err
}

// publish hands the exchange an edit that text already has.
func (d *Document) publish(op ttf.Op) {
	if op.Empty() {
		return
	}
	marks.Shift(d.selections.own, op)
	op, d.behind = ttf.TransformAll(op, d.behind)
	d.site.Edit(op)
	d.unsent[1]++
	// A host in this process journals an edit as soon as a spool could.
	d.spool.record(kindEdit, op)
	if !d.link.Local || d.holding || !d.endpoint.Online() {
		d.openSpool()
	}
	d.push()
}

// Hold keeps later edits private, or publishes those that it has kept.
// Other people's edits still come in.
func (d *Document) Hold(on bool) {
	d.holding = on
	d.push()
}

// Point tells the others where this site's selection is.
func (d *Document) Point(sel buffer.Selection) {
	d.carets.own = &sel
	d.push()
}

// How much a site takes in before it lets the host forget it.
const (
	seenEntries = 1 << 10
	seenBytes   = 1 << 20
)

// push sends whatever is due.
func (d *Document) push() {
	c := d.endpoint.Conn
	if c == nil {
		return
	}
	if !d.holding {
		batch, ok := d.site.Next()
		if ok {
			d.spool.record(kindSent, nil)
			d.sendBatch(batch)
			d.unsent, d.seen, d.unseen = [2]int{d.unsent[1], 0}, batch.Base, 0
		}
	}
	unconfirmed := d.site.Unconfirmed()
	_, inFlight := d.site.InFlight()
	allSent := len(unconfirmed) == 0 || inFlight && len(unconfirmed) == 1
	if allSent || d.holding {
		d.requests.send(func(r *wire.Request) { d.send(wire.Edits, wire.Message{Request: r}) })
	}
	if seq := d.site.Seq(); seq-d.seen >= seenEntries || d.unseen >= seenBytes {
		d.seen, d.unseen = seq, 0
		d.send(wire.Edits, wire.Message{Seen: seq})
	}
	// A batch in flight will move the caret anyway.
	if own := d.carets.own; own != nil && !inFlight && len(d.behind) == 0 {
		now := wire.Caret{Site: d.site.ID(), Seq: d.site.Seq(), Anchor: own.Anchor, Caret: own.Caret}
		for _, op := range slices.Backward(unconfirmed) {
			now.Anchor, now.Caret = op.Unshift(now.Anchor), op.Unshift(now.Caret)
		}
		if now.Selection() != d.carets.of(now.Site) {
			d.carets.put(now)
			c.SendCaret(now)
		}
	}
	d.pushSelections(c)
}

// sendBatch sends a batch that has just been made. If it is heavy, and this site's text has nothing
// else that the host lacks, that text is its result. The confirmed text then shares it, and so does
// a host in this process, which saves each the time and the memory of applying the batch.
func (d *Document) sendBatch(batch soct4.Batch) {
	m := wire.Message{Batch: new(wire.Batch(batch))}
	if isHeavy(batch.Op) && len(d.behind) == 0 && len(d.site.Unconfirmed()) == 1 {
		d.result = result{d.text.Snapshot(), batch.Base + 1}
		if d.link.Local {
			m.Result = d.result.text
		}
	}
	d.send(wire.Edits, m)
}

// send passes a message to the link, after what the spool has been given.
func (d *Document) send(stream wire.Stream, m wire.Message) {
	if c := d.endpoint.Conn; c != nil {
		d.spool.then(func() { c.Send(stream, m) })
	}
}
