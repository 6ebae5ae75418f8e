// Package link owns a guest's connection to one host. It dials and reconnects, opens
// channels, and tracks who is at the host. It knows nothing of text.
//
// One goroutine, the owner, uses a Link and everything on it. Other goroutines
// reach the owner only through an Inbox.
package link

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/disk/folderid"
	"tted/internal/disk/home"
	"tted/internal/openssh"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// Waits between attempts to reconnect. They double, and vary so that many guests
// do not all return at once.
const (
	firstWait = 100 * time.Millisecond
	lastWait  = 3 * time.Second
)

func jittered(wait time.Duration) time.Duration { return wait/2 + rand.N(wait/2) }

// Options says how to join. The zero value is usable.
type Options struct {
	Name                string
	Token               string // Token is the invite to use if the target has none.
	ConfigDir, StateDir string // These default to tted's XDG folders.
	NoPrompt            bool   // NoPrompt keeps ssh from asking on the terminal, which another program is using.

	// These are called during Join, Connect and Open, and by a Poll while a file is opening, if set.
	OnKnock    func(yourKey, hostKey string) // OnKnock gets both fingerprints while the owner is asked to let the user in.
	OnProgress func(done, total int)         // OnProgress gets how many bytes of the text have arrived.
}

// SingleListener is the document of a one-file host, which the link's own streams carry.
type SingleListener interface {
	Listener
	// Connected starts on a new connection.
	Connected(*Conn)
	// Disconnected hears why a connection has ended, before the link goes offline.
	Disconnected(why error)
	// ResumePoint says where the next connection should go on from.
	ResumePoint() wire.Resume
	// Tend does the work that is due after the link has taken its messages.
	Tend()
}

// Link is the connection to one host. It dials, reconnects and tracks who is there.
type Link struct {
	Endpoint
	Options Options
	Dirs    home.Dirs
	dial    Dialer
	Local   bool // Local reports that the host is in this process.
	Ctx     context.Context
	stop    context.CancelFunc
	resume  chan wire.Resume // A value tells the dialing goroutine to reconnect from that point.
	isOwner atomic.Bool      // The user is the Owner of a host in this process.

	// Only the owner uses the remaining fields.
	Single  SingleListener // Single is nil if the host shares a folder.
	People  People
	Notices Notices
	Folder  folderid.Mark

	// These are set only if the host shares a folder.
	Ticket  wire.Resume
	ShareID string // ShareID names the host and its folder in the names of spools.
	Project session.Project
}

// New returns a link that is not open yet. If local is set, the host is in this process.
func New(dial Dialer, opts Options, local bool) *Link {
	l := &Link{Options: opts, dial: dial, Local: local, resume: make(chan wire.Resume, 1), People: People{local: local}}
	l.Dirs = home.Dirs{ConfigDir: opts.ConfigDir, StateDir: opts.StateDir}
	l.Endpoint = Endpoint{Inbox: newInbox(), Workers: new(sync.WaitGroup)}
	l.Ctx, l.stop = context.WithCancel(context.Background())
	return l
}

// Another returns a link to the same host that is not open yet, and reports no progress.
func (l *Link) Another() *Link {
	opts := l.Options
	opts.OnProgress = nil
	return New(l.dial, opts, l.Local)
}

// Open makes the first connection. If the host shares one file and the link has no
// listener for it yet, newSingle makes one.
func (l *Link) Open(ctx context.Context, resume *wire.Resume, newSingle func() SingleListener) error {
	c, err := l.connect(ctx, resume, true)
	if err != nil {
		return err
	}
	folder := c.Welcome.State.Folder != nil
	switch {
	case resume != nil && folder != (l.Single == nil):
		c.Wire.Close()
		return errOtherShare
	case !folder && l.Single == nil:
		l.Single = newSingle()
	}
	l.connected(c)
	l.Workers.Go(func() { l.stayConnected(c, folder) })
	return nil
}

var (
	// ErrClosed is the Err of a link or a document that its owner has closed.
	ErrClosed     = errors.New("the session is closed")
	errOtherShare = &wire.Bye{Reason: wire.Refused, Text: "the host shares something else now; join again"}
)

// Close ends the link and its channels, and waits for their goroutines.
func (l *Link) Close() {
	l.stop()
	l.Workers.Wait()
	l.Conn, l.Ended, l.Err = nil, true, ErrClosed
}

// Closed reports whether Close has been called.
func (l *Link) Closed() bool { return l.Ctx.Err() != nil }

// Take works through what has arrived on the link's own streams.
func (l *Link) Take() {
	if l.Closed() {
		return
	}
	l.takeInbox()
	if l.Single != nil {
		l.Single.Tend()
	}
}

// WaitFor takes what arrives until done returns true. The caller takes what arrives on
// its channels inside done.
func (l *Link) WaitFor(ctx context.Context, done func() bool) error {
	if l.Single == nil {
		defer l.Inbox.Wake() // The wait may use up wake-ups that were meant for other documents.
	}
	for l.Take(); !done(); l.Take() {
		if l.Ended {
			return l.Err
		}
		select {
		case <-l.Inbox.Ready:
		case <-ctx.Done():
			return l.UnansweredError(ctx)
		}
	}
	return nil
}

// UnansweredError says why a wait came to nothing.
func (l *Link) UnansweredError(ctx context.Context) error {
	if l.Ended {
		return l.Err
	}
	return fmt.Errorf("%w: %w", cmp.Or(l.Err, errors.New("the host has not answered")), context.Cause(ctx))
}

