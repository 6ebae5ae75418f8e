// Package workspace owns what an editor works in: the files of a link and, for
// the owner, the private files beside them.
package workspace

import (
	"context"
	"slices"

	"tted/internal/service/call"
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
	ways  Ways                     // It is nil, except for an owner who is hosting.
	show  func(path string) string // It gives the editor's name for a path of the host's.

	// Each file that opens is given these.
	adjust    func(*session.Status, client.Status)
	intercept func(session.Order) bool

	opening  map[string][]string // It has the paths that openAs is opening, and how they were typed.
	saveAlls int                 // This many have no result yet.
	requests requests
}

// New returns a guest's workspace.
func New(link *client.Link) *Linked {
	l := &Linked{link: link, files: map[*client.Session]*file{}, opening: map[string][]string{}, show: func(path string) string { return path }}
	l.adjust = l.adjustShared
	return l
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
		l.files[s] = &file{Session: s, Versioned: session.VersionsOf(s), adjust: l.adjust, intercept: l.intercept}
	}
	return l.files[s]
}

func (l *Linked) adjustShared(status *session.Status, from client.Status) {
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
	events := l.pollFiles()
	events.Answers = l.link.PollConsole()
	return events
}

// pollFiles is Poll without the console.
func (l *Linked) pollFiles() session.Events {
	if l.link.Only() != nil && l.saveAlls == 0 {
		return session.Events{} // Its session has the news.
	}
	from := l.link.Poll()
	l.saveAlls -= len(from.SavedAll)
	events := session.Events{Notices: from.Notices, SavedAll: from.SavedAll, Hits: from.Hits, SearchEnded: from.SearchEnded, SearchErr: from.SearchErr}
	for _, o := range from.Opened {
		opened := session.Opened{Path: o.Path, Err: o.Err}
		if o.Err == nil {
			opened.Session = l.fileOf(o.Session)
		}
		events.Opened = append(events.Opened, opened)
	}
	l.requests.settle(events)
	return events
}

// Status tells of the link and the people.
func (l *Linked) Status() session.Status {
	from := l.link.Status()
	status := statusOf(from)
	l.adjustShared(&status, from)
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
func (l *Linked) Open(path string) {
	if l.link.Only() == nil {
		l.requests.paths = append(l.requests.paths, path)
	}
	l.link.StartOpen(path)
}

// openAs is Open for a path that the user may have typed otherwise.
func (l *Linked) openAs(typed, path string) {
	if l.opening[path] == nil {
		l.Open(path)
	}
	l.opening[path] = append(l.opening[path], typed)
}

// openAll waits for some files, and returns each once.
func (l *Linked) openAll(ctx context.Context, paths []string) (open []session.Session, err error) {
	for _, path := range paths {
		s, err := l.link.Open(ctx, path)
		if err != nil {
			return nil, err
		}
		if f := session.Session(l.fileOf(s)); !slices.Contains(open, f) {
			open = append(open, f)
		}
	}
	return open, nil
}

func (l *Linked) hasOpen(path string) bool {
	return slices.ContainsFunc(l.link.Sessions(), func(s *client.Session) bool { return s.Status().Path == path })
}

// hasUnsaved reports whether any of the host's files is unsaved, open here or not.
func (l *Linked) hasUnsaved() bool {
	return len(l.Project().Unsaved) > 0 || slices.ContainsFunc(l.link.Sessions(), func(s *client.Session) bool { return s.Status().Modified })
}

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
func (l *Linked) SaveAll() {
	l.saveAlls++
	l.link.SaveAll()
}

// List starts keeping the list of paths.
func (l *Linked) List() {
	l.requests.listing = true
	l.link.List()
}

// Search starts a search at the host.
func (l *Linked) Search(q session.Query) {
	l.requests.searching = q.Text != "" && l.link.Only() == nil
	l.link.Search(q)
}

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

// Call starts a call to one of the host's services.
func (l *Linked) Call(r call.Request) call.Handle { return l.requests.call(l.link, r) }
