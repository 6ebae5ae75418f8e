package wire

import "slices"

// PeopleSent is the list of people in the last State on one control stream, at the host.
// Every save sends a State to everyone, and in a crowd that list is nearly all of it.
type PeopleSent struct{ last []Person }

// Shorten leaves the people out of s if the last State had the same. It is for a guest
// of version 3 or later on a socket, whose Recv puts them back.
func (p *PeopleSent) Shorten(s *State) {
	last := p.last
	p.last = s.People
	if len(last) > 0 && len(last) == len(s.People) && (&last[0] == &s.People[0] || slices.Equal(last, s.People)) {
		s.People, s.SamePeople = nil, true
	}
}

// peopleReceived is the same list at the guest.
type peopleReceived struct{ last []Person }

// restore undoes Shorten. Each State gets a list of its own, which its reader may change.
func (p *peopleReceived) restore(s *State) {
	if s.SamePeople {
		s.People, s.SamePeople = slices.Clone(p.last), false
	} else {
		p.last = slices.Clone(s.People)
	}
}
