// Package workspace owns what an editor works in: the files of a link and, for
// the owner, the private files beside them.
package workspace

import (
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/net/client"
	"tted/ttf"
)

// Ways fills in how others join, given the invites' tokens.
type Ways func(status *session.Status, edit, view string)

// Linked is the files of one host. It reaches nothing but the link.
type Linked struct {
	link  *client.Link
	files map[*client.Session]*file
	ways  Ways                     // nil but for an owner who is hosting
	show  func(path string) string // gives the editor's name for a path of the host's
}

// New returns a guest's workspace.
func New(link *client.Link) *Linked {
	return &Linked{link: link, files: map[*client.Session]*file{}, show: func(path string) string { return path }}
}

// Start returns the files to start in: that one, unless it is nil.
func (l *Linked) Start(s *client.Session) []session.Session {
	if s == nil {
		return nil
	}
	return []session.Session{l.fileOf(s)}
}

func (l *Linked) fileOf(s *client.Session) *file {
	if l.files[s] == nil {
		l.files[s] = &file{Session: s, adjust: l.adjust}
	}
	return l.files[s]
}

func (l *Linked) adjust(status *session.Status, from client.Status) {
	if l.ways != nil {
		l.ways(status, from.EditToken, from.ViewToken)
	}
	status.Path = l.show(status.Path)
	for i, p := range status.People {
		status.People[i].File = l.show(p.File)
	}
}

// Ready and the methods below make a session.Workspace.
func (l *Linked) Ready() <-chan struct{} { return l.link.Ready() }

// Site is the user's.
func (l *Linked) Site() ttf.Site { return l.link.Site() }

// Poll returns what has happened on the link.
func (l *Linked) Poll() session.Events {
	if l.link.Only() != nil {
		return session.Events{Answers: l.link.PollConsole()} // its session has the other news
	}
	from := l.link.Poll()
	events := session.Events{
		Notices: from.Notices, SavedAll: from.SavedAll, Hits: from.Hits, SearchEnded: from.SearchEnded, SearchErr: from.SearchErr,
		Answers: l.link.PollConsole(),
	}
	for _, o := range from.Opened {
		opened := session.Opened{Path: o.Path, Err: o.Err}
		if o.Err == nil {
			opened.Session = l.fileOf(o.Session)
		}
		events.Opened = append(events.Opened, opened)
	}
	return events
}

// Status tells of the link and the people.
func (l *Linked) Status() session.Status {
	from := l.link.Status()
	status := statusOf(from)
	l.adjust(&status, from)
	return status
}

// Project tells of the host's files.
func (l *Linked) Project() session.Project {
	project := l.link.Project()
	project.Serving = l.ways != nil
	return project
}

// Order takes one that is about people.
func (l *Linked) Order(o session.Order) { order(l.link, o) }

// Open starts opening a file.
func (l *Linked) Open(path string) { l.link.StartOpen(path) }

// sessionOf returns nil for one that is not on the link.
func (l *Linked) sessionOf(s session.Session) *client.Session {
	if f, ok := s.(*file); ok && l.files[f.Session] == f {
		return f.Session
	}
	return nil
}

// Close ends a session.
func (l *Linked) Close(s session.Session, drop session.Drop) {
	if open := l.sessionOf(s); open != nil {
		delete(l.files, open)
		l.link.Release(open, drop)
	}
}

// Enter tells the others where the user is.
func (l *Linked) Enter(s session.Session) { l.link.Enter(l.sessionOf(s)) }

// Rename starts moving a file.
func (l *Linked) Rename(s session.Session, to string) {
	if open := l.sessionOf(s); open != nil {
		l.link.Rename(open, to)
	}
}

// SaveAll starts saving every unsaved file.
func (l *Linked) SaveAll() { l.link.SaveAll() }

// List starts keeping the list of paths.
func (l *Linked) List() { l.link.List() }

// Search starts a search at the host.
func (l *Linked) Search(q session.Query) { l.link.Search(q) }

// Console returns the host's run and shell.
func (l *Linked) Console() *term.View { return l.link.Console() }

// Command sends an order about them.
func (l *Linked) Command(o term.Request) { l.link.Command(o) }

// Leave ends the link. The error says if edits are kept for next time.
func (l *Linked) Leave(drop session.Drop) error {
	if drop.Edits {
		l.link.Discard()
	}
	return l.link.Close()
}
