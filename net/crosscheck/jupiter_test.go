package crosscheck

import "tted/ttf"

// The dimensions of a state space.
const (
	local  = iota // one client's operations
	global        // everybody else's
)

// point is a state: how many operations it includes along each dimension.
type point [2]int

// arrow is the way out of a state along one dimension.
type arrow struct {
	from  point
	along int
}

// space is the two-dimensional state space between a client and the server.
type space struct {
	algebra
	ops   map[arrow]ttf.Op
	final point
}

func newSpace(r *replica) *space { return &space{algebra: r.algebra, ops: map[arrow]ttf.Op{}} }

// add saves op at the state that it was made in, and transforms it along the
// other dimension up to the final state, where it then applies.
func (s *space) add(op ttf.Op, at point, along int) ttf.Op {
	across := 1 - along
	for s.ops[arrow{at, along}] = op; at != s.final; s.ops[arrow{at, along}] = op {
		beside := at
		beside[along]++
		op, s.ops[arrow{beside, across}] = s.transform(op, s.ops[arrow{at, across}])
		at[across]++
	}
	s.final[along]++
	return op
}

type jupiterMessage struct {
	op ttf.Op
	at point
}

// jupiterClient sends each operation at once, unchanged.
type jupiterClient struct {
	*replica
	space *space
}

func newJupiterClient(r *replica) site { return &jupiterClient{r, newSpace(r)} }

func (c *jupiterClient) generated(op ttf.Op) {
	c.send(hub, jupiterMessage{op, c.space.final})
	c.space.add(op, c.space.final, local)
}

func (c *jupiterClient) receive(_ ttf.Site, message any) {
	m := message.(jupiterMessage)
	c.execute(c.space.add(m.op, m.at, global))
}

// jupiterServer keeps a state space for each client.
type jupiterServer struct {
	*replica
	spaces []*space // site 1's is first
}

func newJupiterServer(r *replica) node {
	s := &jupiterServer{replica: r}
	for range r.setup.sites {
		s.spaces = append(s.spaces, newSpace(r))
	}
	return s
}

func (s *jupiterServer) receive(from ttf.Site, message any) {
	m := message.(jupiterMessage)
	op := s.spaces[from-1].add(m.op, m.at, local) // steps 1 to 3
	for i, other := range s.spaces {
		if to := ttf.Site(i + 1); to != from {
			s.send(to, jupiterMessage{op, other.final}) // step 4
			other.add(op, other.final, global)          // step 5
		}
	}
}
