package workspace

import (
	"tted/internal/session"
	"tted/net/client"
	"tted/ttf"
)

// file is a client's session, as the editor declares it.
type file struct {
	*client.Session
	session.Versioned
	// adjust has the last word on the status.
	adjust    func(status *session.Status, from client.Status)
	savedAs   func(path string)                // If set, it hears of each save under another name.
	intercept func(session.Order) (taken bool) // If set, it sees each order first.
}

var _ interface {
	session.Session
	session.Carets
	session.Forgetter
	session.Resumer
	session.Versioned
} = (*file)(nil)

func (f *file) Poll() session.Changes {
	c := f.Session.Poll()
	changes := session.Changes{Reset: c.Reset, Ops: c.Ops, Notices: c.Notices}
	for _, r := range c.Saves {
		result := session.SaveResult{
			Save: r.Options, Err: r.Err, TryForce: r.TryForce, TryUTF8: r.TryUTF8, TryOver: r.TryOver, MadeFolder: r.MadeFolder,
			TryCreate: r.TryCreate, MovedTo: r.MovedTo,
		}
		changes.Saves = append(changes.Saves, result)
		if f.savedAs != nil && r.Err == nil && r.Options.Path != "" {
			f.savedAs(r.Options.Path)
		}
	}
	return changes
}

func (f *file) Status() session.Status {
	from := f.Session.Status()
	status := statusOf(from)
	f.adjust(&status, from)
	return status
}

func statusOf(c client.Status) session.Status {
	return session.Status{
		File: c.File, Path: c.Path, Format: c.Format, Indent: c.Indent, Modified: c.Modified, Saving: c.Saving, Warning: c.Warning,
		Role: c.Role, Offline: c.Offline, Ended: c.Ended, ReadOnly: c.ReadOnly, Holding: c.Holding, Unsent: c.Unsent,
		Guessed: c.Guessed, Unnamed: c.Unnamed, Unstored: c.Unstored, Clashes: c.Clashes, People: c.People, Knocks: c.Knocks,
	}
}

func (f *file) Save(how session.Save) {
	f.AskAboutClashes()
	f.StartSave(how)
}

func (f *file) Copy() func(path string, overwrite bool) error { return f.Session.Copy().Save }

func (f *file) Order(o session.Order) {
	if f.intercept != nil && f.intercept(o) {
		return
	}
	switch o.Verb {
	case session.Call:
		f.Call()
	case session.CancelSave:
		f.CancelSave()
	case session.SettleClash:
		f.SettleClash(o.Clash, o.Pick)
	case session.Reopen:
		f.Reopen(o.Encoding)
	default:
		order(f.Session, o)
	}
}

// doorkeeper is a link, or a session on it.
type doorkeeper interface {
	Answer(knock uint32, role client.Role)
	SetRole(ttf.Site, client.Role)
	Remove(ttf.Site)
	RenewInvites()
}

// order carries out one that is about people, and reports whether it is.
func order(to doorkeeper, o session.Order) bool {
	switch o.Verb {
	case session.Answer:
		to.Answer(o.Knock, o.Role)
	case session.SetRole:
		to.SetRole(o.Site, o.Role)
	case session.Remove:
		to.Remove(o.Site)
	case session.RenewInvites:
		to.RenewInvites()
	default:
		return false
	}
	return true
}
