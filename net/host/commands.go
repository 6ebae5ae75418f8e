package host

import (
	"tted/internal/service"
	"tted/net/internal/wire"
	"tted/ttf"
)

var errRemoved = &wire.Bye{Reason: wire.Refused, Text: "the host removed you; ask for a new invite"}

// onCommand carries out what a peer's role allows, and ignores the rest. The document
// is that of the stream that it came by, if any.
func (h *Host) onCommand(p *peer, in *hostedDoc, c *wire.Command) {
	name, role := p.standing()
	switch {
	case c == nil || role == wire.NoRole:
	case c.Verb == wire.Enter:
		p.enter(in, c.Move)
	case c.Verb == wire.Call:
		if in != nil {
			p.enter(in, c.Move)
		}
		h.notify(wire.Notice{Text: name + " calls you", Caller: p.Site}, func(other *peer) bool { return other != p })
	case c.Verb == wire.CancelSave && in != nil && role >= wire.Editor && p.lockedOut(in) == "":
		in.doc.CancelSave()
	case role == wire.Owner && c.Verb >= wire.Answer && c.Verb <= wire.Renew:
		h.onOwnerCommand(*c)
	}
}

// onOwnerCommand carries out an order of the owner's. It holds at once, and people hear
// of it when it is stored.
func (h *Host) onOwnerCommand(c wire.Command) {
	h.mu.Lock()
	o := accessChange{people: &h.people, access: h.access}
	if o.access == nil {
		h.mu.Unlock()
		return
	}
	role := min(c.Role, wire.Editor)
	var answered *knock
	if c.Verb == wire.Answer {
		answered = h.takeKnock(c.Who)
	}
	o.decide(c.Verb, h.people.members[ttf.Site(c.Who)], answered, role)
	for _, m := range o.changed {
		h.events.Publish(service.RoleChanged{Person: service.Person{Site: m.Site, Name: m.Name, Role: m.Role}})
	}
	h.mu.Unlock()

	h.storeAccess()
	h.project.sharing.storeMembers(o.changed...)

	h.mu.Lock()
	for _, m := range o.changed {
		if p := h.people.peers[m.Site]; p != nil && m.gone {
			p.dismiss(errRemoved.Reason, errRemoved.Text)
		} else if p != nil {
			for _, in := range p.conns {
				in.hosted.stateChanged()
			}
		}
	}
	h.people.changed()
	h.mu.Unlock()
	if answered != nil {
		answered.answer <- role
	}
	if o.news != "" {
		h.announce(nil, "%s", o.news)
	}
}

// accessChange is one change to who may do what, made in memory under Host.mu.
type accessChange struct {
	people  *people
	access  *access
	changed []*member // These must be stored again.
	news    string
}

func (o *accessChange) decide(verb wire.Verb, guest *member, answered *knock, role wire.Role) {
	switch {
	case answered != nil && role != wire.NoRole:
		key := answered.Fingerprint
		o.access.Keys[key] = role
		o.setRole(key, o.people.ticketsOf(key), role)
	case verb == wire.Renew:
		o.renew()
	case guest == nil || guest.Role == wire.Owner:
	case verb == wire.SetRole && role != wire.NoRole:
		o.setRole(guest.Key, o.samePerson(guest), role)
		o.news = guest.Name + map[wire.Role]string{wire.Viewer: " can only view now", wire.Editor: " can edit now"}[role]
	case verb == wire.Remove:
		o.remove(guest)
	}
}

// samePerson returns the members that an order about one applies to.
func (o *accessChange) samePerson(who *member) []*member {
	if o.access.isGuest(who.Key) {
		return o.people.ticketsOf(who.Key)
	}
	return []*member{who}
}

func (o *accessChange) setRole(key string, tickets []*member, role wire.Role) {
	o.access.setRole(key, role)
	for _, m := range tickets {
		m.Role = role
	}
	o.changed = append(o.changed, tickets...)
}

// renew replaces the invites. Those who are here stay, and may reconnect; those
// who are away need a new invite, or a key that was let in.
func (o *accessChange) renew() {
	o.access.renew()
	for _, p := range o.people.peers {
		if !p.gone && p.Role != wire.Owner {
			p.Granted = o.access.Orders
			o.changed = append(o.changed, p.member)
		}
	}
}

// remove shuts out a person's key, and renews the invites, which they may know.
func (o *accessChange) remove(who *member) {
	if o.people.peers[who.Site] == nil {
		o.news = who.Name + " was removed" // For someone who is here, the end of their link says so.
	}
	for _, m := range o.samePerson(who) {
		o.people.drop(m)
		o.changed = append(o.changed, m)
	}
	o.access.shutOut(who.Key)
	o.renew()
}
