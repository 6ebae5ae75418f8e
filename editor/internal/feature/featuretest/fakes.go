package featuretest

import (
	"errors"
	"path"

	"tted/buffer"
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/session"
	"tted/ttf"
)

// Session is a session with no host. It records what it is asked to do.
type Session struct {
	session.Session // A method that is not written below panics.

	State   session.Status
	Pending session.Changes // The next Poll returns these.
	Saves   []session.Save
	Orders  []session.Order

	text    *buffer.Buffer
	history *buffer.History
	log     []ttf.Op // Each edit is numbered at once, from 1.
}

// NewSession returns the owner's session of a file.
func NewSession(name, text string) *Session {
	s := &Session{State: session.Status{Path: name, File: path.Base(name), Role: session.Owner}, text: buffer.New(text)}
	s.text.TrackAuthors()
	s.history = buffer.NewHistory(s.text)
	return s
}

// PeerEdit makes a change as site 2. The next Poll reports it.
func (s *Session) PeerEdit(change buffer.Change) {
	op := s.text.Plan(2, change)
	if err := s.history.Apply(op); err != nil {
		panic(err)
	}
	s.Pending.Ops = append(s.Pending.Ops, op)
	s.log = append(s.log, op)
}

//revive:disable:exported The methods below implement session.Session and session.Workspace.

func (s *Session) Site() ttf.Site         { return 1 }
func (s *Session) Text() *buffer.Buffer   { return s.text }
func (s *Session) Status() session.Status { return s.State }
func (s *Session) Point(buffer.Selection) {}
func (s *Session) Hold(on bool)           { s.State.Holding = on }
func (s *Session) Save(how session.Save)  { s.Saves = append(s.Saves, how) }
func (s *Session) Order(o session.Order)  { s.Orders = append(s.Orders, o) }

func (s *Session) UndoPart() (ttf.Op, buffer.Selection, bool, error) {
	op, was, more := s.history.UndoPart()
	return op, was, more, nil
}

func (s *Session) RedoPart() (ttf.Op, buffer.Selection, bool, error) {
	op, was, more := s.history.RedoPart()
	return op, was, more, nil
}

func (s *Session) Do(op ttf.Op, was buffer.Selection, join bool) error {
	s.State.Modified = true
	s.log = append(s.log, op)
	return s.history.Do(op, was, join)
}

func (s *Session) Anchor(now ttf.Pos) (uint64, ttf.Pos) { return uint64(len(s.log)), now }

func (s *Session) Locate(seq uint64, from, to ttf.Pos) (ttf.Pos, ttf.Pos, session.Located) {
	if seq > uint64(len(s.log)) {
		return 0, 0, session.NotYet
	}
	sel := buffer.Selection{Anchor: from, Caret: to}
	for _, op := range s.log[seq:] {
		sel = sel.Shift(op)
	}
	return sel.Anchor, sel.Caret, session.Found
}

func (s *Session) Poll() session.Changes {
	changes := s.Pending
	s.Pending = session.Changes{}
	return changes
}

// Workspace is a folder with no host. It records what it is asked to do.
type Workspace struct {
	session.Workspace // A method that is not written below panics.

	Files    map[string]*Session
	Pending  session.Events // The next Poll returns these.
	Closed   map[string]session.Drop
	Queries  []session.Query
	SaveAlls int
	View     term.View
	Commands []term.Request // These leave out the panel's reports of its size.
}

func (w *Workspace) Site() ttf.Site                             { return 1 }
func (w *Workspace) Status() session.Status                     { return session.Status{Role: session.Owner} }
func (w *Workspace) Project() session.Project                   { return session.Project{Name: "project"} }
func (w *Workspace) Enter(session.Session)                      {}
func (w *Workspace) Close(s session.Session, drop session.Drop) { w.Closed[s.Status().Path] = drop }
func (w *Workspace) Search(q session.Query)                     { w.Queries = append(w.Queries, q) }
func (w *Workspace) SaveAll()                                   { w.SaveAlls++ }
func (w *Workspace) Console() *term.View                        { return &w.View }

func (w *Workspace) Call(r call.Request) call.Handle { return call.NoHost{}.Call(r) }

func (w *Workspace) Command(o term.Request) {
	if o.Verb != term.Watch {
		w.Commands = append(w.Commands, o)
	}
}

func (w *Workspace) Open(path string) {
	opened := session.Opened{Path: path, Err: errors.New(path + " is not shared")}
	if s := w.Files[path]; s != nil {
		opened = session.Opened{Path: path, Session: s}
	}
	w.Pending.Opened = append(w.Pending.Opened, opened)
}

func (w *Workspace) Poll() session.Events {
	events := w.Pending
	w.Pending = session.Events{}
	return events
}
