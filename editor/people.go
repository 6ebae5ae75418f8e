package editor

import (
	"fmt"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/keymap"
)

var roleNames = map[Role]string{Viewer: "view", Writer: "edit", Owner: "host"}

func (m *model) openPeople() {
	m.open(&menu{title: "People", toggle: keymap.People, items: m.peopleItems})
}

func (m *model) peopleItems() (items []item) {
	s := &m.status
	for _, k := range s.Knocks {
		items = append(items, item{
			id: fmt.Sprint("knock", k.ID), label: k.Name + " is knocking", detail: "from " + k.From,
			below: []string{"their key " + k.Fingerprint, "your key  " + s.HostKey},
			do:    func() { m.openKnock(k) },
		})
	}
	for _, p := range s.People {
		if p.Role == Gone {
			continue
		}
		it := item{id: fmt.Sprint("site", p.Site), label: p.Name, person: &p, do: func() { m.openPerson(p) }}
		sel := p.Selection
		if p.Site == m.session.Site() {
			it.label, sel, it.do = p.Name+" (you)", m.sel, func() {}
		}
		it.detail = fmt.Sprintf("%s  line %-4d %6s", roleNames[p.Role], m.text.LineOf(m.text.ToView(sel.Caret))+1, roundTrip(p.RTT))
		items = append(items, it)
	}
	for _, p := range s.People {
		if p.Away != Gone {
			it := item{id: fmt.Sprint("site", p.Site), label: p.Name, person: &p, detail: roleNames[p.Away] + "  away: link down", do: func() {}}
			if s.Role == Owner {
				it.do = func() { m.choose(p.Name, m.ordersAbout(p)...) }
			}
			items = append(items, it)
		}
	}
	for _, invite := range s.Invites {
		items = append(items, item{id: invite.Label, label: invite.Label, detail: "Enter copies", below: []string{invite.Text}, do: func() {
			m.clip = clipboard{text: invite.Text}
			m.cmds = append(m.cmds, tea.SetClipboard(invite.Text))
			m.say("copied: %s", invite.Label)
		}})
	}
	if len(s.Invites) > 0 {
		items = append(items, item{id: "renew", label: "Renew the invites", detail: "only those here stay", do: func() {
			m.session.Order(Order{Verb: RenewInvites})
			m.openPeople()
		}})
	} else if s.Role == Owner {
		items = append(items, item{label: "To let others in, open the file with tted --serve"})
	}
	return items
}

func roundTrip(rtt time.Duration) string {
	switch {
	case rtt <= 0:
		return "-"
	case rtt < time.Millisecond:
		return "<1 ms"
	}
	return fmt.Sprint(rtt.Milliseconds(), " ms")
}

func (m *model) choose(title string, items ...item) {
	for i := range items {
		items[i].id = items[i].label
	}
	m.open(&menu{title: title, toggle: keymap.People, items: func() []item { return items }})
}

func (m *model) ordering(label string, o Order) item {
	return item{label: label, do: func() { m.session.Order(o) }}
}

// openKnock starts on the choice that does nothing, so that no run of letters
// and Enter lets anyone in.
func (m *model) openKnock(k Knock) {
	m.choose("Let "+k.Name+" in?",
		item{label: "Not yet", below: []string{"their key " + k.Fingerprint, "your key  " + m.status.HostKey}, do: func() {}},
		m.ordering("Yes, to edit", Order{Verb: Answer, Knock: k.ID, Role: Writer}),
		m.ordering("Yes, to view", Order{Verb: Answer, Knock: k.ID, Role: Viewer}),
		m.ordering("No", Order{Verb: Answer, Knock: k.ID, Role: Gone}))
}

func (m *model) openPerson(p Person) {
	items := []item{
		{label: "Jump to them", do: func() { m.jumpTo(p.Site) }},
		{label: "Follow them", do: func() { m.follow(p.Site) }},
	}
	if m.status.Role == Owner {
		items = append(items, m.ordersAbout(p)...)
	}
	m.choose(p.Name, items...)
}

// ordersAbout is what the host can do to a person, here or away.
func (m *model) ordersAbout(p Person) []item {
	label, role := "Let them only view", Viewer
	if p.Role == Viewer || p.Away == Viewer {
		label, role = "Let them edit", Writer
	}
	return []item{
		m.ordering(label, Order{Verb: SetRole, Site: p.Site, Role: role}),
		m.ordering("Remove them, and renew the invites", Order{Verb: Remove, Site: p.Site}),
	}
}
