package crosscheck

import "tted/ttf"

// googleClient is a Jupiter client that stops and waits: it sends an operation
// only when the one before is acknowledged. As in the paper's account, those
// that wait are not composed.
type googleClient struct {
	*replica
	space  *space
	server point // the server's state, as far as it has told
}

type googleMessage struct {
	op    ttf.Op
	after int // how much of the server's buffer op comes after
}

func newGoogleClient(r *replica) site { return &googleClient{replica: r, space: newSpace(r)} }

func (c *googleClient) generated(op ttf.Op) {
	if c.space.add(op, c.space.final, local); c.unacknowledged() == 1 {
		c.propagate()
	}
}

func (c *googleClient) unacknowledged() int { return c.space.final[local] - c.server[local] }

func (c *googleClient) propagate() {
	c.send(hub, googleMessage{c.space.ops[arrow{c.server, local}], c.server[local] + c.server[global]})
}

func (c *googleClient) receive(_ ttf.Site, message any) {
	if op := message.(ttf.Op); op.Site() != c.id {
		c.execute(c.space.add(op, c.server, global))
		c.server[global]++
	} else if c.server[local]++; c.unacknowledged() > 0 {
		c.propagate()
	}
}

// googleServer needs only one buffer, which it never rewrites.
type googleServer struct {
	*replica
	log []ttf.Op
}

func newGoogleServer(r *replica) node { return &googleServer{replica: r} }

func (s *googleServer) receive(_ ttf.Site, message any) {
	m := message.(googleMessage)
	op := s.lt(m.op, s.log[m.after:]) // steps 1 and 2
	s.log = append(s.log, op)         // step 3
	s.broadcast(op)                   // step 4
}
