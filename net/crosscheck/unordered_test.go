package crosscheck

import (
	"slices"

	"tted/ttf"
)

// unorderedSite is COT with the server taken away: each site transforms in
// its own order of arrival, waiting only for an operation's causes.
//
// The nine algorithms are built so that their sites agree even if TP2 does not
// hold. These sites agree only if it does.
type unorderedSite struct {
	cotSite
	early []stamped
}

func newUnorderedSite(r *replica) site { return &unorderedSite{cotSite: cotSite{replica: r}} }

func (s *unorderedSite) generated(op ttf.Op) {
	x := stamped{op, s.state}
	s.save(&cotOp{stamped: x, rank: s.nextRank()})
	s.broadcast(x)
}

func (s *unorderedSite) receive(_ ttf.Site, message any) {
	s.early = append(s.early, message.(stamped))
	for i := slices.IndexFunc(s.early, s.ready); i >= 0; i = slices.IndexFunc(s.early, s.ready) {
		s.integrate(s.early[i])
		s.early = slices.Delete(s.early, i, i+1)
	}
}

func (s *unorderedSite) ready(x stamped) bool {
	for author, n := range x.made {
		if n > s.state[author] {
			return false
		}
	}
	return true
}
