package crosscheck

import (
	"slices"

	"tted/ttf"
)

// intervals is what both versions of TIBOT share: a total order with no server.
// A site sends one parcel for each tick of its own timer, even an empty one,
// and parcels are ordered by interval and then by site.
type intervals struct {
	*replica
	timer   int
	current int      // the interval being put in order
	turn    ttf.Site // whose parcel comes next in it
	sent    bool     // the site's own parcel for it has gone
	inbox   [maxSites + 1][][]ttf.Op

	// The history buffer, in two parts. Earlier intervals are needed no more.
	ordered []ttf.Op // the current interval's operations, up to turn
	later   []ttf.Op // local operations that come after those
	stamps  []int    // the interval of each of later

	// integrate executes a remote operation that applies after ordered.
	integrate func(ttf.Op)
}

func newIntervals(r *replica) *intervals {
	s := &intervals{replica: r, turn: 1}
	r.net.timer(r.setup.steady, func() {
		s.timer++
		s.advance()
	})
	return s
}

func (s *intervals) generated(op ttf.Op) {
	s.later, s.stamps = append(s.later, op), append(s.stamps, s.timer)
}

func (s *intervals) receive(from ttf.Site, message any) {
	s.inbox[from] = append(s.inbox[from], message.([]ttf.Op))
	s.advance()
}

// advance does all that the waiting rules allow.
func (s *intervals) advance() {
	for s.current < s.timer {
		own, _ := slices.BinarySearch(s.stamps, s.current+1)
		if !s.sent {
			// By now it has been transformed against every earlier interval.
			s.broadcast(slices.Clone(s.later[:own]))
			s.sent = true
		}
		switch queue := s.inbox[s.turn]; {
		case s.turn == s.id:
			s.ordered = append(s.ordered, s.later[:own]...)
			s.later, s.stamps = s.later[own:], s.stamps[own:]
		case len(queue) > 0:
			s.inbox[s.turn] = queue[1:]
			s.unpack(queue[0])
		default:
			return
		}
		if s.turn++; int(s.turn) > len(s.sites) {
			s.current, s.turn, s.sent, s.ordered = s.current+1, 1, false, nil
		}
	}
}

// unpack transforms a parcel against the same interval's earlier ones. Each of
// its operations follows the one before, so a copy of those keeps pace.
func (s *intervals) unpack(parcel []ttf.Op) {
	earlier := slices.Clone(s.ordered)
	for _, op := range parcel {
		op = s.slt(op, earlier)
		s.integrate(op)
		s.ordered = append(s.ordered, op)
	}
}

// tibotSite executes everything in the total order, by undoing and redoing.
//
// No operation undoes an insert exactly, since deleting it leaves a tombstone.
// So the site undoes by going back to a snapshot.
type tibotSite struct {
	*intervals
	before []document // ends with the state before each of later
	now    document
}

func newTIBOTSite(r *replica) site {
	s := &tibotSite{intervals: newIntervals(r), now: r.snapshot()}
	s.integrate = s.undoDoRedo
	return s
}

func (s *tibotSite) generated(op ttf.Op) {
	s.intervals.generated(op)
	s.before, s.now = append(s.before, s.now), s.snapshot()
}

func (s *tibotSite) undoDoRedo(op ttf.Op) {
	s.before = s.before[len(s.before)-len(s.later):]
	if len(s.later) > 0 {
		s.document = s.before[0] // step 2
	}
	s.execute(op)      // step 4
	s.slt(op, s.later) // step 5
	for i, undone := range s.later {
		s.before[i] = s.snapshot()
		s.execute(undone) // step 6
	}
	s.now = s.snapshot()
}
