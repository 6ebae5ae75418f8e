package crosscheck

import "tted/ttf"

// ticketer is the sequencer of SOCT3 and SOCT4. It answers any message with
// the next number, from 0, and never sees an operation.
type ticketer struct {
	*replica
	next ticket
}

type ticket int

func newTicketer(r *replica) node { return &ticketer{replica: r} }

func (t *ticketer) receive(from ttf.Site, _ any) {
	t.send(from, t.next)
	t.next++
}

// soct4Site is SOCT4 to the letter. An operation is broadcast only when all
// those numbered before it have been taken, so it arrives ready to use.
type soct4Site struct {
	*replica
	next    ticket
	local   []ttf.Op // executed here, not yet broadcast
	tickets []ticket // for the oldest of those
	arrived map[ticket]ttf.Op
}

type soct4Message struct {
	ticket
	op ttf.Op
}

func newSOCT4Site(r *replica) site { return &soct4Site{replica: r, arrived: map[ticket]ttf.Op{}} }

func (s *soct4Site) generated(op ttf.Op) {
	s.local = append(s.local, op)
	s.send(hub, nil)
}

func (s *soct4Site) receive(_ ttf.Site, message any) {
	switch m := message.(type) {
	case ticket:
		s.tickets = append(s.tickets, m)
	case soct4Message:
		s.arrived[m.ticket] = m.op
	}
	for ; ; s.next++ {
		if op, ok := s.arrived[s.next]; ok {
			s.execute(s.slt(op, s.local))
		} else if len(s.tickets) > 0 && s.tickets[0] == s.next {
			s.broadcast(soct4Message{s.next, s.local[0]})
			s.local, s.tickets = s.local[1:], s.tickets[1:]
		} else {
			return
		}
	}
}
