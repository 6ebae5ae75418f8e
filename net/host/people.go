package host

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/safe"
	"tted/net/internal/wire"
	"tted/ttf"
)

const numColors = 8

// applicant is someone whose right to come in has been settled.
type applicant struct {
	name, key string
	shown     string    // see credential
	role      wire.Role // NoRole if it comes by its ticket alone
	version   int       // of the protocol, as agreed
	local     bool
	resume    *wire.Resume
}

// returning finds the member that a ticket belongs to.
func (h *Host) returning(r *wire.Resume, key string) *member {
	for _, m := range h.members {
		if r != nil && subtle.ConstantTimeCompare([]byte(m.Ticket), []byte(r.Ticket)) == 1 && m.Key == key {
			return m
		}
	}
	return nil
}

// enter seats an applicant and serves it until its link ends.
func (h *Host) enter(conn wire.Conn, a applicant) {
	h.mu.Lock()
	m := h.returning(a.resume, a.key)
	var bye *wire.Bye
	switch {
	case h.closing:
		bye = &wire.Bye{Text: "the host is quitting"}
	case m == nil && a.role == wire.NoRole:
		bye = errRemoved
	case len(h.peers) >= wire.MaxPeople && (m == nil || h.peers[m.Site] == nil):
		bye = &wire.Bye{Text: fmt.Sprintf("the file is full, at %d people; try again when someone has left", wire.MaxPeople)}
	}
	if bye != nil {
		h.mu.Unlock()
		turnAway(conn, bye)
		return
	}
	p, welcome, doc := h.seat(conn, m, a)
	h.links.Add(1)
	h.mu.Unlock()
	h.serve(p, welcome, doc)
}

func turnAway(conn wire.Conn, bye *wire.Bye) {
	_ = conn.Send(wire.Control, wire.Message{Bye: bye})
	wire.Linger(conn)
}

func (h *Host) seat(conn wire.Conn, m *member, a applicant) (*peer, wire.Welcome, *buffer.Buffer) {
	seq, verb := h.order.Seq(), "is back"
	w := wire.Welcome{Version: a.version, Doc: h.claim.id, Run: h.run(), Seq: seq, Size: h.text.Size()}
	if m == nil {
		m, verb = h.newMember(a), "joined"
	} else if common, ok := h.common(a.resume); ok {
		r, taken := a.resume, h.order.Counter(m.Site)
		w.Common = &common
		w.Resumed = !r.Fresh && common == r.Seq && r.Seq >= h.order.Oldest() && r.Confirmed <= taken && taken <= r.Counter
	}
	if !m.Local {
		h.grant(m, a)
	}
	var doc *buffer.Buffer
	if w.Resumed {
		w.Seq = a.resume.Seq
	} else {
		doc = h.text.Snapshot()
	}
	if old := h.peers[m.Site]; old != nil {
		h.dismiss(old, wire.Refused, "this session went on elsewhere")
		delete(h.peers, m.Site)
	}
	m.Seen, m.Left, m.Name = w.Seq, 0, h.uniqueName(m.Name)
	p := &peer{
		member: m, conn: conn, caret: wire.Caret{Site: m.Site, Seq: seq}, rtt: conn.RTT(), sent: w.Seq, checked: w.Seq,
		editsDue: newSignal(), talkDue: newSignal(), caretsDue: map[ttf.Site]bool{},
	}
	for site := range h.peers {
		p.caretsDue[site] = true
	}
	if m.Role == wire.Owner {
		p.notices, h.news = h.news, nil
	} else {
		h.announce("%s %s", m.Name, verb)
	}
	h.peers[m.Site] = p
	if !m.Local {
		w.Doc = h.access.Doc
		if h.journal.w == nil && h.journal.failure == nil {
			h.startRewrite(false) // so that it can resume after a restart
		}
	}
	h.record(kindMember, *m)
	h.stateChanged()
	p.editsDue.raise()
	w.Site, w.Ticket, w.Counter, w.State = m.Site, m.Ticket, h.order.Counter(m.Site), h.stateFor(p)
	return p, w, doc
}

// grant settles the role of a member that is being seated. A session from before
// its person was made a viewer stays a viewer's, whichever invite it shows.
func (h *Host) grant(m *member, a applicant) {
	if a.role != wire.NoRole {
		m.Role = min(m.Role, a.role)
	}
	if a.resume != nil {
		m.Role = min(m.Role, h.access.limit(m.Key, m.Granted))
	}
	m.Granted, m.Shown = h.access.Orders, a.shown
}

