// Package client owns one site's end of a link: its copy of the text, its undo,
// and the edits that the host has not confirmed. It reconnects by itself, and
// keeps unconfirmed edits on disk.
//
// One goroutine owns a Session. Only the methods that take a context, and
// Flush, Close and Discard, wait for the disk or the network.
package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"tted/net/internal/wire"
)

// Options says how to join. The zero value is usable.
type Options struct {
	Name                string
	Token               string // an invite, if the target has none
	ConfigDir, StateDir string // default: tted's XDG folders

	// These are called during Join, if set.
	OnKnock    func(yourKey, hostKey string) // the host is being asked; these are fingerprints
	OnProgress func(done, total int)         // the text is coming, in bytes
}

// Session is one site: a link, and a document on it.
type Session struct {
	link *link
	doc  *document
}

// Join connects to a host and returns once it has the text. The target is
// host[:port][/TOKEN], or ssh://[user@]machine[:port]/ and one of those. The
// context bounds the joining only.
func Join(ctx context.Context, target string, opts Options) (*Session, error) {
	dial, err := newDialer(target, opts)
	if err != nil {
		return nil, err
	}
	s := newSession(dial, opts, false)
	return s.orNil(s.link.open(ctx, nil))
}

// Attach joins a host in this process, through one of its doors.
func Attach(door wire.Door, opts Options) (*Session, error) {
	s := newSession(func(context.Context, bool) (contact, error) {
		conn, err := door()
		return contact{conn: conn}, err
	}, opts, true)
	return s.orNil(s.link.open(context.Background(), nil))
}

func newSession(dial dialer, opts Options, local bool) *Session {
	l := newLink(dial, opts, local)
	d := newDocument(l)
	l.first = d
	return &Session{l, d}
}

func (s *Session) orNil(err error) (*Session, error) {
	if err != nil {
		s.shutDown()
		return nil, err
	}
	s.doc.changes.Reset = false
	return s, nil
}

// closeTime is how long Close waits for the host to confirm the last edits.
const closeTime = 2 * time.Second

// Close leaves. Edits that are held, or that the host cannot confirm, stay on
// disk as leftovers for the next Join, and the error says so.
func (s *Session) Close() error {
	l, d := s.link, s.doc
	if l.closed() {
		return nil
	}
	if d.pending() && l.online() && !d.holding {
		ctx, cancel := context.WithTimeout(l.ctx, closeTime)
		_ = d.await(ctx, wire.Request{}) // pending tells how it went
		cancel()
	}
	if !d.pending() {
		s.Discard()
		return nil
	}
	d.openSpool()
	s.shutDown()
	if d.spool.err != nil {
		return fmt.Errorf("some edits did not reach the host, and could not be kept: %w", d.spool.err)
	}
	return errors.New("some edits did not reach the host; they are kept, and offered when you next join")
}

// Discard leaves, and drops the edits that the host has not taken.
func (s *Session) Discard() {
	if s.link.closed() {
		return
	}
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
	s.doc.spool.close()
}

// Flush waits until the edits so far would survive this process being killed.
func (s *Session) Flush() { s.doc.spool.wait() }
