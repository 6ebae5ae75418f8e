package replica

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/internal/session"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Opened is the result of a StartOpen.
type Opened struct {
	Path    string // Path is as the caller gave it.
	Session *Document
	Err     error
}

// Set is the documents on one link: those that are opening, open, or released but not finished.
type Set struct {
	link      *link.Link
	Only      *Document  // Only is nil unless the host shares one file.
	asked     []*opening // StartOpen began these, and TakeOpened has yet to return them.
	active    activeFile
	discarded error // This says what Discard had to keep, for Close to report.
	opening   []*opening
	open      []*Document
	parked    []parked
	leaving   []<-chan struct{}
}

// Open opens a link, and returns its set of documents. It closes the link if that fails.
func Open(ctx context.Context, l *link.Link, resume *wire.Resume) (*Set, error) {
	f := newSet(l)
	if err := l.Open(ctx, resume, f.newOnly); err != nil {
		l.Close()
		return nil, err
	}
	if f.Only != nil {
		f.Only.changes.Reset = false
	}
	return f, nil
}

func newSet(l *link.Link) *Set { return &Set{link: l, active: activeFile{link: l}} }

// newOnly makes the document of a one-file host.
func (f *Set) newOnly() link.SingleListener {
	f.Only = newDocument(f, &f.link.Endpoint, &f.link.Notices)
	return docListener{f.Only}
}

// TakeOpened returns the results of StartOpen that have come since the last call.
func (f *Set) TakeOpened() (opened []Opened) {
	f.asked = slices.DeleteFunc(f.asked, func(a *opening) bool {
		if a.doc == nil {
			opened = append(opened, a.Opened)
		}
		return a.doc == nil
	})
	return opened
}

// SaveOnly starts saving the file of a one-file host, if it is unsaved.
func (f *Set) SaveOnly(done func(error)) {
	f.Only.request(wire.Request{Save: true, Ask: true, IfUnsaved: true}, func(reply wire.Reply) { done(link.ReplyError(reply)) })
	f.Only.push()
}

// Documents returns the open documents, and the released ones that still have work for the host.
func (f *Set) Documents() (all []*Document) {
	if f.Only != nil {
		return []*Document{f.Only}
	}
	all = slices.Clone(f.open)
	for _, p := range f.parked {
		all = append(all, p.doc)
	}
	return all
}

// Status returns the fields that are about the link and the people.
func (f *Set) Status() Status {
	status := Status{Role: f.link.People.Role(), People: slices.Clone(f.link.People.All)}
	describe(&status, f.link, &f.link.Endpoint)
	return status
}

func (f *Set) findOrStart(name string, patient bool) *opening {
	switch {
	case f.Only == nil:
		return f.startOpening(name, patient)
	case link.CleanPath(name) == f.Only.state.Name:
		return &opening{Opened: Opened{Path: name, Session: f.Only}}
	}
	return &opening{Opened: Opened{Path: name, Err: f.SingleFileError()}}
}

// SingleFileError returns the refusal for what a one-file host cannot do.
func (f *Set) SingleFileError() error {
	return fmt.Errorf("the host shares only %s; ask them to share its folder", f.Only.state.Name)
}

// Enter tells the others which file the user is in. Nil is none.
func (f *Set) Enter(s *Document) {
	if f.Only == nil {
		f.active.enter(s)
	}
}

// Rename starts moving a file, with whoever is in it. A Notice tells how it went.
func (f *Set) Rename(s *Document, to string) {
	switch {
	case f.Only != nil:
		s.alert("%v", f.SingleFileError())
	case to == "" || len(to) > wire.MaxPath:
		s.alert("cannot rename to that; give a path of at most %d bytes", wire.MaxPath)
	case !s.endpoint.Online():
		s.alertOn(session.TopicOffline, "cannot rename while offline (%v)", s.endpoint.Err)
	default:
		s.order(wire.Request{Rename: link.CleanPath(to)})
	}
}

// Flush waits until the edits so far would survive this process being killed.
func (f *Set) Flush() {
	for _, d := range f.Documents() {
		d.spool.wait()
	}
}

// Close ends every document and the link. The error reports edits that stay in a spool.
func (f *Set) Close() error {
	switch {
	case f.Only != nil:
		return f.Only.Close()
	case f.link.Closed():
		return f.discarded
	}
	unsent, rescued := f.closeDocuments()
	if c := f.link.Conn; c != nil && unsent == nil { // After a Bye, the host would forget how far the leftovers got.
		c.Send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
		wire.Linger(c.Wire)
	}
	f.link.Close()
	return errors.Join(append(unsent, rescued...)...)
}

// Discard is Close, but first drops the open documents' edits that the host has not taken.
func (f *Set) Discard() {
	if f.Only != nil {
		f.Only.Discard()
	}
	for _, s := range slices.Clone(f.open) {
		f.Release(s, session.Drop{Edits: true})
	}
	f.discarded = f.Close() // what was released before is kept, and offered next time
}

// StartOpen starts opening a file. A later TakeOpened has the result.
func (f *Set) StartOpen(path string) {
	f.asked = append(f.asked, f.findOrStart(path, false))
	f.link.Inbox.Wake()
}

// Open opens the file that has a path at the host now. It waits, even for a link that is down.
func (f *Set) Open(ctx context.Context, path string) (*Document, error) {
	if f.Only != nil {
		a := f.findOrStart(path, true)
		return a.Session, a.Err
	}
	return f.openCurrent(ctx, path)
}
