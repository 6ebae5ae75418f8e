package client

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
	"tted/ttf"
)

// Role is what a person may do.
type Role uint8

// The roles, in rising order.
const (
	Gone   = Role(wire.NoRole) // someone who wrote here and has left
	Viewer = Role(wire.Viewer)
	Editor = Role(wire.Editor)
	Owner  = Role(wire.Owner)
)

// Person is someone in the file.
type Person struct {
	Site      ttf.Site
	Name      string
	Role      Role
	Color     int // a small number that stays theirs
	RTT       time.Duration
	Selection buffer.Selection // in Text
	Away      Role             // if Gone only because their link is down, the role they may come back with

	File      string // in a folder: the path that they are in, if any. It is not safe to print.
	Elsewhere bool   // that is not this session's, so Selection means nothing
}

// Knock is a stranger who waits for the Owner's Answer.
type Knock struct {
	ID                      uint32
	Name, From, Fingerprint string
}

// people is what a link has heard of who is at the host.
type people struct {
	local bool     // the host is in this process
	self  ttf.Site // in every document
	rev   uint64   // of the state that told of them
	all   []Person // with no Selection

	// For the Owner.
	knocks               []Knock
	editToken, viewToken string
}

// set takes the people from a state, and makes them fit to show.
func (p *people) set(w wire.State) {
	*p = people{local: p.local, self: p.self, rev: w.Rev, all: make([]Person, 0, len(w.People))}
	for _, who := range w.People {
		if !validPath(who.File) {
			who.File = ""
		}
		p.all = append(p.all, Person{
			Site: who.Site, Name: safe.Line(who.Name, wire.MaxName), Role: min(Role(who.Role), Owner),
			Color: int(who.Color), RTT: who.RTT, Away: min(Role(who.Away), Editor), File: who.File,
		})
	}
	if !p.local { // the Owner is always in the host's process
		return
	}
	p.editToken, p.viewToken = w.EditToken, w.ViewToken
	for _, k := range w.Knocks {
		p.knocks = append(p.knocks, Knock(k))
	}
}

// role is this site's. A host elsewhere cannot have it act as the Owner, whose
// saves name paths.
func (p *people) role() Role {
	if p.local {
		return p.own().Role
	}
	return min(p.own().Role, Editor)
}

func (p *people) own() Person {
	if i := slices.IndexFunc(p.all, func(who Person) bool { return who.Site == p.self }); i >= 0 {
		return p.all[i]
	}
	return Person{Role: Viewer}
}

// role is this site's in one file, where the host may allow it less than elsewhere.
func (d *document) role() Role {
	role := d.link.people.role()
	for _, p := range d.state.People {
		if d.seat != nil && p.Site == d.site.ID() {
			role = min(role, max(Role(p.Role), Viewer))
		}
	}
	return role
}

// Answer lets a stranger in with a role, or with Gone turns them away. Like the
// next three, it does nothing unless this site is the Owner.
func (s *Session) Answer(knock uint32, role Role) { s.link.govern(wire.Answer, knock, role) }

// SetRole makes a person an Editor or a Viewer.
func (s *Session) SetRole(site ttf.Site, role Role) { s.link.govern(wire.SetRole, uint32(site), role) }

// Remove ends a person's link, shuts out their key and renews the invites.
func (s *Session) Remove(site ttf.Site) { s.link.govern(wire.Remove, uint32(site), Gone) }

// RenewInvites makes the old invites useless. Those present stay.
func (s *Session) RenewInvites() { s.link.govern(wire.Renew, 0, Gone) }

// Answer is as a Session's.
func (k *Link) Answer(knock uint32, role Role) { k.link.govern(wire.Answer, knock, role) }

// SetRole is as a Session's.
func (k *Link) SetRole(site ttf.Site, role Role) { k.link.govern(wire.SetRole, uint32(site), role) }

// Remove is as a Session's.
func (k *Link) Remove(site ttf.Site) { k.link.govern(wire.Remove, uint32(site), Gone) }

// RenewInvites is as a Session's.
func (k *Link) RenewInvites() { k.link.govern(wire.Renew, 0, Gone) }
