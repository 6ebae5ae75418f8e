package host

import (
	"errors"
	"fmt"
	"time"

	"tted/buffer"
	"tted/internal/disk/folderid"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

var (
	errQuit    = errors.New("the host has quit")
	errUpgrade = &wire.Bye{Reason: wire.Refused, Text: "the host shares several files, and this tted is too old for that; upgrade tted"}
)

// applicant is someone whose right to come in has been settled.
type applicant struct {
	name, key string
	shown     string    // This is the credential of the invite that was shown.
	role      wire.Role // NoRole if it comes by its ticket alone
	version   int       // This is the version of the protocol that was agreed.
	local     bool
	resume    *wire.Resume
}

// safeName returns the name that the applicant asks for, as it may be shown.
func (a applicant) safeName() string { return safe.Line(a.name, wire.MaxName) }

// enter lets an applicant in, and serves it until its link ends.
func (h *Host) enter(conn wire.Conn, a applicant) {
	p, back, bye := h.admit(conn, a)
	if bye != nil {
		refuse(conn, bye)
		return
	}
	defer h.links.Done()
	verb := "is back"
	if !back {
		verb, a.resume = "joined", nil
	}
	var r *docConn
	var text *buffer.Buffer
	welcome, parts := wire.Welcome{Site: p.Site}, []func(){p.readLeaving, p.sendBye}
	if a.role != wire.Owner {
		h.project.sharing.admitting()
	}
	if carried := h.project.onLink; carried != nil {
		r = &docConn{connState: p.connState, peer: p, hosted: carried}
		var err error
		welcome, text, err = r.join(a.resume)
		if err != nil { // a newer link has taken its place
			refuse(conn, <-p.parting)
			return
		}
		parts = r.parts()
	} else if !p.Local {
		h.project.sharing.storeMembers(p.member) // The member is stored before it is given its ticket.
	}
	defer h.depart(p, r)
	defer conn.Close()
	if !p.Local {
		welcome.Spot = folderid.Of(h.project.files.Dir()) // With it, a guest on this machine can tell that a folder is the host's.
	}

	h.mu.Lock()
	welcome.Version, welcome.Ticket, welcome.State = a.version, p.Ticket, p.state()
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
	run(conn, append(parts, p.parts()...)...)
}

func refuse(conn wire.Conn, bye *wire.Bye) {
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
		return nil, back, errQuitting
	case a.version < 2 && h.project.onLink == nil:
		return nil, back, errUpgrade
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
	p = newPeer(h, m, conn, a)
	all.arrive(p)
	h.changes.Arrived(h.guestOf(p, a))
	h.links.Add(1)
	return p, back, nil
}

// depart notes that a link has ended, with its own docConn if it had one. The
// document hears first, so that the site's number is not free before it has.
func (h *Host) depart(p *peer, r *docConn) {
	if r != nil {
		r.leave()
	} else if !p.Local {
		defer h.project.sharing.storeMembers(p.member)
	}
	h.mu.Lock()
	if h.people.peers[p.Site] != p {
		h.mu.Unlock()
		return // A newer connection has taken its place.
	}
	verb := "lost the link"
	switch {
	case p.gone:
		verb = "was removed"
	case p.leaving():
		verb = "left"
		h.people.drop(p.member)
	}
	h.people.depart(p)
	h.changes.Departed(p.Site)
	name, quiet := p.Name, p.Role == wire.Owner || h.closing
	h.mu.Unlock()
	if !quiet {
		h.announce(nil, "%s %s", name, verb)
	}
}

const measureEvery = 3 * time.Second

// watchPeople keeps the roster fresh while the file is shared.
func (h *Host) watchPeople() {
	tick := time.NewTicker(measureEvery)
	defer tick.Stop()
	for {
		select {
		case <-tick.C:
		case <-h.ctx.Done():
			return
		}
		h.mu.Lock()
		h.people.expire()
		behind := h.people.measure()
		h.mu.Unlock()
		// They are told in turn, as many rosters at once would delay their keys. A longer
		// roster takes a longer turn, so a crowd's times are refreshed less often.
		turn := max(measureEvery/(wire.MaxPeople+1), time.Duration(len(behind))*time.Millisecond)
		for _, p := range behind {
			select {
			case <-time.After(turn):
			case <-h.ctx.Done():
				return
			}
			h.mu.Lock()
			p.stateChanged()
			h.mu.Unlock()
		}
	}
}
