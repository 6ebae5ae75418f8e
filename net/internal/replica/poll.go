package replica

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"tted/internal/session"
	"tted/internal/text/marks"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Changes is what has happened since the last Poll.
type Changes struct {
	// Reset means that Text is a new buffer, in which old model positions mean
	// nothing, and that undo starts afresh.
	Reset   bool
	Ops     []ttf.Op // other people's, as they were applied to Text
	Notices []session.Notice
	Saves   []SaveResult
}

// Ready delivers a value when Poll has something to do.
func (d *Document) Ready() <-chan struct{} { return d.link.Inbox.Ready }

// Poll takes in what the host has sent. Other people's edits reach Text only
// here and in Sync and Save, and own edits keep flowing only if one is called.
// An edit of many thousands of places comes in parts, over several calls.
func (d *Document) Poll() Changes {
	backlog := d.backlog // New messages stay in the inbox until the backlog is applied.
	if !backlog {
		d.take()
	}
	d.catchUp(turnWeight)
	d.backlog = len(d.behind) > 0
	if backlog || d.backlog {
		d.link.Inbox.Wake()
	}
	return d.takeChanges()
}

// How much of other people's edits one Poll applies: some milliseconds' worth.
const (
	turnWeight = 4 << 20 // bytes of text,
	runWeight  = 1 << 10 // with this many for each run
	allWeight  = math.MaxInt
)

// takeChanges hands over what the document has gathered.
func (d *Document) takeChanges() Changes {
	changes := d.changes
	d.changes = Changes{}
	changes.Notices = d.notices.Drain()
	return changes
}

// catchUp brings other people's edits into text, up to about a weight.
func (d *Document) catchUp(weight int) {
	for len(d.behind) > 0 && weight > 0 {
		op, rest := d.behind[0], ttf.Op{}
		if runs, room := op.NumRuns(), lightRuns+weight/runWeight; runs > room {
			op, rest = op.Split(op.Size() / runs * room)
		}
		d.behind[0] = rest
		if rest.Empty() {
			d.behind = d.behind[1:]
		}
		weight -= op.Size() + runWeight*(op.NumRuns()-1)
		err := d.history.Apply(op)
		if err != nil {
			d.abandon(fmt.Errorf("this copy drifted from the host's (%w)", err))
			break
		}
		d.changes.Ops = append(d.changes.Ops, op)
		marks.Shift(d.selections.own, op)
		if own := d.carets.own; own != nil {
			*own = own.Shift(op)
		}
	}
	if len(d.behind) == 0 {
		clear(d.fewBehind[:])
		d.behind = d.fewBehind[:0]
		if d.confirmed.owesHeavy() && !d.pending() {
			d.confirmed.share(d.site.Seq(), d.text)
		}
	}
	d.push()
}

func (d docListener) Tend() {
	d.compactSpool()
	d.tendStorage()
	d.push()
}

// OnEntries takes the disk's entries apart from the others, if they may meet
// edits of this site's.
func (d docListener) OnEntries(sent []wire.Entry) {
	entries := slices.Grow(d.few[:0], len(sent))[:len(sent)]
	defer clear(d.few[:])
	for i, e := range sent {
		if e.Op == nil {
			e.Op = new(new(ttf.Builder).Op(d.site.ID()))
		}
		entries[i] = soct4.Entry{Seq: e.Seq, Counter: e.Counter, Op: *e.Op}
	}
	fromDisk := func(e soct4.Entry) bool { return e.Op.Site() == diskSite }
	for len(entries) > 0 && d.endpoint.Online() {
		disk := fromDisk(entries[0])
		n := slices.IndexFunc(entries, func(e soct4.Entry) bool { return fromDisk(e) != disk })
		if n < 0 {
			n = len(entries)
		}
		if disk && d.pending() {
			d.meetDisk(entries[:n])
		} else {
			d.takeEntries(entries[:n])
		}
		entries = entries[n:]
	}
}

func (d *Document) takeEntries(entries []soct4.Entry) {
	if len(entries) == 0 || !d.endpoint.Online() {
		return
	}
	urgent := d.pending()
	var few [len(d.few)]soct4.Arrival
	arrivals, err := d.receive(few[:0], entries, len(d.behind) > 0)
	if err != nil {
		d.abandon(fmt.Errorf("this copy drifted from the host's (%w)", err))
		return
	}
	d.spool.recordEntries(entries, urgent)
	for _, a := range arrivals {
		d.carets.after(a.Entry)
		d.selections.after(a.Entry)
		d.clashes.after(a.Entry)
		d.unseen += a.Op.Size()
		if a.Op.Site() == d.site.ID() {
			d.unsent[0] = 0
		} else {
			d.behind = append(d.behind, a.Local)
		}
	}
	if d.link.Local {
		d.trimLocal()
	}
}

func (d docListener) OnMessage(m wire.Message) {
	if w := link.StateIn(m); w != nil {
		d.onState(*w)
	}
	switch {
	case m.Notice != nil:
		d.notices.Hear(*m.Notice)
	case m.Carets != nil:
		d.carets.set(m.Carets, &d.since)
	case m.Selections != nil:
		d.selections.set(m.Selections, d.since.after(m.Selections.Seq), d.site.Seq())
	case m.Reply != nil:
		d.onReply(*m.Reply)
	case m.Check:
		d.startCheck()
	case m.Sum != nil:
		d.finishCheck(*m.Sum)
	case m.Stored != 0:
		d.storage.advance(m.Stored)
		d.storage.failing, d.storage.reports = false, true
	case m.Unstored:
		d.storage.failing, d.storage.reports = true, true
	}
}

// check is this site's copy as it was at the host's last Check, less any edits
// that the host did not have.
type check struct {
	seq uint64
	draft
}

func (d *Document) startCheck() {
	switch seq := d.site.Seq(); {
	case !d.pending():
		d.check = &check{seq, draft{d.text.Snapshot(), slices.Clone(d.behind)}}
	case d.confirmed.owesHeavy():
		d.check = nil // The pending edits will bring another check.
	default:
		d.check = &check{seq, d.hostDraft()}
	}
}

func (d *Document) finishCheck(sum uint64) {
	c, r := d.check, d.syncState
	d.check = nil
	if c == nil {
		return
	}
	if !d.hostWarns() { // an older host sends a Sum even when it has no journal
		r.storage.advance(c.seq)
	}
	if r.checking {
		return
	}
	r.checking = true
	d.link.Workers.Go(func() {
		same := c.finish() == nil && c.text.Checksum() == sum
		d.endpoint.Inbox.Do(func() {
			r.checking = false
			switch {
			case same && c.seq <= r.storage.upTo:
				r.secure(c.seq, c.text)
			case same:
				r.confirmed.share(c.seq, c.text)
			case r == d.syncState && d.endpoint.Online():
				d.abandon(errors.New("this copy drifted from the host's"))
			}
		})
	})
}
