package document

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Bounds on what waits for one subscription. Entries wait in the shared log, and carets
// are sent only as they last were, so a stalled site costs little.
const (
	maxQueued = 1024 // With more messages than this waiting, the subscription ends.
	maxBurst  = 512  // This many entries are taken from the log at once.
	maxReused = 32   // A subscription keeps room for this many messages at most.
)

// Arrival is a site that asks for a subscription.
type Arrival struct {
	Site   ttf.Site
	Badge  Badge
	Local  bool         // The site is in this process, and ends with it.
	Resume *wire.Resume // This is where it left off, if it was this site before.
	// Strict says that the site's number may have been someone else's in an earlier
	// run. If the badge that is kept with it is another, that site is forgotten.
	Strict bool
}

// Subscription is a present site's place in the log, and what is due to it. Its methods
// are safe to call from any goroutine, but Next from one at a time.
type Subscription struct {
	doc        *Document
	due, moved signal
	messages   []wire.Message // Next reuses this, so that a key allocates nothing for each subscription.

	// Under the document's lock.
	site       *site
	ended      bool
	caret      wire.Caret
	caretsDue  map[ttf.Site]bool
	several    *wire.Selections
	others     []buffer.Selection // These are the site's selections, if it has several. See placeAll.
	severalDue map[ttf.Site]bool
	checked    uint64 // This is the entry at which the site was last sent a Check.
	sent       uint64 // This is the last entry that was sent.
	queued     []queued
}

// queued is a message that has its place among the entries.
type queued struct {
	after uint64
	wire.Message
}

// Join subscriptions a site, in place of any subscription that it has. The Welcome has the fields
// that are about the log and the text. The text is nil if the site resumes.
//
// It returns only once the journal knows a guest, who can then resume after any kill.
func (d *Document) Join(a Arrival) (*Subscription, wire.Welcome, *buffer.Buffer) {
	d.mu.Lock()
	defer d.unlock()
	sub, welcome, text := d.sub(a)
	if first := d.journal.next; first != nil && d.journal.w == nil && !a.Local {
		d.unlock() // Others go on typing while a large text is written.
		<-first.done
		d.mu.Lock()
		if d.journal.next == first {
			d.journal.finishRewrite()
		}
	}
	return sub, welcome, text
}

func (d *Document) sub(a Arrival) (*Subscription, wire.Welcome, *buffer.Buffer) {
	if old := d.sites[a.Site]; a.Strict && old != nil && !old.badge.Has(a.Badge) {
		d.drop(a.Site)
	}
	w := d.welcome(a)
	var text *buffer.Buffer
	if !w.Resumed {
		text = d.text.Snapshot()
	}
	if d.sites[a.Site] == nil {
		d.expire()
	}
	s := &Subscription{
		doc: d, due: newSignal(), moved: newSignal(), site: &site{position{ID: a.Site, Seen: w.Seq, Local: a.Local}, a.Badge},
		caret: wire.Caret{Site: a.Site, Seq: d.order.Seq()}, caretsDue: map[ttf.Site]bool{}, severalDue: map[ttf.Site]bool{},
		sent: w.Seq, checked: w.Seq,
	}
	d.sites[a.Site], d.subs[a.Site], d.nextSite = s.site, s, max(d.nextSite, a.Site+1)
	for id, other := range d.subs {
		s.follow(id)
		if other.several != nil {
			s.severalDue[id] = true
		}
	}
	if !a.Local && d.journal.w == nil && d.journal.failure == nil {
		d.journal.startRewrite(false) // This lets the guest resume after a restart.
	}
	d.journal.record(kindSite, *s.site)
	s.due.raise()
	s.moved.raise()
	return s, w, text
}

// welcome works out where an arrival starts from.
func (s *state) welcome(a Arrival) wire.Welcome {
	r, taken := a.Resume, s.order.Counter(a.Site)
	w := wire.Welcome{Site: a.Site, Run: s.run(), Seq: s.order.Seq(), Counter: taken, Size: s.text.Size()}
	if r == nil || s.sites[a.Site] == nil {
		return w
	}
	if common, ok := s.common(r); ok {
		w.Common = &common
		w.Resumed = !r.Fresh && common == r.Seq && r.Seq >= s.order.Oldest() && r.Confirmed <= taken && taken <= r.Counter
	}
	if w.Resumed {
		w.Seq = r.Seq
	}
	return w
}

// Leave gives up the subscription. Unless that is for good, the site may resume.
func (s *Subscription) Leave(forGood bool) {
	d, id := s.doc, s.site.ID
	d.mu.Lock()
	defer d.unlock()
	if d.subs[id] != s {
		return // A newer connection has taken its place.
	}
	delete(d.subs, id)
	s.ended, s.site.Left = true, time.Now().Unix()
	if forGood {
		d.drop(id)
	} else if d.sites[id] != nil {
		d.journal.record(kindSite, *s.site)
	}
	d.trimLog()
	d.worker.wake.raise()
}

// heard reports whether what the site sends is taken. When it is not, the site
// keeps what is unconfirmed.
func (s *Subscription) heard() bool {
	return !s.ended && !s.doc.closing && s.doc.sites[s.site.ID] == s.site
}

// End takes nothing more from the site, and has bye follow what is due.
func (s *Subscription) End(bye *wire.Bye) {
	s.doc.mu.Lock()
	defer s.doc.unlock()
	s.ended = true
	s.queue(wire.Message{Bye: bye})
}

