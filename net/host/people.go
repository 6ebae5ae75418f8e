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

	"tted/internal/text/safe"
	"tted/net/internal/document"
	"tted/net/internal/wire"
	"tted/ttf"
)

const (
	numColors  = 8
	maxMembers = 4 * wire.MaxPeople
	// maxPathBytes bounds each list of paths in a state, which must fit in a message.
	maxPathBytes = 64 << 10
)

// member is a person who is here or may come back. Their site is the same in
// every document.
type member struct {
	Site  ttf.Site
	Local bool // The site is in this process, and ends with it.
	rights
	left  time.Time // It is zero while the member is here.
	wrote bool
	gone  bool // The member has left or been removed, and cannot resume.
}

// rights is what outlives a restart, as a document.Badge in the journal, or in a
// folder's resume store.
type rights struct {
	Ticket  string    `cbor:"2,keyasint" json:"ticket"`
	Key     string    `cbor:"3,keyasint" json:"key"` // It is a fingerprint, or empty.
	Name    string    `cbor:"4,keyasint" json:"name"`
	Role    wire.Role `cbor:"5,keyasint" json:"role"`
	Color   uint8     `cbor:"6,keyasint" json:"color"`
	Granted uint64    `cbor:"20,keyasint,omitempty" json:"granted"` // This is access.Orders when the role was last settled.
	Shown   string    `cbor:"21,keyasint,omitempty" json:"shown"`   // This is the credential that it came in with, or empty if that is not known.
}

func (m *member) person() wire.Person {
	return wire.Person{Site: m.Site, Name: m.Name, Color: int(m.Color)}
}

// people is everyone whom the host knows. It does no I/O, and Host.mu guards it.
type people struct {
	members  map[ttf.Site]*member
	peers    map[ttf.Site]*peer // It has the members who are here.
	nextSite ttf.Site
	authors  []wire.Person // These people edited, and have gone for good.
	listed   []wire.Person // The roster is built on demand, and never changed in place.
	news     []wire.Notice // These wait for the owner's editor to come.
}

func newPeople() people {
	return people{members: map[ttf.Site]*member{}, peers: map[ttf.Site]*peer{}, nextSite: document.FirstGuest}
}

// await takes up those whom a document remembers from an earlier run. A number
// that has been given out in this one stays whose it is.
func (all *people) await(away []document.Absentee, unused ttf.Site) {
	for _, a := range away {
		m := &member{Site: a.Site, left: time.Unix(a.Left, 0), wrote: a.Wrote}
		err := a.Badge.Decode(&m.rights)
		if err == nil && m.Ticket != "" && a.Site >= all.nextSite { // A folder's guests have no ticket in a journal.
			all.members[a.Site] = m
		}
	}
	all.nextSite = max(all.nextSite, unused)
}

// known reports whether a member is here, or has not been forgotten.
func (all *people) known(m *member) bool { return all.members[m.Site] == m }

// changed has the roster sent to everyone.
func (all *people) changed() {
	all.listed = nil
	for _, p := range all.peers {
		p.stateChanged()
	}
}

func (all *people) tell(notice wire.Notice, to func(*peer) bool) {
	for _, p := range all.peers {
		if to(p) {
			p.tell(notice)
		}
	}
}

func (all *people) tellOwner(notice wire.Notice) {
	if all.peers[document.OwnerSite] == nil && len(all.news) < maxNotices {
		all.news = append(all.news, notice)
	}
	all.tell(notice, func(p *peer) bool { return p.Role == wire.Owner })
}

// ticketsOf returns the members with a key, present or not.
func (all *people) ticketsOf(key string) []*member {
	return slices.DeleteFunc(slices.Collect(maps.Values(all.members)), func(m *member) bool { return m.Key != key })
}

// returning finds the member that a ticket belongs to.
func (all *people) returning(r *wire.Resume, key string) *member {
	for _, m := range all.members {
		if r != nil && subtle.ConstantTimeCompare([]byte(m.Ticket), []byte(r.Ticket)) == 1 && m.Key == key {
			return m
		}
	}
	return nil
}

// arrive makes p its member's link, in place of any other.
func (all *people) arrive(p *peer) {
	if old := all.peers[p.Site]; old != nil {
		old.dismiss(wire.Refused, "this session went on elsewhere")
		delete(all.peers, p.Site)
	}
	p.left, p.Name = time.Time{}, all.uniqueName(p.Name)
	if p.Role == wire.Owner {
		p.notices, all.news = all.news, nil
	}
	all.peers[p.Site] = p
	all.changed()
}

