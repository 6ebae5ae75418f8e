package client

import (
	"context"
	"slices"

	"tted/internal/disk/folderid"
	"tted/internal/service/call"
	"tted/internal/service/console/term"
	"tted/internal/service/list"
	"tted/net/internal/link"
	"tted/net/internal/replica"
	"tted/net/internal/wire"
	"tted/ttf"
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

// Link is a way to a host of one file or of a folder, with a Session for each
// file that is open. One goroutine owns it and them. Only the methods that take
// a context or are about leftovers, and Flush, Close and Discard, ever wait.
type Link struct {
	link *link.Link
	only *Session // at a one-file host

	files  *replica.Set
	calls  link.Calls
	events Events // These wait for the next Poll.

	listing, search call.Handle
	listed          list.Paths
	listings        int
	saves           int // This many calls of SaveAll have not ended.
	console         *term.Client
}

// Connect is Join for a host of a folder or of one file.
func Connect(ctx context.Context, target string, opts Options) (*Link, error) {
	dial, err := link.NewDialer(target, opts)
	if err != nil {
		return nil, err
	}
	return connectBy(ctx, link.New(dial, opts, false))
}

// ConnectDoor is Connect to a host in this process, through one of its doors.
func ConnectDoor(door wire.Door, opts Options) (*Link, error) {
	return connectBy(context.Background(), link.New(link.DoorDialer(door), opts, true))
}

func connectBy(ctx context.Context, l *link.Link) (*Link, error) {
	f, err := replica.Open(ctx, l, nil)
	if err != nil {
		return nil, err
	}
	return &Link{link: l, files: f, only: f.Only, calls: link.Calls{Link: l, AfterEdits: f.AfterEdits}}, nil
}

// Only returns the session of a one-file host, which lasts as long as the link, or nil.
func (k *Link) Only() *Session { return k.only }

// Sessions returns those that are open, and those that were released with edits
// which the host has yet to take, or to write to its disk.
func (k *Link) Sessions() []*Session { return k.files.Documents() }

// Ready delivers a value when Poll, or that of any open Session, has something to
// do. The sessions share it, and are polled after the link.
func (k *Link) Ready() <-chan struct{} { return k.link.Inbox.Ready }

// Poll takes in what the host has sent that is not about an open file.
func (k *Link) Poll() Events {
	k.link.Take()
	k.files.Take()
	k.calls.Take()
	e := k.events
	e.Notices, e.Opened, k.events = k.link.Notices.Drain(), k.files.TakeOpened(), Events{}
	return e
}

// Site returns the user's number, in every file.
func (k *Link) Site() ttf.Site { return k.link.People.Self }

// Status has the fields that are about the link and the people, as of the last Poll.
func (k *Link) Status() Status { return k.files.Status() }

// Project returns the state of the host's files, as of the last Poll.
func (k *Link) Project() Project {
	if k.only != nil {
		return Project{Single: true, Files: 1, Paths: []string{k.only.Status().File}, Listing: 1}
	}
	p := k.link.Project
	k.files.NameUnsaved(&p)
	p.Paths, p.Listing = k.listed.Paths, k.listings
	if k.listed.Err != nil {
		p.Trouble = k.listed.Err.Error()
	}
	return p
}

// HostedIn reports whether a folder on this machine is the one that the host shares,
// or that holds its one file. It reads the disk. An older host leaves that unknown.
func (k *Link) HostedIn(dir string) (hosted, known bool) {
	mark := folderid.Of(dir)
	known = mark != "" && k.link.Folder != ""
	return known && mark == k.link.Folder, known
}

// StartOpen starts opening a file, and a later Poll has the result. One that is
// open, however it is spelt, gives the same Session. Another fails while offline.
func (k *Link) StartOpen(path string) { k.files.StartOpen(path) }

// Open is StartOpen, but waits for the result, and for a link that is down. While
// the link is up, it gives the file that has the path at the host now, even if a
// session that nobody has polled was renamed from that path or to it.
func (k *Link) Open(ctx context.Context, path string) (*Session, error) {
	return k.files.Open(ctx, path)
}

// Release ends a session, which is not to be used again. Unless they are dropped,
// its edits still go to the host when they can. Until then, or if they are held,
// opening the file brings them back, and Close keeps them as leftovers.
func (k *Link) Release(s *Session, drop Drop) { k.files.Release(s, drop) }

// Enter tells the others which file the user is in. Nil is none.
func (k *Link) Enter(s *Session) { k.files.Enter(s) }

// Rename starts moving a file, with whoever is in it. A Notice tells how it went.
func (k *Link) Rename(s *Session, to string) { k.files.Rename(s, to) }

// Flush waits until the edits so far would survive this process being killed.
func (k *Link) Flush() { k.files.Flush() }

// Close leaves every file. Edits that are held, or that the host cannot confirm or cannot
// write to its disk, stay on disk as leftovers for the next Connect, and the error says so.
func (k *Link) Close() error { return k.files.Close() }

// Discard leaves, and drops the open sessions' edits that the host has not taken. A
// later Close tells of any others that are kept.
func (k *Link) Discard() { k.files.Discard() }

// Answer is as a Session's.
func (k *Link) Answer(knock uint32, role Role) { k.link.Administer(wire.Answer, knock, role) }

// SetRole is as a Session's.
func (k *Link) SetRole(site ttf.Site, role Role) { k.link.Administer(wire.SetRole, uint32(site), role) }

// Remove is as a Session's.
func (k *Link) Remove(site ttf.Site) { k.link.Administer(wire.Remove, uint32(site), Gone) }

// RenewInvites is as a Session's.
func (k *Link) RenewInvites() { k.link.Administer(wire.Renew, 0, Gone) }

// Leftovers lists, fit to print, the files for which this user's earlier sessions
// left edits that the host had not confirmed. It reads the disk.
func (k *Link) Leftovers() []string {
	return slices.Compact(slices.Sorted(slices.Values(k.files.Leftovers().Names())))
}

// SendLeftovers is as a Session's. The error has ErrRescued if all were sent but
// for some that went to rescue files.
func (k *Link) SendLeftovers(ctx context.Context) error { return k.files.Leftovers().Send(ctx) }

// RescueLeftovers is as a Session's.
func (k *Link) RescueLeftovers() error { return k.files.Leftovers().RescueAll() }
