package crosscheck

import (
	"fmt"
	"slices"

	"tted/ttf"
)

// vector counts the operations of each site that a state includes.
type vector [maxSites + 1]uint16

// stamped is an operation with the state in which it was made.
type stamped struct {
	op   ttf.Op
	made vector
}

func (v vector) includes(s stamped) bool { return s.made[s.op.Site()] < v[s.op.Site()] }

// soct3Site broadcasts an operation unchanged as soon as it has a number. The
// receiver reorders its history to find what that operation had not seen.
type soct3Site struct {
	*replica
	state   vector
	hb      []stamped // those before next in number order, then local ones
	next    ticket
	unsent  []stamped
	arrived map[ticket]stamped
}

type soct3Message struct {
	ticket
	stamped
}

func newSOCT3Site(r *replica) site { return &soct3Site{replica: r, arrived: map[ticket]stamped{}} }

func (s *soct3Site) generated(op ttf.Op) {
	x := stamped{op, s.state}
	s.hb, s.unsent = append(s.hb, x), append(s.unsent, x)
	s.state[s.id]++
	s.send(hub, nil)
}

func (s *soct3Site) receive(_ ttf.Site, message any) {
	switch m := message.(type) {
	case ticket:
		s.broadcast(soct3Message{m, s.unsent[0]})
		s.arrived[m], s.unsent = s.unsent[0], s.unsent[1:]
	case soct3Message:
		s.arrived[m.ticket] = m.stamped
	}
	for x, ok := s.arrived[s.next]; ok; x, ok = s.arrived[s.next] { // step 1
		if x.op.Site() != s.id {
			s.integrate(x)
		}
		s.next++
	}
}

func (s *soct3Site) integrate(x stamped) {
	// Step 2: on a copy, bring what x had seen to the front.
	rest := s.hb
	for len(rest) > 0 && x.made.includes(rest[0]) {
		rest = rest[1:]
	}
	rest, seen := slices.Clone(rest), 0
	for i := range rest {
		if x.made.includes(rest[i]) {
			s.transpose(rest[seen : i+1])
			seen++
		}
	}
	// Steps 3 and 4.
	for _, concurrent := range rest[seen:] {
		x.op, _ = s.transform(x.op, concurrent.op)
	}
	s.execute(x.op)
	s.state[x.op.Site()]++
	// Step 5.
	s.hb = append(s.hb, x)
	s.transpose(s.hb[s.next:])
}

// transpose moves the last operation to the front, keeping the list's effect.
func (s *soct3Site) transpose(list []stamped) {
	for i := len(list) - 1; i > 0; i-- {
		first, second := list[i-1], list[i]
		var err error
		if second.op, err = ttf.Exclude(second.op, first.op); err != nil {
			s.net.fail(fmt.Errorf("site %d cannot move %v before %v: %w", s.id, list[i].op, first.op, err))
		}
		first.op, _ = s.transform(first.op, second.op)
		list[i-1], list[i] = second, first
	}
}
