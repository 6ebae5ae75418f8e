package replica

import (
	"tted/buffer"
	"tted/net/internal/identity"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
)

// maxSince bounds syncState.since, in bytes, against a host that sends no sums.
const maxSince = 64 << 20

// maxLaggingSince is the bound while the site's own copy is still taking in earlier entries. That copy
// will soon have their result, and working it out a second time would hold up the keys for seconds.
const maxLaggingSince = 4 * maxSince

// maxLocalSince is the bound for a site in the host's process, which cannot outlast the host.
const maxLocalSince = 1 << 20

// maxSecured bounds syncState.secured, in bytes. That is several thousand keys.
const maxSecured = 1 << 20

// syncState is what a site knows of the host's text. It does no I/O.
type syncState struct {
	file        string // It names the host and its file in the names of spools.
	doc, ticket string
	run         uint64
	fresh       bool // The copy was abandoned, and cannot resume.
	site        *soct4.Site
	confirmed   confirmed
	result      result // It is that of the batch in flight, if that is known.

	// A power cut cannot take the host back past durable.
	durable  *buffer.Buffer
	since    recent
	secured  recent // These are the last entries before those of since. They place the host's late answers.
	checking bool
	storage  storage
}

func newSyncState(w wire.Welcome, host identity.Digest, text *buffer.Buffer) *syncState {
	return &syncState{
		file: link.ShareID(host, w.Doc), doc: w.Doc, ticket: w.Ticket, run: w.Run,
		site:      soct4.NewSite(soct4.State{ID: w.Site, Seq: w.Seq, Counter: w.Counter}),
		confirmed: confirmed{text: text, seq: w.Seq}, durable: text.Snapshot(),
	}
}

// abandoned returns a state that keeps r's ticket, and starts from text.
func (r *syncState) abandoned(text *buffer.Buffer) *syncState {
	return &syncState{
		file: r.file, doc: r.doc, ticket: r.ticket, run: r.run, fresh: true,
		site: soct4.NewSite(soct4.State{ID: r.site.ID()}), confirmed: confirmed{text: text},
	}
}

func (r *syncState) pending() bool { return len(r.site.Unconfirmed()) > 0 }

// receive takes the next entries, and adds what they mean to arrivals. After an
// error r is of no more use.
func (r *syncState) receive(arrivals []soct4.Arrival, entries []soct4.Entry, lagging bool) ([]soct4.Arrival, error) {
	if c := &r.confirmed; r.since.bytes > maxSince {
		r.secure(c.seq, c.text.Snapshot())
	}
	if r.since.bytes > maxLaggingSince || r.since.bytes > maxSince && !lagging {
		r.secure(r.site.Seq(), r.hostText())
	}
	arrivals, err := r.site.AppendArrivals(arrivals, entries...)
	for _, a := range arrivals {
		r.since.add(a.Entry)
		if a.Op.Site() == r.site.ID() {
			r.storage.lastOwn = a.Seq
			if r.result.seq == a.Seq {
				r.confirmed.share(a.Seq, r.result.text)
			}
			r.result = result{}
		}
		if isHeavy(a.Op) {
			r.confirmed.heavy = a.Seq
		}
	}
	return arrivals, err
}

// trimLocal keeps a site in the host's process from holding all the operations of a long edit.
func (r *syncState) trimLocal() {
	if c := &r.confirmed; r.since.bytes > maxLocalSince && c.seq == r.site.Seq() {
		r.secure(c.seq, c.text.Snapshot())
	}
}

// secure notes that the host has text, as of entry seq, safe on its disk.
func (r *syncState) secure(seq uint64, text *buffer.Buffer) {
	r.confirmed.share(seq, text)
	for _, e := range r.since.after(0) {
		if e.Seq <= seq {
			r.secured.add(e)
			r.secured.trim(maxSecured)
		}
	}
	if r.since.forget(seq) {
		r.durable = text
	}
}

// hostDraft is hostText, with the work left to another goroutine.
func (r *syncState) hostDraft() draft {
	return draftOf(r.confirmed.text, r.since.after(r.confirmed.seq))
}

// settle gives the confirmed text what it is owed.
func (r *syncState) settle() error {
	host := r.hostDraft()
	r.confirmed.text, r.confirmed.seq = host.text, r.site.Seq()
	return host.finish()
}

// hostText returns the text as of the last entry taken. An entry that does not fit
// is found out when it reaches the site's own copy, or at the next check.
func (r *syncState) hostText() *buffer.Buffer {
	_ = r.settle()
	return r.confirmed.text.Snapshot()
}

// local returns the site's copy: the confirmed text with its own edits.
func (r *syncState) local() *buffer.Buffer {
	text := r.hostText()
	for _, op := range r.site.Unconfirmed() {
		_ = text.Apply(op) // it was transformed to fit
	}
	return text
}

func (r *syncState) resumePoint() wire.Resume {
	s := r.site.State()
	point := wire.Resume{Doc: r.doc, Ticket: r.ticket, Run: r.run, Seq: s.Seq, Confirmed: s.Counter, Counter: s.Counter, Fresh: r.fresh}
	if !s.InFlight.Empty() {
		point.Confirmed--
	}
	return point
}