func (h *Host) newMember(a applicant) *member {
	m := &member{Site: h.nextSite, Ticket: rand.Text(), Key: a.key, Role: a.role, Local: a.local}
	if a.role == wire.Owner && h.members[ownerSite] == nil {
		m.Site = ownerSite
	} else {
		h.nextSite++
	}
	m.Name = cmp.Or(safe.Line(a.name, wire.MaxName), fmt.Sprint("guest", m.Site))
	// The name picks the colour, so that it is the same next time, unless it is taken.
	var uses [numColors]int
	for _, p := range h.peers {
		uses[p.Color%numColors]++
	}
	m.Color = uint8(crc32.ChecksumIEEE([]byte(m.Name)) % numColors)
	for least := slices.Min(uses[:]); uses[m.Color] > least; {
		m.Color = (m.Color + 1) % numColors
	}
	h.expire()
	h.members[m.Site] = m
	return m
}

func (h *Host) uniqueName(name string) string {
	taken := map[string]bool{}
	for _, p := range h.peers {
		taken[p.Name] = true
	}
	unique := name
	for n := 2; taken[unique]; n++ {
		unique = fmt.Sprintf("%s-%d", safe.Line(name, wire.MaxName-4), n)
	}
	return unique
}

// depart notes that a link has ended.
func (h *Host) depart(p *peer) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.peers[p.Site] != p {
		return // it has a newer one
	}
	delete(h.peers, p.Site)
	p.Left = time.Now().Unix()
	verb := "lost the link"
	switch {
	case h.members[p.Site] == nil:
		verb = "was removed"
	case p.bye != nil && p.bye.Reason == wire.Leaving:
		verb = "left"
		h.drop(p.member)
	default:
		h.record(kindMember, *p.member)
	}
	if p.Role != wire.Owner && !h.closing {
		h.announce("%s %s", p.Name, verb)
	}
	h.trimLog()
	h.stateChanged()
	h.disk.wake.raise()
}

// drop forgets a member for good, but for its mark on the lines it wrote.
func (h *Host) drop(m *member) {
	if h.order.Counter(m.Site) > 0 {
		h.authors = append(h.authors[max(len(h.authors)+1-wire.MaxPeople, 0):], m.person())
	}
	h.forget(m.Site)
	h.record(kindGone, m.Site)
}

func (h *Host) listPeople() []wire.Person {
	people, away := slices.Clone(h.authors), h.away()
	for _, m := range h.members {
		person := m.person()
		if p := h.peers[m.Site]; p != nil {
			person.Role, person.RTT = m.Role, p.rtt
		} else if away[m.Site] != wire.NoRole {
			person.Away = away[m.Site]
		} else if h.order.Counter(m.Site) == 0 || len(people) >= 2*wire.MaxPeople {
			continue
		}
		people = append(people, person)
	}
	slices.SortFunc(people, func(a, b wire.Person) int { return cmp.Compare(a.Site, b.Site) })
	return people
}

// away returns the role of each person who may come back, under their latest
// site. Someone who is here on another link is not away.
func (h *Host) away() map[ttf.Site]wire.Role {
	if h.access == nil {
		return nil
	}
	roles, listed := map[ttf.Site]wire.Role{}, map[string]bool{}
	for _, p := range h.peers {
		listed[p.Key] = true
	}
	for _, site := range slices.Backward(slices.Sorted(maps.Keys(h.members))) {
		m := h.members[site]
		if role := h.access.awaits(m); role != wire.NoRole && h.peers[site] == nil && (!listed[m.Key] || !h.access.isGuest(m.Key)) {
			roles[site], listed[m.Key] = role, true
		}
		if len(roles) == wire.MaxPeople {
			break // the roster must fit in a message
		}
	}
	return roles
}

// shareRTTs tells everyone of round-trip times that have changed enough to show.
func (h *Host) shareRTTs() {
	tick := time.NewTicker(3 * time.Second)
	defer tick.Stop()
	for {
		select {
		case <-tick.C:
		case <-h.ctx.Done():
			return
		}
		h.mu.Lock()
		changed := false
		for _, p := range h.peers {
			if now := p.conn.RTT(); (now-p.rtt).Abs() > max(p.rtt/4, 10*time.Millisecond) || p.rtt == 0 && now > 0 {
				p.rtt, changed = now, true
			}
		}
		if changed {
			h.stateChanged()
		}
		h.mu.Unlock()
	}
}
