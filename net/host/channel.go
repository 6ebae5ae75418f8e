package host

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"tted/net/internal/wire"
)

// What one link may have at once. Together they stay below wire.MaxChannels.
const (
	maxLinkDocuments = 240
	maxLinkQueries   = 4 // of each kind

	askTime  = 10 * time.Second // for a channel to say what it is for
	slotTime = time.Second      // for one that has just ended to make room
)

// quota counts things of one kind, up to its capacity.
type quota chan struct{}

// take waits a moment for room, and reports whether there was some.
func (q quota) take(ctx context.Context) bool {
	select {
	case q <- struct{}{}:
		return true
	case <-ctx.Done():
	case <-time.After(slotTime):
	}
	return false
}

func (q quota) give() { <-q }

// channels is what a link has open.
type channels struct{ all, documents, lists, searches, saves, consoles quota }

func newChannels() channels {
	return channels{
		all: make(quota, wire.MaxChannels), documents: make(quota, maxLinkDocuments), consoles: make(quota, 1),
		lists: make(quota, maxLinkQueries), searches: make(quota, maxLinkQueries), saves: make(quota, maxLinkQueries),
	}
}

// channel is one whose Ask is being served.
type channel struct {
	peer *peer
	conn wire.Conn
	ctx  context.Context // ends with it, or when its peer is dismissed
	name string          // the peer's, and its role, as they were at the Ask
	role wire.Role
}

// service is how one kind of Ask is answered. An error from serve, which must come
// before it has sent anything, goes to the guest as a Bye.
type service struct {
	serve func(*channel) error
	quota quota
	full  string // the refusal past the quota
}

var (
	errOneFile = errors.New("the host shares one file only; ask them to share its folder")
	errUnknown = errors.New("the host does not know that request; it may need to upgrade tted")
)

// serviceFor is the one place that knows every kind of Ask.
func (p *peer) serviceFor(ask *wire.Ask) (s service, err error) {
	project, open := p.host.project, &p.channels
	switch {
	case ask == nil:
		return s, errUnknown
	case ask.Console:
		return service{p.host.serveConsole, open.consoles, "this link has the terminal open already"}, nil
	case ask.Doc != nil:
		full := fmt.Sprintf("you have %d files open, which is the limit; close some", maxLinkDocuments)
		s = service{func(c *channel) error { return project.serveDoc(c, *ask.Doc) }, open.documents, full}
	case ask.List:
		s = service{project.serveList, open.lists, "this link has too many lists of files; end one"}
	case ask.Files:
		s = service{project.serveFiles, open.lists, "this link has too many lists of files; end one"}
	case ask.Search != nil:
		s = service{func(c *channel) error { return project.serveSearch(c, *ask.Search) }, open.searches, "you have too many searches running; stop one"}
	case ask.SaveAll:
		s = service{project.serveSaveAll, open.saves, "too many saves are waiting; try again"}
	default:
		return s, errUnknown
	}
	if project == nil {
		return s, errOneFile
	}
	return s, nil
}

// acceptChannels serves a link's channels until it fails, and waits for them.
func (p *peer) acceptChannels(trunk wire.Trunk) {
	var served sync.WaitGroup
	defer served.Wait()
	defer p.cancel()
	defer trunk.Close()
	for {
		conn, err := trunk.AcceptChannel()
		if err != nil {
			return
		}
		select {
		case p.channels.all <- struct{}{}:
			served.Go(func() {
				defer p.channels.all.give()
				p.serveChannel(conn)
			})
		default:
			receiveAsk(conn)
			turnAway(conn, &wire.Bye{Reason: wire.Refused, Text: fmt.Sprintf("this link has %d channels, which is the limit; close some files", wire.MaxChannels)})
		}
	}
}

func receiveAsk(conn wire.Conn) *wire.Ask {
	defer time.AfterFunc(askTime, conn.Close).Stop()
	m, _ := conn.Recv(wire.Control) // after a failure, so does the refusal fail
	return m.Ask
}

func (p *peer) serveChannel(conn wire.Conn) {
	defer conn.Close()
	err := p.answer(conn, receiveAsk(conn))
	if err == nil {
		return
	}
	bye, told := errors.AsType[*wire.Bye](err)
	if !told {
		bye = &wire.Bye{Reason: wire.Refused, Text: err.Error()}
	}
	turnAway(conn, bye)
}

var errEnding = &wire.Bye{Text: "the link is ending"}

func (p *peer) answer(conn wire.Conn, ask *wire.Ask) error {
	s, err := p.serviceFor(ask)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(p.ctx)
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer cancel()
	watcher.Go(func() {
		wait(conn, ctx.Done())
		cancel()
	})
	room := s.quota.take(ctx)
	if room {
		defer s.quota.give()
	}
	c := &channel{peer: p, conn: conn, ctx: ctx}
	c.name, c.role = p.standing()
	switch {
	case c.role == wire.NoRole:
		return errEnding
	case !room:
		return errors.New(s.full)
	}
	return s.serve(c)
}

// send answers on the edits stream, unless the peer has been dismissed.
func (c *channel) send(m wire.Message) bool {
	_, role := c.peer.standing()
	return role != wire.NoRole && c.conn.Send(wire.Edits, m) == nil
}

// finish sends the last answer, and lets the guest read it.
func (c *channel) finish(m wire.Message) {
	if c.send(m) {
		select {
		case <-c.ctx.Done():
		case <-time.After(askTime):
		}
	}
}
