package host

import (
	"slices"

	"tted/net/internal/identity"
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
	guest := h.peers[ttf.Site(c.Who)]
	switch {
	case c.Verb == wire.Answer:
		h.answer(c.Who, role)
	case c.Verb == wire.Renew:
		h.renew()
	case guest == nil || guest.Role == wire.Owner:
	case c.Verb == wire.SetRole && role != wire.NoRole:
		guest.Role = role
		h.record(kindMember, *guest.member)
		if _, known := h.access.Keys[guest.Key]; known {
			h.access.Keys[guest.Key] = role
		}
		h.announce("%s can %s", guest.Name, map[wire.Role]string{wire.Viewer: "only view now", wire.Editor: "edit now"}[role])
	case c.Verb == wire.Remove:
		h.remove(guest.member)
	}
}

func (h *Host) renew() {
	h.access.Edit, h.access.View = identity.NewSecret(), identity.NewSecret()
}

// remove shuts out a person's key, and renews the invites, which they may know.
func (h *Host) remove(who *member) {
	a := h.access
	sameKey := func(m *member) bool { return who.Key != "" && m.Key == who.Key && m.Key != a.own.String() }
	for _, m := range h.members {
		if m == who || sameKey(m) {
			if p := h.peers[m.Site]; p != nil {
				h.dismiss(p, errRemoved.Reason, errRemoved.Text)
			}
			h.drop(m)
		}
	}
	if delete(a.Keys, who.Key); who.Key != "" && !slices.Contains(a.Removed, who.Key) {
		a.Removed = append(a.Removed, who.Key)
	}
	h.renew()
}
