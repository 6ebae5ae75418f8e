package client

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"tted/internal/disk/folderid"
	"tted/internal/session"
	"tted/net/internal/wire"
	"tted/ttf"
)

// A path is relative to the host's folder, with "/", and cannot lead out of one.
// Neither it nor the text of a Hit is safe to print.
type (
	// Project is the state of the host's files.
	Project = session.Project
	// Drop is what goes for good when a session is released.
	Drop = session.Drop
	// Query asks for the lines that match.
	Query = session.Query
	// Hit is the first match on a line.
	Hit = session.Hit
)

// Events is what has happened on a Link since its last Poll.
type Events struct {
	Notices  []Notice
	Opened   []Opened
	SavedAll []error // one for each SaveAll that has ended, in order; nil if it worked

	// Of the latest Search.
	Hits        []Hit
	SearchEnded bool
	SearchErr   error // why the hits are not whole
}

// Opened is the result of a StartOpen.
type Opened struct {
	Path    string // as it was asked for
	Session *Session
	Err     error
}

// Link is a way to a host of one file or of a folder, with a Session for each
// file that is open. One goroutine owns it and them. Only the methods that take
// a context or are about leftovers, and Flush, Close and Discard, ever wait.
type Link struct {
	link *link
	only *Session // at a one-file host

	files    files
	asked    []*arrival // by StartOpen
	listing  *listing
	search   *search
	console  *console
	saves    []*saveAll
	savedAll []error
}

// Connect is Join for a host of a folder or of one file.
func Connect(ctx context.Context, target string, opts Options) (*Link, error) {
	dial, err := newDialer(target, opts)
	if err != nil {
		return nil, err
	}
	return connectBy(ctx, newLink(dial, opts, false), nil)
}

// ConnectDoor is Connect to a host in this process, through one of its doors.
func ConnectDoor(door wire.Door, opts Options) (*Link, error) {
	return connectBy(context.Background(), newLink(doorDialer(door), opts, true), nil)
}

func connectBy(ctx context.Context, l *link, resume *wire.Resume) (*Link, error) {
	if err := l.open(ctx, resume); err != nil {
		l.close()
		return nil, err
	}
	k := &Link{link: l, files: files{link: l}}
	if l.first != nil {
		k.only = &Session{link: l, doc: l.first}
		l.first.changes.Reset = false
	}
	return k, nil
}

// Only returns the session of a one-file host, which lasts as long as the link, or nil.
func (k *Link) Only() *Session { return k.only }

// Sessions returns those that are open, and those that were released with edits
// which the host has yet to take, or to write to its disk.
func (k *Link) Sessions() []*Session {
	if k.only != nil {
		return []*Session{k.only}
	}
	all := slices.Clone(k.files.open)
	for _, p := range k.files.parked {
		all = append(all, p.Session)
	}
	return all
}

// Ready delivers a value when Poll, or that of any open Session, has something to
// do. The sessions share it, and are polled after the link.
func (k *Link) Ready() <-chan struct{} { return k.link.inbox.ready }

// Poll takes in what the host has sent that is not about an open file.
func (k *Link) Poll() Events {
	k.link.take()
	k.files.take()
	if k.listing != nil {
		k.listing.take()
	}
	for len(k.saves) > 0 {
		if k.saves[0].take(); !k.saves[0].ended {
			break
		}
		k.saves, k.savedAll = k.saves[1:], append(k.savedAll, k.saves[0].trouble)
	}
	e := Events{Notices: k.link.notices.drain(), SavedAll: k.savedAll}
	k.savedAll = nil
	k.asked = slices.DeleteFunc(k.asked, func(a *arrival) bool {
		if a.doc == nil {
			e.Opened = append(e.Opened, a.Opened)
		}
		return a.doc == nil
	})
	if s := k.search; s != nil {
		s.take()
		e.Hits, s.hits = s.hits, nil
		if s.ended {
			e.SearchEnded, e.SearchErr, k.search = true, s.trouble, nil
		}
	}
	return e
}

// Site returns the user's number, in every file.
func (k *Link) Site() ttf.Site { return k.link.people.self }

// Status has the fields that are about the link and the people, as of the last Poll.
func (k *Link) Status() Status {
	status := Status{Role: k.link.people.role(), People: slices.Clone(k.link.people.all)}
	k.link.describe(&status, &k.link.line)
	return status
}

// Project returns the state of the host's files, as of the last Poll.
func (k *Link) Project() Project {
	if k.only != nil {
		return Project{Single: true, Files: 1, Paths: []string{k.only.doc.state.Name}, Listing: 1}
	}
	p := k.link.project
	k.files.nameUnsaved(&p)
	if g := k.listing; g != nil {
		p.Paths, p.Listing, p.Trouble = g.paths, g.changes, g.partial
	}
	return p
}

// HostedIn reports whether a folder on this machine is the one that the host shares,
// or that holds its one file. It reads the disk. An older host leaves that unknown.
func (k *Link) HostedIn(dir string) (hosted, known bool) {
	mark := folderid.Of(dir)
	known = mark != "" && k.link.spot != ""
	return known && mark == k.link.spot, known
}

