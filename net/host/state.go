package host

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// What is kept for guests that lag or are away. Past it they merge three ways.
const (
	maxLogBytes = 64 << 20
	maxMissed   = 1 << 15 // entries, for one who is away
	maxAway     = 24 * time.Hour
	maxMembers  = 4 * wire.MaxPeople
	maxRuns     = 64
)

// state is what the journal can bring back.
type state struct {
	text      *buffer.Buffer
	order     *soct4.Sequencer
	onDisk    *buffer.Buffer // the text as last read or saved, with no tombstones
	saving    *buffer.Buffer // the text of a save in progress
	unsaved   uint64         // see wire.State
	format    textfile.Format
	encoding  string // as named by the user, if it was
	clashes   clashes
	lastClash uint32
	orphaned  bool  // the file has lost the text: it is gone, empty or unreadable
	runs      []run // the last is this one
	members   map[ttf.Site]*member
	nextSite  ttf.Site
}

// run is one life of the host process. After a power cut the next run may reuse
// numbers that guests have seen, so a number means something only with its run.
type run struct {
	ID  uint64 `cbor:"1,keyasint"`
	End uint64 `cbor:"2,keyasint"` // its last entry that the next run has
}

// member is a site that is here or may come back.
type member struct {
	Site    ttf.Site  `cbor:"1,keyasint"`
	Ticket  string    `cbor:"2,keyasint"`
	Key     string    `cbor:"3,keyasint"` // a fingerprint, or empty
	Name    string    `cbor:"4,keyasint"`
	Role    wire.Role `cbor:"5,keyasint"`
	Color   uint8     `cbor:"6,keyasint"`
	Seen    uint64    `cbor:"7,keyasint"`  // it needs no entry up to this one
	Left    int64     `cbor:"8,keyasint"`  // in Unix time; 0 while it is here
	Local   bool      `cbor:"9,keyasint"`  // it is in this process, and ends with it
	Counter uint64    `cbor:"10,keyasint"` // only filled in for the journal's opening

	Granted uint64 `cbor:"20,keyasint,omitempty"` // access.Orders when its role was last settled
	Shown   string `cbor:"21,keyasint,omitempty"` // the credential that it came in with; empty if not known
}

func (m *member) person() wire.Person { return wire.Person{Site: m.Site, Name: m.Name, Color: m.Color} }

func newState(file textfile.File, encoding string) state {
	s := state{
		text: file.Text.Snapshot(), order: soct4.NewSequencer(0), onDisk: file.Text, unsaved: 1,
		format: file.Format, encoding: encoding, members: map[ttf.Site]*member{}, nextSite: firstGuest,
	}
	s.text.TrackAuthors()
	s.startRun()
	return s
}

func (s *state) startRun() {
	if n := len(s.runs); n > 0 {
		s.runs[n-1].End = s.order.Seq()
	}
	s.runs = append(s.runs[max(len(s.runs)-maxRuns, 0):], run{ID: rand.Uint64()})
}

func (s *state) run() uint64    { return s.runs[len(s.runs)-1].ID }
func (s *state) modified() bool { return s.order.Seq() >= s.unsaved }

func (s *state) nextClash() uint32 {
	s.lastClash++
	return s.lastClash
}

func (s *state) setClashes(open clashes) {
	s.clashes = open
	for _, c := range open {
		s.lastClash = max(s.lastClash, c.ID)
	}
}

// compareWithDisk works out afresh whether the text is modified.
func (s *state) compareWithDisk() {
	s.unsaved = 0
	if !s.orphaned && s.text.SameText(s.onDisk) {
		s.unsaved = s.order.Seq() + 1
	}
}

// common returns the last entry that a guest and this run have both had.
func (s *state) common(r *wire.Resume) (uint64, bool) {
	if r.Run == s.run() {
		return min(r.Seq, s.order.Seq()), true
	}
	i := slices.IndexFunc(s.runs, func(old run) bool { return old.ID == r.Run })
	if i < 0 {
		return 0, false
	}
	return min(r.Seq, s.runs[i].End), true
}

// covers reports whether the log is being kept for a member.
func (s *state) covers(m *member) bool {
	return m.Seen >= s.order.Oldest() && (m.Left == 0 || s.order.Seq()-m.Seen <= maxMissed)
}

func (s *state) forget(site ttf.Site) {
	delete(s.members, site)
	s.order.SetCounter(site, 0)
}

// expire forgets members who have been away too long, or are too many.
func (s *state) expire() {
	for _, m := range slices.SortedFunc(maps.Values(s.members), func(a, b *member) int { return cmp.Compare(a.Left, b.Left) }) {
		if m.Left != 0 && (len(s.members) >= maxMembers || time.Since(time.Unix(m.Left, 0)) > maxAway) {
			s.forget(m.Site)
		}
	}
}

// trim drops the entries up to seq that no member needs.
func (s *state) trim(seq uint64) {
	for _, m := range s.members {
		if m.Seen < seq && s.covers(m) {
			seq = m.Seen
		}
	}
	s.order.Trim(seq, maxLogBytes)
}

// canPurge reports whether there are tombstones that no site can refer to.
func (s *state) canPurge() bool {
	for _, m := range s.members {
		if m.Left == 0 || s.covers(m) {
			return false
		}
	}
	return int(s.text.ModelLen()) > int(s.text.Len())
}

// purge drops the tombstones. It skips a number, so that no old position in the
// log can be taken for one in the new model.
func (s *state) purge() {
	old := s.order
	s.order = soct4.NewSequencer(old.Seq() + 1)
	for site := range s.members {
		s.order.SetCounter(site, old.Counter(site))
	}
	if s.unsaved > old.Seq() {
		s.unsaved++
	}
	toView := func(p ttf.Pos) ttf.Pos { return ttf.Pos(s.text.ToView(p)) }
	s.clashes = s.clashes.moved(toView, toView)
	s.text = s.text.WithoutTombstones()
}
