package client

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/merge"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// maxSince bounds replica.since, in bytes, against a host that sends no sums.
const maxSince = 64 << 20

// replica is what a site knows of the host's text. It does no I/O.
type replica struct {
	file        string // names the host and its file among the spools
	doc, ticket string
	run         uint64
	fresh       bool // it was abandoned, and cannot resume
	site        *soct4.Site
	confirmed   confirmed

	// A power cut cannot take the host back past durable.
	durable  *buffer.Buffer
	since    recent
	checking bool
}

func newReplica(w wire.Welcome, host identity.Digest, text *buffer.Buffer) *replica {
	return &replica{
		file: spoolName(host, w.Doc), doc: w.Doc, ticket: w.Ticket, run: w.Run,
		site:      soct4.NewSite(soct4.State{ID: w.Site, Seq: w.Seq, Counter: w.Counter}),
		confirmed: confirmed{text: text, seq: w.Seq}, durable: text.Snapshot(),
	}
}

func spoolName(host identity.Digest, doc string) string {
	sum := sha256.Sum256(append(host[:], doc...))
	return fmt.Sprintf("%x", sum[:16])
}

// abandoned returns a replica that keeps r's ticket, and starts from text.
func (r *replica) abandoned(text *buffer.Buffer) *replica {
	return &replica{
		file: r.file, doc: r.doc, ticket: r.ticket, run: r.run, fresh: true,
		site: soct4.NewSite(soct4.State{ID: r.site.ID()}), confirmed: confirmed{text: text},
	}
}

func (r *replica) pending() bool { return len(r.site.Unconfirmed()) > 0 }

// receive takes the next entries, and adds what they mean to arrivals. After an
// error r is of no more use.
func (r *replica) receive(arrivals []soct4.Arrival, entries []soct4.Entry) ([]soct4.Arrival, error) {
	if c := &r.confirmed; r.since.bytes > maxSince {
		r.secure(c.seq, c.text.Snapshot())
	}
	if r.since.bytes > maxSince {
		r.secure(r.site.Seq(), r.hostText())
	}
	arrivals, err := r.site.AppendArrivals(arrivals, entries...)
	for _, a := range arrivals {
		r.since.add(a.Entry)
		if isHeavy(a.Op) {
			r.confirmed.heavy = a.Seq
		}
	}
	return arrivals, err
}

// secure notes that the host has text, as of entry seq, safe on its disk.
func (r *replica) secure(seq uint64, text *buffer.Buffer) {
	r.confirmed.share(seq, text)
	if r.since.forget(seq) {
		r.durable = text
	}
}

// hostDraft is hostText, with the work left to another goroutine.
func (r *replica) hostDraft() draft {
	return draftOf(r.confirmed.text, r.since.after(r.confirmed.seq))
}

// settle gives the confirmed text what it is owed.
func (r *replica) settle() error {
	host := r.hostDraft()
	r.confirmed.text, r.confirmed.seq = host.text, r.site.Seq()
	return host.finish()
}

// hostText returns the text as of the last entry taken. An entry that does not fit
// is found out when it reaches the site's own copy, or at the next check.
func (r *replica) hostText() *buffer.Buffer {
	_ = r.settle()
	return r.confirmed.text.Snapshot()
}

// local returns the site's copy: the confirmed text with its own edits.
func (r *replica) local() *buffer.Buffer {
	text := r.hostText()
	for _, op := range r.site.Unconfirmed() {
		_ = text.Apply(op) // it was transformed to fit
	}
	return text
}

func (r *replica) resumePoint() wire.Resume {
	s := r.site.State()
	point := wire.Resume{Doc: r.doc, Ticket: r.ticket, Run: r.run, Seq: s.Seq, Confirmed: s.Counter, Counter: s.Counter, Fresh: r.fresh}
	if !s.InFlight.Empty() {
		point.Confirmed--
	}
	return point
}

// rejoining is how a site's own work comes into a host's text, when the exchange
// cannot bring it.
type rejoining struct {
	op      ttf.Op
	clashes []merge.Clash // where the host's lines stay in place of this site's
	differs bool          // something that showed here may be in neither
}

func (r *replica) mergeInto(theirs *buffer.Buffer, w wire.Welcome) (j rejoining) {
	base, local := r.hostText(), r.local()
	batch, inFlight := r.site.InFlight()
	switch {
	case r.fresh: // its rescue file has been written
	case w.Common == nil:
		if inFlight && landed(batch.Op, base, theirs) {
			_ = base.Apply(batch.Op)
		}
		j.differs = !theirs.SameText(base)
	case *w.Common < r.site.Seq():
		base, j.differs = r.withoutOwnAfter(*w.Common), true
	case inFlight && w.Counter >= batch.Counter:
		_ = base.Apply(batch.Op) // the host has it already
	}
	var result *buffer.Buffer
	result, j.clashes = merge.ThreeWay(base, theirs, local)
	j.op = theirs.Plan(w.Site, merge.Changes(theirs, result)...)
	j.differs = j.differs && !theirs.SameText(local)
	return j
}

// landed judges from the texts whether a host that has forgotten a site took its
// batch: it did if its text is nearer to base with the batch than without.
func landed(batch ttf.Op, base, theirs *buffer.Buffer) bool {
	distance := func(from *buffer.Buffer) (n int) {
		for _, c := range merge.Changes(from, theirs) {
			n += int(c.To-c.From) + ttf.Count(c.Text)
		}
		return n
	}
	with := base.Snapshot()
	return with.Apply(batch) == nil && distance(with) < distance(base)
}

// withoutOwnAfter returns the confirmed text less this site's entries after seq.
// Other sites' stay: each brings back its own, so that none comes back twice.
func (r *replica) withoutOwnAfter(seq uint64) *buffer.Buffer {
	type step struct{ before, after *buffer.Buffer }
	var own []step
	text, joins := cmp.Or(r.durable, r.confirmed.text).Snapshot(), false
	for _, e := range r.since.after(0) {
		mine := e.Seq > seq && e.Op.Site() == r.site.ID()
		if mine && !joins {
			own = append(own, step{before: text.Snapshot()})
		}
		_ = text.Apply(e.Op) // as it did before
		joins = mine
		if mine {
			own[len(own)-1].after = text.Snapshot()
		}
	}
	for _, s := range slices.Backward(own) {
		text, _ = merge.ThreeWay(s.after, text, s.before)
	}
	return text
}