// OfflineError says that something cannot be done without the host.
func (l *Link) OfflineError(what string) error {
	if l.Ended {
		return fmt.Errorf("cannot %s: %w", what, l.Err)
	}
	return &session.OfflineError{Doing: what, Cause: l.Err}
}

// OnEntries passes entries to the document of a one-file host.
func (l *Link) OnEntries(entries []wire.Entry) {
	if l.Single != nil {
		l.Single.OnEntries(entries)
	}
}

// OnMessage takes a message that came on the link's own streams.
func (l *Link) OnMessage(m wire.Message) {
	if w := StateIn(m); w != nil && w.Rev >= l.People.Rev { // A later state may have come by another stream.
		l.setState(*w)
	}
	if l.Single != nil {
		l.Single.OnMessage(m)
	} else if m.Notice != nil {
		l.Notices.Hear(*m.Notice)
	}
}

// StateIn returns the state that a message carries, or nil.
func StateIn(m wire.Message) *wire.State {
	if m.Reply != nil {
		return m.Reply.State
	}
	return m.State
}

func (l *Link) setState(w wire.State) {
	l.People.set(w)
	l.isOwner.Store(l.People.Role() == session.Owner)
	if f := w.Folder; f != nil {
		l.Project = session.Project{Files: max(f.Files, 0), Unsaved: slices.DeleteFunc(slices.Clone(f.Unsaved), func(path string) bool { return !l.Accepts(path) })}
		l.Project.MoreUnsaved = min(max(f.MoreUnsaved, 0), math.MaxInt32/2) + len(f.Unsaved) - len(l.Project.Unsaved)
		if !f.Some {
			l.Project.Name = ShowPath(f.Name)
		}
	}
}

// connected starts on a new connection.
func (l *Link) connected(c *Conn) {
	w := c.Welcome
	l.SetOnline(c)
	l.People.Self, l.Folder = w.Site, w.Spot
	l.setState(w.State)
	if l.Single != nil {
		l.Single.Connected(c)
		return
	}
	l.Ticket, l.ShareID = wire.Resume{Doc: w.Doc, Ticket: w.Ticket, Run: w.Run}, ShareID(c.Host, w.Doc)
}

// disconnected notes that a connection has ended, or that making one failed.
func (l *Link) disconnected(why error, reconnect bool) {
	if l.Single != nil {
		l.Single.Disconnected(why)
	}
	l.setOffline(why)
	switch {
	case l.Ended:
		l.Notices.Add(session.Notice{Text: why.Error(), Alert: true})
	case !reconnect:
	case l.Single != nil:
		l.resume <- l.Single.ResumePoint() // The point does not move while offline.
	default:
		l.resume <- l.Ticket
	}
}

// IsHostedGuest reports whether the user is a guest whose client runs in the host's
// process, as over SSH. Its files are then on the host's machine, and not theirs.
func (l *Link) IsHostedGuest() bool { return l.Local && l.People.Role() != session.Owner }

// Administer sends one of the Owner's commands.
func (l *Link) Administer(verb wire.Verb, who uint32, role session.Role) {
	l.Command(wire.Command{Verb: verb, Who: who, Role: role})
}

// Alert queues news that must not pass unseen. Any goroutine may call it.
func (l *Link) Alert(format string, args ...any) {
	notice := session.Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	l.Inbox.Do(func() { l.Notices.Add(notice) })
}

// stayConnected keeps the link up until it is closed or refused.
func (l *Link) stayConnected(c *Conn, folder bool) {
	for wait := firstWait; ; {
		start := time.Now()
		why := c.Pump(l.Ctx, l.Inbox, l)
		l.Inbox.Do(func() { l.disconnected(why, true) })
		if IsFinal(why) {
			return
		}
		if time.Since(start) > lastWait {
			wait = firstWait
		}
		select {
		case point := <-l.resume:
			c = l.reconnect(point, folder, why, &wait)
			if c == nil {
				return
			}
		case <-l.Ctx.Done():
			return
		}
	}
}

// reconnect dials until it gets through, after a link has ended for some cause.
func (l *Link) reconnect(point wire.Resume, folder bool, cause error, wait *time.Duration) *Conn {
	var last string
	_, hostSaidWhy := errors.AsType[*wire.Bye](cause)
	for {
		select {
		case <-time.After(jittered(*wait)):
		case <-l.Ctx.Done():
			return nil
		}
		*wait = min(2**wait, lastWait)
		c, err := l.connect(l.Ctx, &point, false)
		if err == nil && folder != (c.Welcome.State.Folder != nil) {
			c.Wire.Close()
			err = errOtherShare
		}
		if err == nil {
			l.Inbox.Do(func() { l.connected(c) })
			return c
		}
		failure, fromSSH := errors.AsType[*openssh.Failure](err)
		sshIsNews := fromSSH && (!hostSaidWhy || !failure.IsPassing()) // A host that has quit is of course not at the relay.
		if _, told := errors.AsType[*wire.Bye](err); (told || errors.Is(err, errUntrusted) || sshIsNews) && err.Error() != last {
			last = err.Error() // For other errors, the first cause says more than "connection refused" does.
			l.Inbox.Do(func() { l.disconnected(err, false) })
		}
		if IsFinal(err) {
			return nil
		}
		if fromSSH && !failure.IsPassing() { // Servers ban those who fail to log in often.
			*wait = 5 * lastWait
		}
	}
}

// ShareID returns a name for a host and its file or folder that is the same across restarts.
func ShareID(host identity.Digest, doc string) string {
	sum := sha256.Sum256(append(host[:], doc...))
	return fmt.Sprintf("%x", sum[:16])
}
