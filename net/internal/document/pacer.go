package document

import "time"

// Waking a site and writing to its socket costs the host far more than one more key in
// the same write. So a crowd gets its keys and carets in rounds, with a gap between rounds
// that grows with its size. That keeps the sending to a fixed share of a core.
const (
	unpacedSites = 8                      // With this many sites or fewer, there is no gap.
	gapPerSite   = 300 * time.Microsecond // Each further site adds this to the gap.
	maxPacedSize = 1 << 10                // An operation of more bytes than this is sent at once.
	gapsPerCaret = 4                      // Carets take a write of their own and matter less, so they wait this many gaps.
)

// Gap returns the least time between two rounds to a number of sites.
func Gap(sites int) time.Duration { return time.Duration(max(sites-unpacedSites, 0)) * gapPerSite }

// pacer starts a document's rounds. The document's lock guards it.
type pacer struct {
	doc     *Document
	last    time.Time // This is when the last round began.
	carets  time.Time // This is when the last round with carets began.
	waiting bool      // A timer will start the next round.
}

// request starts a round now if the gap has passed, and otherwise as soon as it has.
func (p *pacer) request() {
	if wait := Gap(len(p.doc.subs)) - time.Since(p.last); wait > 0 {
		p.later(wait)
	} else {
		p.round()
	}
}

// later starts a round after a time, unless a timer is already set for one.
func (p *pacer) later(wait time.Duration) {
	if !p.waiting {
		p.waiting = true
		time.AfterFunc(wait, p.delayedRound) // A closed document has nobody left to wake.
	}
}

func (p *pacer) delayedRound() {
	p.doc.mu.Lock()
	defer p.doc.unlock()
	p.waiting = false
	p.round()
}

// round wakes each subscription that has something to send.
func (p *pacer) round() {
	p.last = time.Now()
	seq := p.doc.order.Seq()
	caretsWait := p.last.Sub(p.carets) < gapsPerCaret*Gap(len(p.doc.subs))
	moved := false
	for _, s := range p.doc.subs {
		if s.sent < seq {
			s.due.raise()
		}
		if len(s.caretsDue) > 0 || len(s.severalDue) > 0 {
			moved = true
			if !caretsWait {
				s.moved.raise()
			}
		}
	}
	switch {
	case moved && caretsWait:
		p.later(Gap(len(p.doc.subs)))
	case moved:
		p.carets = p.last
	}
}
