package host

import (
	"time"

	"tted/net/internal/wire"
)

const (
	maxNotices = 32 // waiting for one peer; past it, the oldest is dropped
	byeTime    = 2 * time.Second
)

// peer is a member's link, and what waits for its control stream. State is sent
// only as it last was, so a stalled peer costs little.
type peer struct {
	*member
	host    *Host
	conn    wire.Conn
	version int // of the protocol, as agreed
	room    *room
	due     chan struct{}  // something waits; wakes count as one
	parting chan *wire.Bye // delivers bye, once

	// Under Host.mu, as member is.
	rtt      time.Duration // as others were last told
	bye      *wire.Bye     // once set, nothing more is taken from it
	rev      uint64        // of the last state
	stateDue bool
	notices  []wire.Notice
}

func (p *peer) wake() {
	select {
	case p.due <- struct{}{}:
	default:
	}
}

func (p *peer) stateChanged() {
	p.stateDue = true
	p.wake()
}

func (p *peer) tell(notice wire.Notice) {
	p.notices = append(p.notices[max(len(p.notices)+1-maxNotices, 0):], notice)
	p.wake()
}

// dismiss ends a link, once the peer has been sent what is due or has had its time.
func (p *peer) dismiss(reason wire.Reason, text string) {
	if p.bye != nil {
		return
	}
	p.bye = &wire.Bye{Reason: reason, Text: text}
	p.parting <- p.bye
	p.host.workers.Go(func() {
		select {
		case <-p.conn.Done():
		case <-time.After(byeTime):
			p.conn.Close()
		}
	})
}

// standing returns who sent a message, with NoRole if it is not to be taken. It
// takes Host.mu.
func (p *peer) standing(edit bool) (name string, role wire.Role) {
	p.host.mu.Lock()
	defer p.host.mu.Unlock()
	if p.bye != nil || p.gone {
		return p.Name, wire.NoRole
	}
	p.wrote = p.wrote || edit && p.Role >= wire.Editor
	return p.Name, p.Role
}

// state returns the next state for the peer to have, about a room.
func (p *peer) state(r *room) wire.State {
	h, status := p.host, r.doc.Status()
	p.rev++
	s := status.State()
	s.Rev, s.People = p.rev, h.people.roster(h.access)
	if p.Local {
		s.Doc = status.Place.ID()
	}
	if p.Role == wire.Owner && h.access != nil {
		s.EditToken, s.ViewToken = h.access.tokens()
		for _, k := range h.knocks {
			s.Knocks = append(s.Knocks, k.Knock)
		}
	}
	return s
}

// parts returns the control stream's loops. Each runs until the link fails.
func (p *peer) parts() []func() {
	return []func(){
		func() { read(p.conn, wire.Control, func(m wire.Message) { p.host.onCommand(p, m.Command) }) },
		p.sendControl,
	}
}

func (p *peer) sendControl() {
	for wait(p.conn, p.due) {
		var messages []wire.Message
		p.host.mu.Lock()
		if p.stateDue {
			messages = append(messages, wire.Message{State: new(p.state(p.room))})
		}
		for _, notice := range p.notices {
			messages = append(messages, wire.Message{Notice: &notice})
		}
		p.stateDue, p.notices = false, nil
		p.host.mu.Unlock()
		if p.conn.Send(wire.Control, messages...) != nil {
			return
		}
	}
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
