package host

import (
	"sync"
	"time"

	"tted/internal/wake"
	"tted/net/internal/document"
	"tted/net/internal/wire"
)

const (
	maxNotices = 32 // This many may wait on one connection. Past it, the oldest is dropped.
	byeTime    = 2 * time.Second

	// roundsPerState spaces out a crowd's states, in gaps between its rounds of keys.
	// That makes a second and a half for a full house, and no time for a few people.
	roundsPerState = 20
)

// connState is a link, or a document's channel: what waits for its control stream, and
// how it ends. State is sent only as it last was, so a stalled connection costs little.
type connState struct {
	host    *Host
	conn    wire.Conn
	due     chan struct{}  // It is raised when something waits to be sent.
	parting chan *wire.Bye // It delivers bye, once.
	parted  chan struct{}  // It is closed when a docConn has sent bye.

	// Under Host.mu.
	bye       *wire.Bye // Once it is set, nothing more is taken from the connection.
	stateDue  bool
	stateSent time.Time
	held      *time.Timer // It raises due for a state that had to wait.
	notices   []wire.Notice
}

func newConnState(h *Host, conn wire.Conn) *connState {
	return &connState{host: h, conn: conn, due: make(chan struct{}, 1), parting: make(chan *wire.Bye, 1), parted: make(chan struct{})}
}

func (l *connState) stateChanged() {
	if !l.stateDue {
		l.stateDue = true
		wake.Raise(l.due)
	}
}

func (l *connState) tell(notice wire.Notice) {
	l.notices = append(l.notices[max(len(l.notices)+1-maxNotices, 0):], notice)
	wake.Raise(l.due)
}

func (l *connState) leaving() bool { return l.bye != nil && l.bye.Reason == wire.Leaving }

// dismiss ends the connection, once it has been sent what is due or has had its time.
func (l *connState) dismiss(reason wire.Reason, text string) {
	if l.bye != nil {
		return
	}
	l.bye = &wire.Bye{Reason: reason, Text: text}
	l.parting <- l.bye
	l.host.workers.Go(func() {
		select {
		case <-l.conn.Done():
		case <-time.After(byeTime):
			l.conn.Close()
		}
	})
}

// end is dismiss for a caller that does not hold Host.mu.
func (l *connState) end(reason wire.Reason, text string) {
	l.host.mu.Lock()
	defer l.host.mu.Unlock()
	l.dismiss(reason, text)
}

// sendControl runs until the connection fails. It calls state under Host.mu.
func (l *connState) sendControl(to *peer, state func() wire.State) {
	var people wire.PeopleSent
	for wait(l.conn, l.due) {
		messages := l.takeControl(state)
		if len(messages) > 0 && messages[0].State != nil && to.version >= 3 && !to.Local {
			people.Shorten(messages[0].State)
		}
		if l.conn.Send(wire.Control, messages...) != nil {
			return
		}
	}
}

// takeControl returns the state if it is due, and then the notices. In a crowd, a state
// that comes soon after the last waits, unless a notice needs it. It takes Host.mu.
func (l *connState) takeControl(state func() wire.State) (messages []wire.Message) {
	l.host.mu.Lock()
	defer l.host.mu.Unlock()
	if l.stateDue {
		early := roundsPerState*document.Gap(len(l.host.people.peers)) - time.Since(l.stateSent)
		if early > 0 && len(l.notices) == 0 {
			l.holdState(early)
			return nil
		}
		messages = append(messages, wire.Message{State: new(state())})
		l.stateSent = time.Now()
	}
	for _, notice := range l.notices {
		messages = append(messages, wire.Message{Notice: &notice})
	}
	l.stateDue, l.notices = false, nil
	return messages
}

// holdState wakes the sender again after a time.
func (l *connState) holdState(d time.Duration) {
	if l.held == nil {
		l.held = time.AfterFunc(d, func() { wake.Raise(l.due) })
	} else {
		l.held.Reset(d)
	}
}

// run runs the loops that serve conn. The first to end ends it, and so the others.
func run(conn wire.Conn, parts ...func()) {
	var all sync.WaitGroup
	for _, part := range parts {
		all.Go(func() {
			defer conn.Close()
			part()
		})
	}
	all.Wait()
}

func read(conn wire.Conn, stream wire.Stream, take func(wire.Message)) {
	for {
		m, err := conn.Recv(stream)
		if err != nil {
			return
		}
		take(m)
	}
}

// wait returns false if the link ends before something is due.
func wait(conn wire.Conn, due <-chan struct{}) bool {
	select {
	case <-due:
		return true
	case <-conn.Done():
		return false
	}
}
