// Package client owns one site's end of a link: its copy of the text, its undo,
// and the edits that the host has not confirmed. It reconnects by itself, and
// keeps unconfirmed edits on disk.
//
// Join gives the Session of a one-file host. Connect gives a Link, which also
// opens the files of a folder.
//
// One goroutine owns a Session. Only the methods that take a context, and
// Flush, Close and Discard, wait for the disk or the network.
package client

import (
	"context"
	"errors"
	"time"

	"tted/net/internal/wire"
)

// Options says how to join. The zero value is usable.
type Options struct {
	Name                string
	Token               string // an invite, if the target has none
	ConfigDir, StateDir string // default: tted's XDG folders
	NoPrompt            bool   // ssh may ask nothing on the terminal, as another program has that

	// These are called during Join, Connect and Open, if set.
	OnKnock    func(yourKey, hostKey string) // the host is being asked; these are fingerprints
	OnProgress func(done, total int)         // the text is coming, in bytes
}

// Session is one site: a link, and a document on it.
type Session struct {
	link   *link
	doc    *document
	files  *files // in a folder
	closed bool   // there, by Close, so that a later Discard drops nothing
}

// Join connects to a one-file host and returns once it has the text. The target is
// host[:port][/TOKEN], or ssh://[user@]machine[:port]/ and one of those. The
// context bounds the joining only.
func Join(ctx context.Context, target string, opts Options) (*Session, error) {
	return onlyOf(Connect(ctx, target, opts))
}

// Attach joins a host in this process, through one of its doors.
func Attach(door wire.Door, opts Options) (*Session, error) { return onlyOf(ConnectDoor(door, opts)) }

func onlyOf(k *Link, err error) (*Session, error) {
	if err != nil {
		return nil, err
	}
	if k.only == nil {
		k.Discard()
		return nil, errors.New("the host shares a folder, and this program joins single files; use one that opens folders, or ask the host to share one file")
	}
	return k.only, nil
}

// closeTime is how long Close waits for the host to confirm the last edits, and to
// put them on its disk.
const closeTime = 2 * time.Second

// Close leaves. Edits that are held, or that the host cannot confirm or cannot write
// to its disk, stay on disk as leftovers for the next Join, and the error says so.
// In a folder it is Link.Release, as Discard is, and the link stays.
func (s *Session) Close() error {
	l, d := s.link, s.doc
	if s.files != nil {
		s.files.release(s, Drop{})
		s.closed = true
		return nil
	}
	if l.closed() {
		return l.discarded
	}
	ctx, cancel := context.WithTimeout(l.ctx, closeTime)
	defer cancel()
	if d.pending() && l.online() && !d.holding {
		_ = d.await(ctx, wire.Request{}) // pending tells how it went
	}
	if d.unstored() {
		d.awaitStored(ctx)
	}
	if !d.keepOnLeaving() {
		s.leave()
		return nil
	}
	s.shutDown()
	return d.keptError()
}

// Discard leaves, and drops the edits that the host has not taken. If the host is
// there and cannot write to its disk, those that it has taken stay as leftovers,
// and a later Close says so.
func (s *Session) Discard() {
	if s.files != nil {
		s.files.release(s, Drop{Edits: !s.closed})
		return
	}
	switch {
	case s.link.closed():
	case s.doc.dropUnsent():
		s.link.discarded = s.Close()
	default:
		s.leave()
	}
}

// leave tells a one-file host that this site will not be back.
func (s *Session) leave() {
	s.doc.spool.remove()
	if c := s.link.conn; c != nil {
		s.doc.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
		s.Flush()
		wire.Linger(c.conn)
	}
	s.shutDown()
}

func (s *Session) shutDown() {
	s.link.close()
	<-s.doc.spool.end()
}

// Flush waits until the edits so far would survive this process being killed.
func (s *Session) Flush() { s.doc.spool.wait() }
