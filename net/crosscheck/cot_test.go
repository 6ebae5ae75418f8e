package crosscheck

import (
	"math"

	"tted/ttf"
)

// cotServer puts operations in order by echoing them to all, and transforms nothing.
type cotServer struct{ *replica }

func newCOTServer(r *replica) node { return cotServer{r} }

func (s cotServer) receive(_ ttf.Site, message any) { s.broadcast(message) }

// cotSite keeps operations as they were made, each with its context vector,
// and works out whichever transformed version it needs.
type cotSite struct {
	*replica
	state  vector
	ds     [maxSites + 1][]*cotOp // by author, oldest first
	ranked int
	echoed int // how many of its own have come back
}

type cotOp struct {
	stamped
	rank     int               // in the total order; last while not known
	versions map[vector]ttf.Op // without these the recursion is exponential
}

func newCOTSite(r *replica) site { return &cotSite{replica: r} }

func (s *cotSite) generated(op ttf.Op) {
	x := stamped{op, s.state}
	s.save(&cotOp{stamped: x, rank: math.MaxInt})
	s.send(hub, x)
}

// receive has no need to wait (step 1), since the server's link keeps order.
func (s *cotSite) receive(_ ttf.Site, message any) {
	if x := message.(stamped); x.op.Site() != s.id {
		s.integrate(x)
	} else {
		s.ds[s.id][s.echoed].rank = s.nextRank()
		s.echoed++
	}
}

func (s *cotSite) nextRank() int {
	s.ranked++
	return s.ranked
}

func (s *cotSite) integrate(x stamped) {
	o := &cotOp{stamped: x, rank: s.nextRank()}
	s.execute(s.version(o, s.state)) // steps 2 to 5
	s.save(o)                        // step 6
}

func (s *cotSite) save(o *cotOp) {
	author := o.op.Site()
	s.ds[author] = append(s.ds[author], o)
	s.state[author]++
}

// version returns o as it applies in a context that includes its own: it is
// transformed against what it lacks, in the total order.
func (s *cotSite) version(o *cotOp, context vector) ttf.Op {
	if context == o.made {
		return o.op
	}
	if op, ok := o.versions[context]; ok {
		return op
	}
	var last *cotOp
	for author, n := range context {
		if n > o.made[author] && (last == nil || s.ds[author][n-1].rank > last.rank) {
			last = s.ds[author][n-1]
		}
	}
	before := context
	before[last.op.Site()]--
	op, _ := s.transform(s.version(o, before), s.version(last, before))
	if o.versions == nil {
		o.versions = map[vector]ttf.Op{}
	}
	o.versions[context] = op
	return op
}
