package link

import (
	"math"
	"slices"

	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
	"tted/ttf"
)

// People is what a link has heard of who is at the host.
type People struct {
	local bool             // The host is in this process.
	Self  ttf.Site         // Self is the user's site in every document.
	Rev   uint64           // Rev is the revision of the state that they came in.
	All   []session.Person // All have no Selection, which belongs to a document.

	// Only the Owner gets these.
	Knocks               []session.Knock
	EditToken, ViewToken string
}

// set takes the people from a state, and makes them fit to show.
func (p *People) set(w wire.State) {
	*p = People{local: p.local, Self: p.Self, Rev: w.Rev, All: make([]session.Person, 0, len(w.People))}
	for _, who := range w.People {
		if !ValidPath(who.File) {
			who.File = ""
		}
		who.Name = safe.Line(who.Name, wire.MaxName)
		who.Role, who.Away = min(who.Role, session.Owner), min(who.Away, session.Writer)
		who.Color = min(max(who.Color, 0), math.MaxUint8)
		p.All = append(p.All, who)
	}
	if !p.local { // the Owner is always in the host's process
		return
	}
	p.EditToken, p.ViewToken = w.EditToken, w.ViewToken
	p.Knocks = w.Knocks
}

// Role returns the user's role. A remote host cannot make the user the Owner, whose
// saves name paths on this machine.
func (p *People) Role() session.Role {
	if p.local {
		return p.Own().Role
	}
	return min(p.Own().Role, session.Writer)
}

// Own returns the user's entry.
func (p *People) Own() session.Person {
	if i := slices.IndexFunc(p.All, func(who session.Person) bool { return who.Site == p.Self }); i >= 0 {
		return p.All[i]
	}
	return session.Person{Role: session.Viewer}
}
