package crosscheck

import "tted/ttf"

// niceEnd is one end of the link between a client and the server. In place of
// Jupiter's state space it has one list, which it rewrites as operations cross.
type niceEnd struct {
	sent  []ttf.Op
	taken int
}

type niceMessage struct {
	op    ttf.Op
	taken int // how many of the receiver's operations op comes after
}

func (e *niceEnd) out(op ttf.Op) niceMessage {
	e.sent = append(e.sent, op)
	return niceMessage{op, e.taken}
}

func (e *niceEnd) in(g algebra, m niceMessage) ttf.Op {
	e.taken++
	return g.slt(m.op, e.sent[m.taken:])
}

type niceClient struct {
	*replica
	end niceEnd
}

func newNICEClient(r *replica) site { return &niceClient{replica: r} }

func (c *niceClient) generated(op ttf.Op) { c.send(hub, c.end.out(op)) }

func (c *niceClient) receive(_ ttf.Site, message any) {
	c.execute(c.end.in(c.algebra, message.(niceMessage)))
}

type niceServer struct {
	*replica
	ends [maxSites + 1]niceEnd
}

func newNICEServer(r *replica) node { return &niceServer{replica: r} }

func (s *niceServer) receive(from ttf.Site, message any) {
	op := s.ends[from].in(s.algebra, message.(niceMessage)) // steps 1 to 3
	for _, client := range s.sites {
		if client.id != from {
			s.send(client.id, s.ends[client.id].out(op)) // steps 4 and 5
		}
	}
}