// Seen notes that the site needs no entry up to seq again.
func (s *Subscription) Seen(seq uint64) {
	d := s.doc
	d.mu.Lock()
	defer d.unlock()
	if s.heard() {
		s.site.Seen = max(s.site.Seen, min(seq, d.order.Seq()))
		d.trimLog()
	}
}

func (s *Subscription) queue(m wire.Message) {
	if len(s.queued) == maxQueued {
		m = wire.Message{Bye: &wire.Bye{Text: "too many requests are waiting"}}
		s.ended, s.queued = true, nil
	}
	s.queued = append(s.queued, queued{s.doc.order.Seq(), m})
	s.due.raise()
}

// Due delivers a value when Next may have something.
func (s *Subscription) Due() <-chan struct{} { return s.due }

// Wake has Due deliver a value.
func (s *Subscription) Wake() { s.due.raise() }

// Next returns the site's next messages for the edits stream. All but the last
// are entries. They hold until the next call. It fails if the log no longer has
// what the site needs.
func (s *Subscription) Next() ([]wire.Message, error) {
	d := s.doc
	d.mu.Lock()
	defer d.unlock()
	entries, then, err := s.take()
	clear(s.messages)
	if cap(s.messages) > maxReused {
		s.messages = nil
	}
	s.messages = slices.Grow(s.messages[:0], len(entries)+1)[:len(entries)]
	for i := range entries {
		s.messages[i].Entry = s.wireEntry(&entries[i])
	}
	if then != nil {
		s.messages = append(s.messages, *then)
	}
	return s.messages, err
}

// wireEntry returns an entry of the log as this site gets it.
func (s *Subscription) wireEntry(e *soct4.Entry) *wire.Entry {
	if e.Op.Site() == s.site.ID {
		return &wire.Entry{Seq: e.Seq, Counter: e.Counter}
	}
	if encoded := s.doc.encoded.find(e.Seq); encoded != nil {
		return encoded
	}
	return &wire.Entry{Seq: e.Seq, Op: &e.Op}
}

// encodedEntries has the latest small entries as everyone but their authors gets them.
type encodedEntries [32]*wire.Entry

func (all *encodedEntries) add(e soct4.Entry) {
	all[e.Seq%uint64(len(all))] = wire.EncodedEntry(e.Seq, e.Op)
}

// find returns nil if the entry is not there.
func (all *encodedEntries) find(seq uint64) *wire.Entry {
	if e := all[seq%uint64(len(all))]; e != nil && e.Seq == seq {
		return e
	}
	return nil
}

// take returns entries that the site has not had, and a message to follow them.
func (s *Subscription) take() (entries []soct4.Entry, then *wire.Message, err error) {
	order := s.doc.order
	entries, err = order.Since(s.sent)
	if err != nil {
		return nil, nil, err
	}
	entries = entries[:min(len(entries), maxBurst)]
	if len(s.queued) > 0 && s.queued[0].after <= s.sent+uint64(len(entries)) {
		first := s.queued[0]
		entries, then, s.queued = entries[:first.after-s.sent], &first.Message, s.queued[1:]
	}
	s.sent += uint64(len(entries))
	if s.sent < order.Seq() || len(s.queued) > 0 {
		s.due.raise()
	}
	return entries, then, nil
}

// Point takes the site's own caret, and passes it on.
func (s *Subscription) Point(c wire.Caret) {
	d := s.doc
	d.mu.Lock()
	defer d.unlock()
	since, err := d.order.Since(c.Seq)
	if err != nil || !s.heard() {
		return
	}
	c.Site = s.site.ID
	s.caret = c.Within(d.text.ModelLen()).After(since...).Within(d.text.ModelLen())
	for _, other := range d.subs {
		other.follow(c.Site)
	}
	d.pacer.request()
}

// follow notes that another site's caret is to be sent.
func (s *Subscription) follow(id ttf.Site) {
	if id != s.site.ID {
		s.caretsDue[id] = true
	}
}

// CaretsDue delivers a value when Carets may have something.
func (s *Subscription) CaretsDue() <-chan struct{} { return s.moved }

// Carets returns the other sites' carets that have moved since the last call.
func (s *Subscription) Carets() (carets []wire.Caret) {
	s.doc.mu.Lock()
	defer s.doc.unlock()
	for id := range s.caretsDue {
		if other := s.doc.subs[id]; other != nil {
			carets = append(carets, other.caret)
		}
	}
	clear(s.caretsDue)
	return carets
}

// PointAll takes all of the site's selections, and passes them on unread.
func (s *Subscription) PointAll(sels wire.Selections) {
	d := s.doc
	d.mu.Lock()
	defer d.unlock()
	if !s.heard() {
		return
	}
	sels.Site = s.site.ID
	s.several = &sels
	s.placeAll(&sels)
	for _, other := range d.subs {
		if other != s {
			other.severalDue[sels.Site] = true
		}
	}
	d.pacer.request()
}

// Selections is Carets for the sites that have several, a message for each.
func (s *Subscription) Selections() (messages []wire.Message) {
	s.doc.mu.Lock()
	defer s.doc.unlock()
	for id := range s.severalDue {
		if other := s.doc.subs[id]; other != nil && other.several != nil {
			messages = append(messages, wire.Message{Selections: other.several})
		}
	}
	clear(s.severalDue)
	return messages
}