// StartOpen starts opening a file, and a later Poll has the result. One that is
// open, however it is spelt, gives the same Session. Another fails while offline.
func (k *Link) StartOpen(path string) {
	k.asked = append(k.asked, k.ask(path, false))
	k.link.inbox.wake()
}

// Open is StartOpen, but waits for the result, and for a link that is down. While
// the link is up, it gives the file that has the path at the host now, even if a
// session that nobody has polled was renamed from that path or to it.
func (k *Link) Open(ctx context.Context, path string) (*Session, error) {
	if k.only != nil {
		a := k.ask(path, true)
		return a.Session, a.Err
	}
	return k.files.openCurrent(ctx, path)
}

func (k *Link) ask(name string, patient bool) *arrival {
	switch {
	case k.only == nil:
		return k.files.ask(name, patient)
	case tidy(name) == k.only.doc.state.Name:
		return &arrival{Opened: Opened{Path: name, Session: k.only}}
	}
	return &arrival{Opened: Opened{Path: name, Err: k.single()}}
}

func (k *Link) single() error {
	return fmt.Errorf("the host shares only %s; ask them to share its folder", k.only.doc.state.Name)
}

// Release ends a session, which is not to be used again. Unless they are dropped,
// its edits still go to the host when they can. Until then, or if they are held,
// opening the file brings them back, and Close keeps them as leftovers.
func (k *Link) Release(s *Session, drop Drop) { k.files.release(s, drop) }

// Enter tells the others which file the user is in. Nil is none.
func (k *Link) Enter(s *Session) {
	switch {
	case k.only != nil:
	case s == nil:
		k.link.whereabouts.enter(nil)
	default:
		k.link.whereabouts.enter(s.doc)
	}
}

// Rename starts moving a file, with whoever is in it. A Notice tells how it went.
func (k *Link) Rename(s *Session, to string) {
	switch {
	case k.only != nil:
		s.doc.alert("%v", k.single())
	case to == "" || len(to) > wire.MaxPath:
		s.doc.alert("cannot rename to that; give a path of at most %d bytes", wire.MaxPath)
	case !s.doc.line.online():
		s.doc.alert("cannot rename while offline (%v)", s.doc.line.trouble)
	default:
		s.doc.order(wire.Request{Rename: tidy(to)})
	}
}

// SaveAll starts saving every unsaved file, open here or not, with the edits so
// far that are not held. A later Poll has the result.
func (k *Link) SaveAll() {
	if k.only == nil {
		k.saves = append(k.saves, newSaveAll(k.link, k.files.docs()))
		k.link.inbox.wake()
		return
	}
	k.only.doc.ask(wire.Request{Save: true, Ask: true, IfUnsaved: true}, func(reply wire.Reply) {
		k.savedAll = append(k.savedAll, replyError(reply))
		k.link.inbox.wake()
	})
	k.only.doc.push()
}

// List starts keeping Project's Paths up to date. More calls do nothing.
func (k *Link) List() {
	if k.listing == nil && k.only == nil {
		k.listing = newListing(k.link, false)
		k.listing.take()
	}
}

// Files asks for every shared path, and waits. With an error there may be some.
func (k *Link) Files(ctx context.Context) ([]string, error) {
	if k.only != nil {
		return k.Project().Paths, nil
	}
	g := newListing(k.link, true)
	defer g.stop(errClosed)
	err := k.link.waitFor(ctx, func() bool {
		k.files.take()
		g.take()
		return g.changes > 0
	})
	if g.partial != "" {
		err = errors.New(g.partial)
	}
	return g.paths, err
}

// Search ends any search, and starts one unless the text is empty.
func (k *Link) Search(q Query) {
	if k.search != nil {
		k.search.stop(nil)
		k.search = nil
	}
	if q.Text == "" {
		return
	}
	k.search = newSearch(k.link, q)
	if k.only != nil {
		k.search.stop(k.single())
	}
	k.link.inbox.wake()
}

// Flush waits until the edits so far would survive this process being killed.
func (k *Link) Flush() {
	if k.only != nil {
		k.only.Flush()
	}
	for _, d := range k.files.docs() {
		d.spool.wait()
	}
}

// Close leaves every file. Edits that are held, or that the host cannot confirm or cannot
// write to its disk, stay on disk as leftovers for the next Connect, and the error says so.
func (k *Link) Close() error {
	switch {
	case k.only != nil:
		return k.only.Close()
	case k.link.closed():
		return k.link.discarded
	}
	unsent, rescued := k.files.close()
	if c := k.link.conn; c != nil && unsent == nil { // or the host would forget how far the leftovers got
		c.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
		wire.Linger(c.conn)
	}
	k.link.close()
	return errors.Join(append(unsent, rescued...)...)
}

// Discard leaves, and drops the open sessions' edits that the host has not taken. A
// later Close tells of any others that are kept.
func (k *Link) Discard() {
	if k.only != nil {
		k.only.Discard()
	}
	for _, s := range slices.Clone(k.files.open) {
		k.Release(s, Drop{Edits: true})
	}
	k.link.discarded = k.Close() // what was released before is kept, and offered next time
}
