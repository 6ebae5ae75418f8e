package host

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"tted/net/internal/wire"
)

var errQuit = errors.New("the host has quit")

// applicant is someone whose right to come in has been settled.
type applicant struct {
	name, key string
	shown     string    // see credential
	role      wire.Role // NoRole if it comes by its ticket alone
	version   int       // of the protocol, as agreed
	local     bool
	room      *room
	resume    *wire.Resume
}

// enter lets an applicant in, and serves it until its link ends.
func (h *Host) enter(conn wire.Conn, a applicant) {
	p, back, bye := h.admit(conn, a)
	if bye != nil {
		turnAway(conn, bye)
		return
	}
	defer h.links.Done()
	verb := "is back"
	if !back {
		verb, a.resume = "joined", nil
	}
	seat, welcome, text := a.room.join(p, a.resume)
	if seat == nil {
		turnAway(conn, <-p.parting)
		return
	}
	r := &route{peer: p, room: a.room, seat: seat, conn: conn}
	defer h.depart(r)
	defer conn.Close()

	h.mu.Lock()
	welcome.Version, welcome.Ticket, welcome.State = a.version, p.Ticket, p.state(a.room)
	welcome.Doc = welcome.State.Doc
	if !p.Local {
		welcome.Doc = h.access.Doc
	}
	name, role := p.Name, p.Role
	h.mu.Unlock()
	if role != wire.Owner {
		h.announce(p, "%s %s", name, verb)
	}
	if conn.Send(wire.Control, wire.Message{Welcome: &welcome}) != nil || text != nil && conn.SendDoc(text) != nil {
		return
	}
	var parts sync.WaitGroup
	for _, part := range slices.Concat(p.parts(), r.parts()) {
		parts.Go(func() {
			defer conn.Close() // which ends the others
			part()
		})
	}
	parts.Wait()
}

func turnAway(conn wire.Conn, bye *wire.Bye) {
	_ = conn.Send(wire.Control, wire.Message{Bye: bye})
	wire.Linger(conn)
}

// admit puts an applicant among those who are here, and counts its link.
func (h *Host) admit(conn wire.Conn, a applicant) (p *peer, back bool, bye *wire.Bye) {
	h.mu.Lock()
	defer h.mu.Unlock()
	all := &h.people
	m := all.returning(a.resume, a.key)
	back = m != nil
	switch {
	case h.closing:
		return nil, back, &wire.Bye{Text: "the host is quitting"}
	case !back && a.role == wire.NoRole:
		return nil, back, errRemoved
	case len(all.peers) >= wire.MaxPeople && (!back || all.peers[m.Site] == nil):
		return nil, back, &wire.Bye{Text: fmt.Sprintf("the file is full, at %d people; try again when someone has left", wire.MaxPeople)}
	case !back:
		m = all.newMember(a)
	}
	if !m.Local {
		h.access.grant(m, a)
	}
	p = &peer{member: m, host: h, conn: conn, version: a.version, room: a.room, due: make(chan struct{}, 1), parting: make(chan *wire.Bye, 1), rtt: conn.RTT()}
	all.arrive(p)
	h.links.Add(1)
	return p, back, nil
}

// depart notes that a link has ended. The document hears first, so that the
// site's number is not free before it has.
func (h *Host) depart(r *route) {
	p := r.peer
	h.mu.Lock()
	leaving := p.bye != nil && p.bye.Reason == wire.Leaving
	forGood := leaving || p.gone
	h.mu.Unlock()
	r.seat.Leave(forGood)

	h.mu.Lock()
	if h.people.peers[p.Site] != p {
		h.mu.Unlock()
		return // it has a newer one
	}
	verb := "lost the link"
	switch {
	case p.gone:
		verb = "was removed"
	case leaving:
		verb = "left"
		h.people.drop(p.member)
	}
	h.people.depart(p)
	name, quiet := p.Name, p.Role == wire.Owner || h.closing
	h.mu.Unlock()
	if !quiet {
		h.announce(nil, "%s %s", name, verb)
	}
}

// watchPeople keeps the roster fresh while the file is shared.
func (h *Host) watchPeople() {
	tick := time.NewTicker(3 * time.Second)
	defer tick.Stop()
	for {
		select {
		case <-tick.C:
		case <-h.ctx.Done():
			return
		}
		h.mu.Lock()
		h.people.expire()
		h.people.measure()
		h.mu.Unlock()
	}
}
