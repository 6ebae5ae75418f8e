package main

import (
	"tted/editor"
	"tted/net/client"
)

// session is a client's, as the editor declares it.
type session struct {
	*client.Session
	ways *sharing // for the owner of a shared file
}

var (
	editorRoles = [...]editor.Role{client.Gone: editor.Gone, client.Viewer: editor.Viewer, client.Editor: editor.Writer, client.Owner: editor.Owner}
	clientRoles = [...]client.Role{editor.Gone: client.Gone, editor.Viewer: client.Viewer, editor.Writer: client.Editor, editor.Owner: client.Owner}
	clientPicks = [...]client.Pick{editor.PickLive: client.PickLive, editor.PickDisk: client.PickDisk, editor.PickBoth: client.PickBoth}
)

func (s session) Poll() editor.Changes {
	c := s.Session.Poll()
	changes := editor.Changes{Reset: c.Reset, Ops: c.Ops}
	for _, n := range c.Notices {
		changes.Notices = append(changes.Notices, editor.Notice(n))
	}
	for _, r := range c.Saves {
		changes.Saves = append(changes.Saves, editor.SaveResult{
			Save: editor.Save(r.Options), Err: r.Err, TryForce: r.TryForce, TryUTF8: r.TryUTF8, TryOver: r.TryOver, MadeFolder: r.MadeFolder,
		})
	}
	return changes
}

func (s session) Status() editor.Status {
	c := s.Session.Status()
	status := editor.Status{
		File: c.File, Format: c.Format, Indent: editor.Indent(c.Indent), Modified: c.Modified, Saving: c.Saving, Warning: c.Warning,
		Role: editorRoles[c.Role], Offline: c.Offline, Ended: c.Ended, ReadOnly: c.ReadOnly, Holding: c.Holding, Unsent: c.Unsent,
		Guessed: c.Guessed, Unnamed: c.Unnamed,
	}
	for _, clash := range c.Clashes {
		status.Clashes = append(status.Clashes, editor.Clash(clash))
	}
	for _, p := range c.People {
		status.People = append(status.People, editor.Person{
			Site: p.Site, Name: p.Name, Role: editorRoles[p.Role], Color: p.Color, RTT: p.RTT, Selection: p.Selection, Away: editorRoles[p.Away],
		})
	}
	for _, k := range c.Knocks {
		status.Knocks = append(status.Knocks, editor.Knock(k))
	}
	if w := s.ways; w != nil {
		status.Join, status.HostKey, status.Invites = "tted --join "+w.address, w.hostKey, w.invites(c.EditToken, c.ViewToken)
	}
	return status
}

func (s session) Save(how editor.Save) {
	s.AskAboutClashes()
	s.StartSave(client.SaveOptions(how))
}

func (s session) Copy() func(path string, overwrite bool) error { return s.Session.Copy().Save }

func (s session) Order(o editor.Order) {
	switch o.Verb {
	case editor.Call:
		s.Call()
	case editor.CancelSave:
		s.CancelSave()
	case editor.Answer:
		s.Answer(o.Knock, clientRoles[o.Role])
	case editor.SetRole:
		s.SetRole(o.Site, clientRoles[o.Role])
	case editor.Remove:
		s.Remove(o.Site)
	case editor.RenewInvites:
		s.RenewInvites()
	case editor.SettleClash:
		s.SettleClash(o.Clash, clientPicks[o.Pick])
	case editor.Reopen:
		s.Reopen(o.Encoding)
	}
}
