package host

import (
	"maps"
	"slices"

	"tted/net/internal/wire"
	"tted/ttf"
)

var errRemoved = &wire.Bye{Reason: wire.Refused, Text: "the host removed you from this file; ask for a new invite"}

// onCommand carries out what a peer's role allows, and ignores the rest.
func (h *Host) onCommand(p *peer, m wire.Message) {
	c := m.Command
	switch {
	case c == nil:
	case c.Verb == wire.Call:
		h.notify(wire.Notice{Text: p.Name + " calls you", Caller: p.Site}, func(other *peer) bool { return other != p })
	case c.Verb == wire.CancelSave && p.Role >= wire.Editor:
		h.disk.cancel.Store(true)
	case p.Role == wire.Owner && h.access != nil:
		h.govern(*c)
		h.storeAccess()
		h.stateChanged()
	}
}

func (h *Host) govern(c wire.Command) {
	role := min(c.Role, wire.Editor)
	guest := h.members[ttf.Site(c.Who)]
	switch {
	case c.Verb == wire.Answer:
		h.answer(c.Who, role)
	case c.Verb == wire.Renew:
		h.renew()
	case guest == nil || guest.Role == wire.Owner:
	case c.Verb == wire.SetRole && role != wire.NoRole:
		h.setRole(guest.Key, h.samePerson(guest), role)
		h.announce("%s can %s", guest.Name, map[wire.Role]string{wire.Viewer: "only view now", wire.Editor: "edit now"}[role])
	case c.Verb == wire.Remove:
		h.remove(guest)
	}
}

// ticketsOf returns the members with a key, present or not.
func (h *Host) ticketsOf(key string) []*member {
	return slices.DeleteFunc(slices.Collect(maps.Values(h.members)), func(m *member) bool { return m.Key != key })
}

// samePerson returns the members that an order about one applies to.
func (h *Host) samePerson(who *member) []*member {
	if h.access.isGuest(who.Key) {
		return h.ticketsOf(who.Key)
	}
	return []*member{who}
}

func (h *Host) setRole(key string, tickets []*member, role wire.Role) {
	h.access.setRole(key, role)
	for _, m := range tickets {
		m.Role = role
		h.record(kindMember, *m)
	}
}

// renew replaces the invites. Those who are here stay, and may reconnect; those
// who are away need a new invite, or a key that was let in.
func (h *Host) renew() {
	h.access.renew()
	for site := range h.peers {
		if m := h.members[site]; m != nil {
			m.Granted = h.access.Orders
			h.record(kindMember, *m)
		}
	}
}

// remove shuts out a person's key, and renews the invites, which they may know.
func (h *Host) remove(who *member) {
	if h.peers[who.Site] == nil {
		h.announce("%s was removed", who.Name) // or else the end of their link says so
	}
	for _, m := range h.samePerson(who) {
		if p := h.peers[m.Site]; p != nil {
			h.dismiss(p, errRemoved.Reason, errRemoved.Text)
		}
		h.drop(m)
	}
	h.access.shutOut(who.Key)
	h.renew()
}
