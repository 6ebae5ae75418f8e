package host

import (
	"cmp"
	"context"
	"slices"
	"time"

	"tted/net/internal/wire"
)

// peer is a member's link.
type peer struct {
	*member
	*connState
	version   int       // This is the version of the protocol that was agreed.
	askedName string    // This is the name that the link asked for, if any.
	invitedAs wire.Role // This is the role of the invite that the link came with.
	since     time.Time
	channels  channels
	ctx       context.Context // It ends when the peer is dismissed.
	cancel    context.CancelFunc

	// Under Host.mu, as member is.
	rtt   time.Duration // This is the round-trip time as others were last told it.
	rev   uint64        // It numbers the last state that was sent, on the link or on a channel.
	move  uint64        // This is the highest Move of its commands.
	conns []*docConn
	in    *hostedDoc // In a folder, this is the file that the peer is in.
}

func newPeer(h *Host, m *member, conn wire.Conn, a applicant) *peer {
	p := &peer{member: m, connState: newConnState(h, conn), version: a.version, askedName: a.safeName(), invitedAs: a.role, since: time.Now(), rtt: conn.RTT(), channels: newChannels(h.services)}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	return p
}

// dismiss ends the link and all its channels. Only the link says whether to come back.
func (p *peer) dismiss(reason wire.Reason, text string) {
	p.connState.dismiss(reason, text)
	for _, r := range p.conns {
		r.dismiss(wire.Later, text)
	}
	p.cancel()
}

// standing returns who sent a message, with NoRole if it is not to be taken. It
// takes Host.mu.
func (p *peer) standing() (name string, role wire.Role) { return p.standingOn(p.connState, false) }

func (p *peer) standingOn(l *connState, edit bool) (name string, role wire.Role) {
	p.host.mu.Lock()
	defer p.host.mu.Unlock()
	if p.bye != nil || l.bye != nil || p.gone {
		return p.Name, wire.NoRole
	}
	p.wrote = p.wrote || edit && p.Role >= wire.Editor
	return p.Name, p.Role
}

// lockedOut returns why the peer may not change a file whatever its role, if it
// may not. It takes Host.mu.
func (p *peer) lockedOut(r *hostedDoc) string {
	p.host.mu.Lock()
	defer p.host.mu.Unlock()
	return r.lockFor(p.Role)
}

// enter notes which file of a folder the peer is in, if any, unless a later
// move has come first. It takes Host.mu.
func (p *peer) enter(r *hostedDoc, move uint64) {
	h := p.host
	h.mu.Lock()
	defer h.mu.Unlock()
	if move < p.move {
		return
	}
	p.move = move
	if (r == nil || r != h.project.onLink) && p.in != r {
		p.in = r
		h.people.changed()
	}
}

// file is the path that the peer is in, as anyone may know it.
func (p *peer) file() string {
	if p.in == nil || p.in.hidden {
		return ""
	}
	return p.in.path
}

// numbered starts the peer's next state, about a document or none.
func (p *peer) numbered(r *hostedDoc) (s wire.State) {
	if r != nil {
		status := r.doc.Status()
		s = status.State()
		if p.Local {
			s.Doc = status.Place.ID()
		}
	}
	p.rev++
	s.Rev = p.rev
	return s
}

// state returns the next state for the link's own control stream.
func (p *peer) state() wire.State {
	h, carried := p.host, p.host.project.onLink
	s := p.numbered(carried)
	s.People = h.people.roster(h.access)
	if carried == nil {
		s.Folder = h.project.state(p.Role)
		if p.Local {
			s.Doc = h.project.id
		}
	} else if carried.rules {
		s.People, s.Warning = asViewers(s.People), cmp.Or(s.Warning, carried.lockFor(p.Role))
	}
	if p.Role == wire.Owner && h.access != nil {
		s.EditToken, s.ViewToken = h.access.tokens()
		for _, k := range h.knocks {
			s.Knocks = append(s.Knocks, k.Knock)
		}
	}
	return s
}

// parts returns the loops that every link has. Each runs until the link fails.
func (p *peer) parts() []func() {
	parts := []func(){
		func() {
			read(p.conn, wire.Control, func(m wire.Message) { p.host.onCommand(p, p.host.project.onLink, m.Command) })
		},
		func() { p.sendControl(p, p.state) },
	}
	if mux, ok := p.conn.(wire.Multiplexer); ok && p.version >= 2 {
		parts = append(parts, func() { p.acceptChannels(mux) })
	}
	return parts
}

// readLeaving reads the edits stream of a link that carries no document.
func (p *peer) readLeaving() {
	read(p.conn, wire.Edits, func(m wire.Message) {
		if m.Bye != nil {
			p.host.mu.Lock()
			defer p.host.mu.Unlock()
			p.dismiss(wire.Leaving, "")
		}
	})
}

// sendBye writes that stream. Its channels are first sent what is due to them.
func (p *peer) sendBye() {
	var bye *wire.Bye
	select {
	case bye = <-p.parting:
	case <-p.conn.Done():
		return
	}
	p.host.mu.Lock()
	conns := slices.Clone(p.conns)
	p.host.mu.Unlock()
	patience, cancel := context.WithTimeout(context.Background(), byeTime/2)
	defer cancel()
	for _, r := range conns {
		select {
		case <-r.parted:
		case <-r.conn.Done():
		case <-patience.Done():
		}
	}
	if p.conn.Send(wire.Edits, wire.Message{Bye: bye}) == nil {
		wire.Linger(p.conn)
	}
}
