package client

import (
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/marks"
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
	Notices []Notice
	Saves   []SaveResult
}

// Ready delivers a value when Poll has something to do.
func (s *Session) Ready() <-chan struct{} { return s.link.inbox.ready }

// Poll takes in what the host has sent. Other people's edits reach Text only
// here and in Sync and Save, and own edits keep flowing only if one is called.
func (s *Session) Poll() Changes {
	s.doc.take()
	s.doc.catchUp()
	return s.changes()
}

// changes hands over what the document has gathered.
func (s *Session) changes() Changes {
	changes := s.doc.changes
	s.doc.changes = Changes{}
	changes.Notices = s.doc.notices.drain()
	return changes
}

// catchUp brings other people's edits into text.
func (d *document) catchUp() {
	for _, op := range d.behind {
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
	d.behind = nil
	d.push()
}

func (d *document) tend() {
	d.compactSpool()
	d.push()
}

// onEntries takes the disk's entries apart from the others, if they may meet
// edits of this site's.
func (d *document) onEntries(sent []wire.Entry) {
	entries := make([]soct4.Entry, len(sent))
	for i, e := range sent {
		if e.Op == nil {
			e.Op = new(new(ttf.Builder).Op(d.site.ID()))
		}
		entries[i] = soct4.Entry{Seq: e.Seq, Counter: e.Counter, Op: *e.Op}
	}
	fromDisk := func(e soct4.Entry) bool { return e.Op.Site() == diskSite }
	for len(entries) > 0 && d.line.online() {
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

func (d *document) takeEntries(entries []soct4.Entry) {
	if len(entries) == 0 || !d.line.online() {
		return
	}
	urgent := d.pending()
	arrivals, err := d.receive(entries)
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
}

func (d *document) onMessage(m wire.Message) {
	if w := stateIn(m); w != nil {
		d.onState(*w)
	}
	switch {
	case m.Notice != nil:
		d.notices.hear(*m.Notice)
	case m.Carets != nil:
		d.carets.set(m.Carets, d.since)
	case m.Selections != nil:
		d.selections.set(m.Selections, d.since, d.site.Seq())
	case m.Reply != nil:
		d.onReply(*m.Reply)
	case m.Check:
		d.startCheck()
	case m.Sum != nil:
		d.finishCheck(*m.Sum)
	}
}

// check is this site's copies as they were at the host's last Check.
type check struct {
	seq       uint64
	confirmed *buffer.Buffer
	shown     *buffer.Buffer // nil unless it should have been the same,
	behind    []ttf.Op       // after these
}

func (d *document) startCheck() {
	d.check = &check{seq: d.site.Seq(), confirmed: d.confirmed.Snapshot()}
	if !d.pending() {
		d.check.shown, d.check.behind = d.text.Snapshot(), slices.Clone(d.behind)
	}
}

func (d *document) finishCheck(sum uint64) {
	c, r := d.check, d.replica
	d.check = nil
	if c == nil || r.checking {
		return
	}
	r.checking = true
	d.link.workers.Go(func() {
		same := c.confirmed.Checksum() == sum
		for _, op := range c.behind {
			same = same && c.shown.Apply(op) == nil
		}
		same = same && (c.shown == nil || c.shown.Checksum() == sum)
		d.line.inbox.do(func() {
			r.checking = false
			if same {
				r.secure(c.seq, c.confirmed)
			} else if r == d.replica && d.line.online() {
				d.abandon(errors.New("this copy drifted from the host's"))
			}
		})
	})
}
