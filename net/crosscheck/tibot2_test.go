package crosscheck

import "tted/ttf"

// newTIBOT2Site keeps TIBOT's order and drops its undo. A remote operation is
// transformed past the local ones that come after it, and runs on top of them
// (steps 4 and 5).
func newTIBOT2Site(r *replica) site {
	s := newIntervals(r)
	s.integrate = func(op ttf.Op) { s.execute(s.slt(op, s.later)) }
	return s
}
