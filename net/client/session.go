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
	"sync"
	"time"

	"tted/buffer"
	"tted/internal/home"
	"tted/internal/safe"
	"tted/net/internal/wire"
	"tted/ttf"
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

// Session is one site.
type Session struct {
	opts    Options
	dirs    home.Dirs
	dial    dialer
	local   bool // the host is in this process
	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	inbox   *inbox
	resume  chan wire.Resume // tells the link goroutine to reconnect
	spool   *spool

	// The rest is the owner's.
	*replica
	text    *buffer.Buffer
	history *buffer.History
	behind  []ttf.Op // taken from the host, but not yet applied to text
	changes Changes  // for the next Poll
	state   wire.State
	fence   fence
	carets  carets
	clashes clashes

	link    *link // nil while offline
	trouble error // why it is
	ended   bool  // and will stay so
	lost    error // why unconfirmed edits were moved to a rescue file
	holding bool
	careful bool   // see AskAboutClashes
	unsent  [2]int // how many edits are in flight, and waiting
	asks    []*ask
	lastAsk uint64
	check   *check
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
	return s.orNil(s.open(ctx, nil))
}

// Attach joins a host in this process, through one of its doors.
func Attach(door wire.Door, opts Options) (*Session, error) {
	s := newSession(func(context.Context, bool) (contact, error) {
		conn, err := door()
		return contact{conn: conn}, err
	}, opts, true)
	return s.orNil(s.open(context.Background(), nil))
}

func newSession(dial dialer, opts Options, local bool) *Session {
	s := &Session{
		opts: opts, dirs: home.Dirs{ConfigDir: opts.ConfigDir, StateDir: opts.StateDir}, dial: dial, local: local,
		inbox: newInbox(), resume: make(chan wire.Resume, 1),
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.spool = newSpool(s.alert)
	return s
}

func (s *Session) open(ctx context.Context, resume *wire.Resume) error {
	l, err := s.connect(ctx, resume, true)
	if err == nil {
		s.linked(l)
		s.workers.Go(func() { s.stayLinked(l) })
	}
	return err
}

func (s *Session) orNil(err error) (*Session, error) {
	if err != nil {
		s.shutDown()
		return nil, err
	}
	s.changes.Reset = false
	return s, nil
}

// closeTime is how long Close waits for the host to confirm the last edits.
const closeTime = 2 * time.Second

// Close leaves. Edits that are held, or that the host cannot confirm, stay on
// disk as leftovers for the next Join, and the error says so.
func (s *Session) Close() error {
	if s.closed() {
		return nil
	}
	if s.pending() && s.link != nil && !s.holding {
		ctx, cancel := context.WithTimeout(s.ctx, closeTime)
		_ = s.await(ctx, wire.Request{}) // pending tells how it went
		cancel()
	}
	if !s.pending() {
		s.Discard()
		return nil
	}
	s.openSpool()
	s.shutDown()
	if s.spool.err != nil {
		return fmt.Errorf("some edits did not reach the host, and could not be kept: %w", s.spool.err)
	}
	return errors.New("some edits did not reach the host; they are kept, and offered when you next join")
}

// Discard leaves, and drops the edits that the host has not taken.
func (s *Session) Discard() {
	if s.closed() {
		return
	}
	s.spool.remove()
	if l := s.link; l != nil {
		s.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
		s.Flush()
		wire.Linger(l.conn)
	}
	s.shutDown()
}

func (s *Session) shutDown() {
	s.stop()
	s.spool.close()
	s.workers.Wait()
	s.link, s.ended, s.trouble = nil, true, errClosed
}

func (s *Session) closed() bool { return s.ctx.Err() != nil }

var errClosed = errors.New("the session is closed")

// Flush waits until the edits so far would survive this process being killed.
func (s *Session) Flush() { s.spool.wait() }

// alert queues news that must not pass unseen. Any goroutine may call it.
func (s *Session) alert(format string, args ...any) {
	notice := Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	s.inbox.do(func() { s.notice(notice) })
}
