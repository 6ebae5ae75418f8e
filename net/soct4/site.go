// Package soct4 owns the exchange: how edits made at once on many copies are
// put in one order. A Site and the Sequencer are state machines, with no
// socket, clock or goroutine: messages go in, and messages come out.
//
// As in SOCT4, the sequencer gives continuous numbers and sites take edits
// strictly in that order, transforming each against their own waiting ones.
// Unlike it, the request for a number carries the edit, and the sequencer
// finishes any transformation that is left, so a stalled site blocks nobody.
package soct4

import (
	"fmt"
	"slices"

	"tted/ttf"
)

// MaxBatch is the largest Size of a batch's operation. A larger edit goes as
// several batches, so that no message or turn at the sequencer is long.
const MaxBatch = 8 << 20

// Batch is a site's request for a number.
type Batch struct {
	Counter uint64 // counts this site's batches from 1
	Base    uint64 // the last entry that Op has been transformed against
	Op      ttf.Op
}

// Entry is a numbered batch. Its Op applies after entry Seq-1.
type Entry struct {
	Seq     uint64
	Counter uint64
	Op      ttf.Op
}

// State is all that a Site knows, for storing it.
type State struct {
	ID       ttf.Site
	Seq      uint64 // the last entry taken
	Counter  uint64 // the last batch made
	InFlight ttf.Op // that batch, until it is confirmed
	Waiting  ttf.Op // edits made since
}

// Site is one copy's end of the exchange. It has one batch in flight at most;
// later edits wait and are composed.
type Site struct {
	id           ttf.Site
	seq, counter uint64
	inFlight     ttf.Op
	waiting      ttf.Chain
}

// NewSite returns a site in the given state. One that has just joined needs
// only its ID and the Seq of its snapshot.
func NewSite(s State) *Site {
	return &Site{s.ID, s.Seq, s.Counter, s.InFlight, ttf.Chain{}.Append(s.Waiting)}
}

// State returns what NewSite needs to make this site again.
func (s *Site) State() State {
	return State{s.id, s.seq, s.counter, s.inFlight, s.waiting.Op()}
}

// ID returns the site's number.
func (s *Site) ID() ttf.Site { return s.id }

// Seq returns the number of the last entry taken.
func (s *Site) Seq() uint64 { return s.seq }

// Edit queues an operation that the site has applied to its own copy.
func (s *Site) Edit(op ttf.Op) { s.waiting = s.waiting.Append(op) }

// Unconfirmed returns the operations that lead from entry Seq to the site's copy.
func (s *Site) Unconfirmed() []ttf.Op {
	if s.inFlight.Empty() {
		return slices.Clone(s.waiting)
	}
	return append([]ttf.Op{s.inFlight}, s.waiting...)
}

// Next puts the waiting edits in flight and returns them to be sent, unless
// there are none or a batch is in flight already.
func (s *Site) Next() (Batch, bool) {
	if !s.inFlight.Empty() || len(s.waiting) == 0 {
		return Batch{}, false
	}
	var rest ttf.Op
	s.inFlight, rest = s.waiting.Op().Split(MaxBatch)
	s.waiting = ttf.Chain{}.Append(rest)
	s.counter++
	return s.InFlight()
}

// InFlight returns the unconfirmed batch. Sending it again is harmless.
func (s *Site) InFlight() (Batch, bool) {
	return Batch{s.counter, s.seq, s.inFlight}, !s.inFlight.Empty()
}

// Arrival is what an entry means for a site.
type Arrival struct {
	Entry
	Local ttf.Op // to apply to the site's copy; empty for its own entry
}

// Receive takes the next entries, in order. The site's own entry confirms its
// batch, and need carry only the site of its Op: the Arrival has the rest.
// A backlog is far cheaper in one call than in many. On an error, which means
// that the sequencer broke the protocol, nothing has changed.
func (s *Site) Receive(entries ...Entry) ([]Arrival, error) {
	return s.AppendArrivals(make([]Arrival, 0, len(entries)), entries...)
}

// AppendArrivals is Receive for a caller that has room for the result.
func (s *Site) AppendArrivals(to []Arrival, entries ...Entry) ([]Arrival, error) {
	own := len(entries)
	for i, e := range entries {
		if want := s.seq + uint64(i) + 1; e.Seq != want {
			return nil, fmt.Errorf("entry %d came in place of %d", e.Seq, want)
		}
		if e.Op.Site() != s.id {
			continue
		}
		if own < i || s.inFlight.Empty() || e.Counter != s.counter {
			return nil, fmt.Errorf("entry %d confirms batch %d, which is not in flight", e.Seq, e.Counter)
		}
		own = i
	}
	for _, e := range entries {
		to = append(to, Arrival{e, e.Op})
	}
	if !s.inFlight.Empty() || len(s.waiting) > 0 {
		s.transform(to[len(to)-len(entries):], own)
	}
	s.seq += uint64(len(entries))
	return to, nil
}

// transform takes arrivals and the site's unconfirmed edits over each other. The
// arrival at own, if there is one, confirms the batch in flight.
func (s *Site) transform(arrivals []Arrival, own int) {
	ops := make([]ttf.Op, len(arrivals))
	for i, a := range arrivals {
		ops[i] = a.Op
	}
	if !s.inFlight.Empty() {
		var earlier []ttf.Op
		s.inFlight, earlier = ttf.TransformAll(s.inFlight, ops[:own])
		copy(ops, earlier)
	}
	if own < len(arrivals) {
		arrivals[own].Op, s.inFlight, ops[own] = s.inFlight, ttf.Op{}, ttf.Op{}
	}
	if len(arrivals) > len(s.waiting) && len(s.waiting) > 1 {
		s.waiting = ttf.Chain{s.waiting.Op()} // cheaper than taking each entry over every link
	}
	for i := range s.waiting {
		s.waiting[i], ops = ttf.TransformAll(s.waiting[i], ops)
	}
	for i, op := range ops {
		arrivals[i].Local = op
	}
}
