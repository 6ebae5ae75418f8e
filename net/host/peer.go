package host

import (
	"errors"
	"sync"
	"time"

	"tted/buffer"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Bounds on what waits for one peer. Entries wait in the shared log, and state
// and carets are sent only as they last were, so a stalled peer costs little.
const (
	maxQueued  = 1024 // past it, the link ends
	maxNotices = 32   // past it, the oldest is dropped
	maxBurst   = 512  // entries taken from the log at once
	byeTime    = 2 * time.Second
)

// peer is a member's link. Host.mu guards all but conn and the signals.
type peer struct {
	*member
	conn    wire.Conn
	caret   wire.Caret
	rtt     time.Duration // as others were last told
	checked uint64        // the entry at which it last had a Check
	bye     *wire.Bye     // once set, nothing more is taken from it

	editsDue signal
	sent     uint64 // the last entry
	queued   []queued

	talkDue   signal
	stateDue  bool
	rev       uint64 // of the last state
	notices   []wire.Notice
	caretsDue map[ttf.Site]bool
}

// queued is a message that has its place among the entries.
type queued struct {
	after uint64
	wire.Message
}

func (h *Host) queue(p *peer, m wire.Message) {
	if len(p.queued) == maxQueued {
		m = wire.Message{Bye: &wire.Bye{Text: "too many requests are waiting"}}
		p.bye, p.queued = m.Bye, nil
	}
	p.queued = append(p.queued, queued{h.order.Seq(), m})
	p.editsDue.raise()
}

func (p *peer) tell(notice wire.Notice) {
	p.notices = append(p.notices[max(len(p.notices)+1-maxNotices, 0):], notice)
	p.talkDue.raise()
}

// dismiss ends a link, once the peer has been sent what is due or has had its time.
func (h *Host) dismiss(p *peer, reason wire.Reason, text string) {
	if p.bye != nil {
		return
	}
	p.bye = &wire.Bye{Reason: reason, Text: text}
	h.queue(p, wire.Message{Bye: p.bye})
	h.workers.Go(func() {
		select {
		case <-p.conn.Done():
		case <-time.After(byeTime):
			p.conn.Close()
		}
	})
}

// serve runs a link until it ends. The document is nil for a peer that resumes.
func (h *Host) serve(p *peer, welcome wire.Welcome, doc *buffer.Buffer) {
	defer h.links.Done()
	defer h.depart(p)
	defer p.conn.Close()
	if p.conn.Send(wire.Control, wire.Message{Welcome: &welcome}) != nil || doc != nil && p.conn.SendDoc(doc) != nil {
		return
	}
	var parts sync.WaitGroup
	for _, part := range []func(){
		func() { h.read(p, wire.Edits, h.onEdits) },
		func() { h.read(p, wire.Presence, h.onCarets) },
		func() { h.read(p, wire.Control, h.onCommand) },
		func() { _ = h.sendEdits(p) },
		func() { _ = h.sendTalk(p) },
	} {
		parts.Go(func() {
			defer p.conn.Close() // which ends the others
			part()
		})
	}
	parts.Wait()
}

func (h *Host) read(p *peer, stream wire.Stream, take func(*peer, wire.Message)) {
	for {
		m, err := p.conn.Recv(stream)
		if err != nil {
			return
		}
		h.mu.Lock()
		if p.bye == nil {
			take(p, m)
		}
		h.mu.Unlock()
	}
}

func (p *peer) wait(s signal) bool {
	select {
	case <-s:
		return true
	case <-p.conn.Done():
		return false
	}
}

func (h *Host) sendEdits(p *peer) error {
	for p.wait(p.editsDue) {
		entries, then, err := h.nextEdits(p)
		if err != nil {
			return err
		}
		messages := make([]wire.Message, len(entries), len(entries)+1)
		for i, e := range entries {
			messages[i].Entry = (&wire.Entry{Seq: e.Seq})
			if e.Op.Site() == p.Site {
				messages[i].Entry.Counter = e.Counter
			} else {
				messages[i].Entry.Op = &entries[i].Op
			}
		}
		if then != nil {
			messages = append(messages, *then)
		}
		if err := p.conn.Send(wire.Edits, messages...); err != nil {
			return err
		}
		if then != nil && then.Bye != nil {
			wire.Linger(p.conn)
			return errors.New("dismissed")
		}
	}
	return nil
}

// nextEdits returns entries that a peer has not had, and a message to follow them.
func (h *Host) nextEdits(p *peer) (entries []soct4.Entry, then *wire.Message, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	entries, err = h.order.Since(p.sent)
	if err != nil {
		return nil, nil, err
	}
	entries = entries[:min(len(entries), maxBurst)]
	if len(p.queued) > 0 && p.queued[0].after <= p.sent+uint64(len(entries)) {
		first := p.queued[0]
		entries, then, p.queued = entries[:first.after-p.sent], &first.Message, p.queued[1:]
		if r := then.Reply; r != nil && (r.Done || r.Error != "") {
			r.State = new(h.stateFor(p))
		}
	}
	p.sent += uint64(len(entries))
	if p.sent < h.order.Seq() || len(p.queued) > 0 {
		p.editsDue.raise()
	}
	return entries, then, nil
}

func (h *Host) sendTalk(p *peer) error {
	for p.wait(p.talkDue) {
		var control []wire.Message
		var carets []wire.Caret
		h.mu.Lock()
		if p.stateDue {
			control = append(control, wire.Message{State: new(h.stateFor(p))})
		}
		for _, notice := range p.notices {
			control = append(control, wire.Message{Notice: &notice})
		}
		for site := range p.caretsDue {
			if other := h.peers[site]; other != nil {
				carets = append(carets, other.caret)
			}
		}
		p.stateDue, p.notices = false, nil
		clear(p.caretsDue)
		h.mu.Unlock()

		err := p.conn.Send(wire.Control, control...)
		if err == nil && carets != nil {
			err = p.conn.Send(wire.Presence, wire.Message{Carets: carets})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
