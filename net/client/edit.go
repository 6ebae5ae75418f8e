package client

import (
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/textfile"
	"tted/net/internal/wire"
	"tted/ttf"
)

// MaxEdit is the most text, in bytes, that one edit may add.
const MaxEdit = 64 << 20

// Site returns the number to make operations with. It may change at a Reset.
func (s *Session) Site() ttf.Site { return s.site.ID() }

// Text returns this site's copy. It is for reading and planning: changes go
// through Do. It is replaced at a Reset.
func (s *Session) Text() *buffer.Buffer { return s.text }

func (s *Session) mayEdit() error {
	if s.closed() {
		return errClosed
	}
	if s.ended {
		return s.trouble
	}
	if s.role() < Editor {
		return errors.New("you can only view this file; ask the host to let you edit")
	}
	return nil
}

// Do makes an edit, as buffer.History.Do does, and publishes it unless edits
// are being held. On an error nothing has changed.
func (s *Session) Do(op ttf.Op, was buffer.Selection, join bool) error {
	if err := s.mayEdit(); err != nil || op.Empty() {
		return err
	}
	added := 0
	for r := range op.Runs() {
		added += len(r.Text)
	}
	switch {
	case op.Site() != s.Site():
		return errors.New("the edit is in another site's name")
	case added > MaxEdit:
		return fmt.Errorf("the edit is over the limit of %d MiB; make it in parts", MaxEdit>>20)
	case added > 0 && s.text.Size()+added > textfile.MaxSize:
		return fmt.Errorf("the text would be over the limit of %d GiB; delete some first", textfile.MaxSize>>30)
	}
	if err := s.history.Do(op, was, join); err != nil {
		return err
	}
	s.publish(op)
	return nil
}

// Undo takes back this site's latest edit; see buffer.History.Undo.
func (s *Session) Undo() (ttf.Op, buffer.Selection, error) { return s.step(s.history.Undo) }

// Redo takes back the latest Undo.
func (s *Session) Redo() (ttf.Op, buffer.Selection, error) { return s.step(s.history.Redo) }

// UndoPart is Undo in short turns; see buffer.History.UndoPart.
func (s *Session) UndoPart() (op ttf.Op, was buffer.Selection, more bool, err error) {
	return s.part(s.history.UndoPart)
}

// RedoPart is Redo in short turns.
func (s *Session) RedoPart() (op ttf.Op, was buffer.Selection, more bool, err error) {
	return s.part(s.history.RedoPart)
}

func (s *Session) part(move func() (ttf.Op, buffer.Selection, bool)) (op ttf.Op, was buffer.Selection, more bool, err error) {
	op, was, err = s.step(func() (ttf.Op, buffer.Selection) {
		op, was, more = move()
		return op, was
	})
	return op, was, more, err
}

func (s *Session) step(move func() (ttf.Op, buffer.Selection)) (op ttf.Op, sel buffer.Selection, err error) {
	err = s.mayEdit()
	if err == nil {
		op, sel = move()
		s.publish(op)
	}
	return op, sel, err
}

// publish hands the exchange an edit that text already has.
func (s *Session) publish(op ttf.Op) {
	if op.Empty() {
		return
	}
	op, s.behind = ttf.TransformAll(op, s.behind)
	s.site.Edit(op)
	s.unsent[1]++
	// A host in this process journals an edit as soon as a spool could.
	s.spool.record(kindEdit, op)
	if !s.local || s.holding || s.link == nil {
		s.openSpool()
	}
	s.push()
}

// Hold keeps later edits private, or publishes those that it has kept.
// Other people's edits still come in.
func (s *Session) Hold(on bool) {
	s.holding = on
	s.push()
}

// Point tells the others where this site's selection is.
func (s *Session) Point(sel buffer.Selection) {
	s.carets.own = &sel
	s.push()
}

// How much a site takes in before it lets the host forget it.
const (
	seenEntries = 1 << 10
	seenBytes   = 1 << 20
)

// push sends whatever is due.
func (s *Session) push() {
	l := s.link
	if l == nil {
		return
	}
	if !s.holding {
		if batch, ok := s.site.Next(); ok {
			s.spool.record(kindSent, nil)
			s.send(wire.Edits, wire.Message{Batch: new(wire.Batch(batch))})
			s.unsent, l.seen, l.unseen = [2]int{s.unsent[1], 0}, batch.Base, 0
		}
	}
	unconfirmed := s.site.Unconfirmed()
	_, inFlight := s.site.InFlight()
	allSent := len(unconfirmed) == 0 || inFlight && len(unconfirmed) == 1
	for _, a := range s.asks {
		if !a.sent && (allSent || s.holding) {
			a.sent = true
			s.send(wire.Edits, wire.Message{Request: &a.Request})
		}
	}
	if seq := s.site.Seq(); seq-l.seen >= seenEntries || l.unseen >= seenBytes {
		l.seen, l.unseen = seq, 0
		s.send(wire.Edits, wire.Message{Seen: seq})
	}
	// A batch in flight will move the caret anyway.
	if own := s.carets.own; own != nil && !inFlight && len(s.behind) == 0 {
		now := wire.Caret{Site: s.Site(), Seq: s.site.Seq(), Anchor: own.Anchor, Caret: own.Caret}
		for _, op := range slices.Backward(unconfirmed) {
			now.Anchor, now.Caret = op.Unshift(now.Anchor), op.Unshift(now.Caret)
		}
		if now.Selection() != s.carets.told[now.Site].Selection() {
			s.carets.told[now.Site] = now
			l.point(now)
		}
	}
}

// send passes a message to the link, after what the spool has been given.
func (s *Session) send(stream wire.Stream, m wire.Message) {
	if l := s.link; l != nil {
		s.spool.then(func() { l.send(stream, m) })
	}
}
