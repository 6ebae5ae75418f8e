package document

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// What is kept for sites that lag or are away. Past it they merge three ways.
const (
	MaxLogBytes = 64 << 20
	maxMissed   = 1 << 15 // This many entries are kept for a site that is away.
	MaxAway     = 24 * time.Hour
	maxSites    = 4 * wire.MaxPeople
	maxRuns     = 64
)

// state is what the journal can bring back.
type state struct {
	text      *buffer.Buffer
	order     *soct4.Sequencer
	onDisk    *buffer.Buffer // This is the text as last read or saved, with no tombstones.
	saving    *buffer.Buffer // This is the text of a save in progress.
	unsaved   uint64         // see wire.State
	format    textfile.Format
	encoding  string // It is empty unless the user named one.
	clashes   clashes
	lastClash uint32
	orphaned  bool              // The file has lost the text, as it is gone, empty or unreadable.
	identity  textfile.Identity // It is that of the file as last read or saved, and finds it after a move.
	transient bool              // see Options
	origin    string            // This is the path that was opened, if another program has moved the file since.
	lastMove  move              // This is the latest in this run, if there was one.
	runs      []run             // The last is the present run.
	sites     map[ttf.Site]*site
	nextSite  ttf.Site
	turns     turns // Only the replay of a journal adds to it.
}

// move is a change of a file's path.
type move struct {
	from string
	when time.Time
}

// run is one life of the host process. After a power cut the next run may reuse
// numbers that guests have seen, so a number means something only with its run.
type run struct {
	ID  uint64 `cbor:"1,keyasint"`
	End uint64 `cbor:"2,keyasint"` // This is its last entry that the next run has.
}

func newState(file textfile.File, encoding string) state {
	s := state{
		text: file.Text.Snapshot(), order: soct4.NewSequencer(0), onDisk: file.Text, unsaved: 1,
		identity: file.Stamp.Identity(), format: file.Format, encoding: encoding, sites: map[ttf.Site]*site{}, nextSite: FirstGuest,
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

// hasWork reports whether the text would be lost with the journal.
func (s *state) hasWork() bool { return s.orphaned || !s.text.SameText(s.onDisk) }

// hasGuests reports whether a site in another process is here, or may come back.
func (s *state) hasGuests() bool {
	for _, m := range s.sites {
		if !m.Local {
			return true
		}
	}
	return false
}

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

// covers reports whether the log is being kept for a site.
func (s *state) covers(m *site) bool {
	return m.Seen >= s.order.Oldest() && (m.Left == 0 || s.order.Seq()-m.Seen <= maxMissed)
}

func (s *state) forget(id ttf.Site) {
	delete(s.sites, id)
	s.order.SetCounter(id, 0)
}

// expire forgets sites that have been away too long, or are too many.
func (s *state) expire() {
	for _, m := range slices.SortedFunc(maps.Values(s.sites), func(a, b *site) int { return cmp.Compare(a.Left, b.Left) }) {
		if m.Left != 0 && (len(s.sites) >= maxSites || time.Since(time.Unix(m.Left, 0)) > MaxAway) {
			s.forget(m.ID)
		}
	}
}

// trim drops the entries up to seq that no site needs.
func (s *state) trim(seq uint64) {
	for _, m := range s.sites {
		if m.Seen < seq && s.covers(m) {
			seq = m.Seen
		}
	}
	s.order.Trim(seq, MaxLogBytes)
}

// canPurge reports whether there are tombstones that no site can refer to.
func (s *state) canPurge() bool {
	for _, m := range s.sites {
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
	for id := range s.sites {
		s.order.SetCounter(id, old.Counter(id))
	}
	if s.unsaved > old.Seq() {
		s.unsaved++
	}
	toView := func(p ttf.Pos) ttf.Pos { return ttf.Pos(s.text.ToView(p)) }
	s.clashes = s.clashes.moved(toView, toView)
	s.text = s.text.WithoutTombstones()
}
