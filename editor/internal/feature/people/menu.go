package people

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/keymap"
)

var roleNames = map[session.Role]string{session.Viewer: "view", session.Writer: "edit", session.Owner: "host"}

// peopleMenu is the menus of people, knocks and invites.
type peopleMenu struct {
	*Pairing
	pane *pane.Pane
}

func (r peopleMenu) status() *session.Status { return r.pane.Doc().Status() }

func (r peopleMenu) open() {
	addresses := r.ways.addresses()
	r.show("People"+r.shared(), func() []ui.Item {
		return slices.Concat(r.knocks(), r.present(), r.absent(), r.ways.state(), r.invites(), r.ways.choices(r, addresses))
	})
}

// shared tells the host of a folder what the invites open.
func (r peopleMenu) shared() string {
	project := r.navigator.Project()
	if project.Name == "" || r.status().Join == "" {
		return ""
	}
	return " in " + project.Name + ui.When(project.Files > 0, ", "+ui.Count(project.Files, "file", "files"))
}

// show leaves the mouse alone: among the invites, the terminal's own selection is
// of more use than clicks.
func (r peopleMenu) show(title string, items func() []ui.Item) {
	r.ui.Open(&ui.Menu{Title: title, Toggle: keymap.People, NoMouse: true, Items: items})
}

func (r peopleMenu) choose(title string, items ...ui.Item) {
	for i := range items {
		items[i].ID = items[i].Label
	}
	r.show(title, func() []ui.Item { return items })
}

func (r peopleMenu) fingerprints(k session.Knock) []string {
	return []string{"their key " + k.Fingerprint, "your key  " + r.status().HostKey}
}

func (r peopleMenu) knocks() (items []ui.Item) {
	for _, k := range r.status().Knocks {
		items = append(items, ui.Item{
			ID: fmt.Sprint("knock", k.ID), Label: k.Name + " is knocking", Detail: origin(k),
			Below: r.fingerprints(k), Do: func() { r.openKnock(k) },
		})
	}
	return items
}

func itemOf(p session.Person) ui.Item {
	return ui.Item{ID: fmt.Sprint("site", p.Site), Label: p.Name, Color: &p.Color, Do: func() {}}
}

func (r peopleMenu) present() (items []ui.Item) {
	text := r.pane.Text()
	for _, p := range r.status().People {
		if p.Role == session.Gone {
			continue
		}
		it, sel := itemOf(p), p.Selection
		if p.Site == r.pane.Doc().Session().Site() {
			it.Label, sel = p.Name+" (you)", r.pane.Main()
		} else {
			it.Do = func() { r.openPerson(p) }
		}
		where := fmt.Sprintf("line %-4d", text.LineOf(text.ToView(sel.Caret))+1)
		switch {
		case p.Elsewhere:
			where = cmp.Or(p.File, "no file")
		case p.File != "":
			where = p.File + "  " + where
		}
		it.Detail = fmt.Sprintf("%s  %s %6s", roleNames[p.Role]+ui.When(r.types(p), ", terminal"), where, roundTrip(p.RTT))
		items = append(items, it)
	}
	return items
}

func (r peopleMenu) absent() (items []ui.Item) {
	for _, p := range r.status().People {
		if p.Away == session.Gone {
			continue
		}
		it := itemOf(p)
		it.Detail = roleNames[p.Away] + "  away: link down"
		if r.status().Role == session.Owner {
			it.Do = func() { r.choose(p.Name, r.ordersAbout(p)...) }
		}
		items = append(items, it)
	}
	return items
}

func (r peopleMenu) invites() (items []ui.Item) {
	s := r.status()
	for _, invite := range s.Invites {
		items = append(items, ui.Item{ID: invite.Label, Label: invite.Label, Detail: "Enter copies", Below: []string{invite.Text}, Do: func() {
			r.ui.Copy(ui.Clip{Text: invite.Text})
			r.ui.Say("copied: %s", invite.Label)
		}})
	}
	if len(s.Invites) > 0 {
		items = append(items, ui.Item{ID: "renew", Label: "Renew the invites", Detail: "only those here stay", Do: func() {
			r.pane.Doc().Session().Order(session.Order{Verb: session.RenewInvites})
			r.open()
		}})
	} else if s.Role == session.Owner {
		items = append(items, ui.Item{Label: "To let others in, open the file with tted --serve"})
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

func (r peopleMenu) ordering(label string, o session.Order) ui.Item {
	return ui.Item{Label: label, Do: func() { r.pane.Doc().Session().Order(o) }}
}

// origin says where a knock comes from.
func origin(k session.Knock) string {
	if k.From == session.ThroughForward {
		return k.From
	}
	return "from " + k.From
}

// openKnock starts on the choice that does nothing, so that no run of letters
// and Enter lets anyone in.
func (r peopleMenu) openKnock(k session.Knock) {
	answer := func(label string, role session.Role) ui.Item {
		return r.ordering(label, session.Order{Verb: session.Answer, Knock: k.ID, Role: role})
	}
	r.choose("Let "+k.Name+" in?", ui.Item{Label: "Not yet", Below: r.fingerprints(k), Do: func() {}},
		answer("Yes, to edit", session.Writer), answer("Yes, to view", session.Viewer), answer("No", session.Gone))
}

func (r peopleMenu) openPerson(p session.Person) {
	items := []ui.Item{
		{Label: "Jump to them", Do: func() { r.jumpTo(r.pane, p.Site) }},
		{Label: "Follow them", Do: func() { r.pane.Follow(p.Site) }},
	}
	grant := func(label string, on bool) ui.Item {
		return ui.Item{Label: label, Do: func() { r.workspace.Command(term.Request{Verb: term.Grant, Site: p.Site, On: on}) }}
	}
	if r.status().Role == session.Owner {
		if r.types(p) {
			items = slices.Insert(items, 0, grant("Stop them typing in the terminal", false))
		} else if r.workspace.Console().Shell && p.Role == session.Writer {
			items = append(items, grant("Let them type in the terminal, as you", true))
		}
		items = append(items, r.ordersAbout(p)...)
	}
	r.choose(p.Name, items...)
}

func (r peopleMenu) types(p session.Person) bool {
	return slices.Contains(r.workspace.Console().Typists, p.Site)
}

// ordersAbout is what the host can do to a person, here or away.
func (r peopleMenu) ordersAbout(p session.Person) []ui.Item {
	label, role := "Let them only view", session.Viewer
	if p.Role == session.Viewer || p.Away == session.Viewer {
		label, role = "Let them edit", session.Writer
	}
	return []ui.Item{
		r.ordering(label, session.Order{Verb: session.SetRole, Site: p.Site, Role: role}),
		r.ordering("Remove them, and renew the invites", session.Order{Verb: session.Remove, Site: p.Site}),
	}
}