func (all *people) depart(p *peer) {
	delete(all.peers, p.Site)
	p.left = time.Now()
	all.changed()
}

// expire forgets members who have been away too long, or are too many.
func (all *people) expire() {
	for _, m := range slices.SortedFunc(maps.Values(all.members), func(a, b *member) int { return a.left.Compare(b.left) }) {
		if !m.left.IsZero() && (len(all.members) >= maxMembers || time.Since(m.left) > document.MaxAway) {
			delete(all.members, m.Site)
			all.changed()
		}
	}
}

func (all *people) newMember(a applicant) *member {
	m := &member{Site: all.nextSite, Local: a.local, rights: rights{Ticket: rand.Text(), Key: a.key, Role: a.role}}
	if a.role == wire.Owner && all.members[document.OwnerSite] == nil {
		m.Site = document.OwnerSite
	} else {
		all.nextSite++
	}
	m.Name = cmp.Or(a.safeName(), fmt.Sprint("guest", m.Site))
	// The name picks the colour, so that it is the same next time, unless it is taken.
	var uses [numColors]int
	for _, p := range all.peers {
		uses[p.Color%numColors]++
	}
	m.Color = uint8(crc32.ChecksumIEEE([]byte(m.Name)) % numColors)
	for least := slices.Min(uses[:]); uses[m.Color] > least; {
		m.Color = (m.Color + 1) % numColors
	}
	all.expire()
	all.members[m.Site] = m
	return m
}

func (all *people) uniqueName(name string) string {
	taken := map[string]bool{}
	for _, p := range all.peers {
		taken[p.Name] = true
	}
	unique := name
	for n := 2; taken[unique]; n++ {
		unique = fmt.Sprintf("%s-%d", safe.Line(name, wire.MaxName-4), n)
	}
	return unique
}

// drop forgets a member for good, but for its mark on the lines it wrote.
func (all *people) drop(m *member) {
	if m.wrote {
		all.authors = append(all.authors[max(len(all.authors)+1-wire.MaxPeople, 0):], m.person())
	}
	delete(all.members, m.Site)
	m.gone = true
}

func (all *people) roster(a *access) []wire.Person {
	if all.listed != nil {
		return all.listed
	}
	list, away := slices.Clone(all.authors), all.away(a)
	budget := maxPathBytes
	for _, m := range all.members {
		person := m.person()
		if p := all.peers[m.Site]; p != nil {
			person.Role, person.RTT = m.Role, p.rtt
			if file := p.file(); len(file) <= budget {
				person.File, budget = file, budget-len(file)
			}
		} else if away[m.Site] != wire.NoRole {
			person.Away = away[m.Site]
		} else if !m.wrote || len(list) >= 2*wire.MaxPeople {
			continue
		}
		list = append(list, person)
	}
	slices.SortFunc(list, func(a, b wire.Person) int { return cmp.Compare(a.Site, b.Site) })
	all.listed = list
	return list
}

// away returns the role of each person who may come back, under their latest
// site. Someone who is here on another link is not away.
func (all *people) away(a *access) map[ttf.Site]wire.Role {
	if a == nil {
		return nil
	}
	roles, listed := map[ttf.Site]wire.Role{}, map[string]bool{}
	for _, p := range all.peers {
		listed[p.Key] = true
	}
	for _, site := range slices.Backward(slices.Sorted(maps.Keys(all.members))) {
		m := all.members[site]
		if role := a.awaits(m); role != wire.NoRole && all.peers[site] == nil && (!listed[m.Key] || !a.isGuest(m.Key)) {
			roles[site], listed[m.Key] = role, true
		}
		if len(roles) == wire.MaxPeople {
			break // the roster must fit in a message
		}
	}
	return roles
}

// measure notes the round-trip times that have changed enough to show, and returns
// who is yet to be told.
func (all *people) measure() []*peer {
	changed := false
	for _, p := range all.peers {
		if now := p.conn.RTT(); (now-p.rtt).Abs() > max(p.rtt/4, 10*time.Millisecond) || p.rtt == 0 && now > 0 {
			p.rtt, changed = now, true
		}
	}
	if !changed {
		return nil
	}
	all.listed = nil
	return slices.Collect(maps.Values(all.peers))
}
