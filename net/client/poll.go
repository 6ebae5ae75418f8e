package client

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tted/buffer"
	"tted/internal/safe"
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

// Notice is news for the user. Its Text is safe to print.
type Notice struct {
	Text   string
	Alert  bool     // it must not pass unseen
	Caller ttf.Site // if not 0, who calls everyone to their caret
	Topic  string   // if not empty, it outdates earlier alerts on this
}

const maxNotices = 256

func (s *Session) notice(n Notice) {
	s.changes.Notices = append(s.changes.Notices, n)
	if len(s.changes.Notices) > maxNotices {
		oldest := max(slices.IndexFunc(s.changes.Notices, func(n Notice) bool { return !n.Alert }), 0)
		s.changes.Notices = slices.Delete(s.changes.Notices, oldest, oldest+1)
	}
}

// Ready delivers a value when Poll has something to do.
func (s *Session) Ready() <-chan struct{} { return s.inbox.ready }

// Poll takes in what the host has sent. Other people's edits reach Text only
// here and in Sync and Save, and own edits keep flowing only if one is called.
func (s *Session) Poll() Changes {
	s.take()
	return s.catchUp()
}

func (s *Session) catchUp() (changes Changes) {
	for _, op := range s.behind {
		if err := s.history.Apply(op); err != nil {
			s.abandon(fmt.Errorf("this copy drifted from the host's (%w)", err))
			break
		}
		s.changes.Ops = append(s.changes.Ops, op)
		if own := s.carets.own; own != nil {
			*own = own.Shift(op)
		}
	}
	changes, s.changes, s.behind = s.changes, Changes{}, nil
	s.push()
	return changes
}

// take works through the inbox, without changing text unless it is reset.
func (s *Session) take() {
	var entries []soct4.Entry
	for _, item := range s.inbox.drain() {
		if e := item.Entry; e != nil {
			if e.Op == nil {
				e.Op = new(new(ttf.Builder).Op(s.Site()))
			}
			entries = append(entries, soct4.Entry{Seq: e.Seq, Counter: e.Counter, Op: *e.Op})
			continue
		}
		s.onEntries(entries)
		entries = nil
		if item.do != nil {
			item.do()
		} else if s.link != nil {
			s.onMessage(item.Message)
		}
	}
	s.onEntries(entries)
	s.compactSpool()
	s.push()
}

// onEntries takes the disk's entries apart from the others, if they may meet
// edits of this site's.
func (s *Session) onEntries(entries []soct4.Entry) {
	fromDisk := func(e soct4.Entry) bool { return e.Op.Site() == diskSite }
	for len(entries) > 0 && s.link != nil {
		disk := fromDisk(entries[0])
		n := slices.IndexFunc(entries, func(e soct4.Entry) bool { return fromDisk(e) != disk })
		if n < 0 {
			n = len(entries)
		}
		if disk && s.pending() {
			s.meetDisk(entries[:n])
		} else {
			s.takeEntries(entries[:n])
		}
		entries = entries[n:]
	}
}

func (s *Session) takeEntries(entries []soct4.Entry) {
	if len(entries) == 0 || s.link == nil {
		return
	}
	arrivals, err := s.receive(entries)
	if err != nil {
		s.abandon(fmt.Errorf("this copy drifted from the host's (%w)", err))
		return
	}
	for part := range slices.Chunk(entries, 1<<10) {
		s.spool.record(kindEntries, spooled(part))
	}
	for _, a := range arrivals {
		s.carets.after(a.Entry)
		s.clashes.after(a.Entry)
		s.link.unseen += a.Op.Size()
		if a.Op.Site() == s.Site() {
			s.unsent[0] = 0
		} else {
			s.behind = append(s.behind, a.Local)
		}
	}
}

func (s *Session) onMessage(m wire.Message) {
	switch {
	case m.Carets != nil:
		s.carets.set(m.Carets, s.since)
	case m.State != nil:
		s.onState(*m.State)
	case m.Notice != nil:
		s.notice(Notice{safe.Line(m.Notice.Text, wire.MaxText), m.Notice.Alert, m.Notice.Caller, m.Notice.Topic})
	case m.Reply != nil:
		s.onReply(*m.Reply)
	case m.Check:
		s.startCheck()
	case m.Sum != nil:
		s.finishCheck(*m.Sum)
	}
}

// check is this site's copies as they were at the host's last Check.
type check struct {
	seq       uint64
	confirmed *buffer.Buffer
	shown     *buffer.Buffer // nil unless it should have been the same,
	behind    []ttf.Op       // after these
}

func (s *Session) startCheck() {
	s.check = &check{seq: s.site.Seq(), confirmed: s.confirmed.Snapshot()}
	if !s.pending() {
		s.check.shown, s.check.behind = s.text.Snapshot(), slices.Clone(s.behind)
	}
}

func (s *Session) finishCheck(sum uint64) {
	c, r := s.check, s.replica
	s.check = nil
	if c == nil || r.checking {
		return
	}
	r.checking = true
	s.workers.Go(func() {
		same := c.confirmed.Checksum() == sum
		for _, op := range c.behind {
			same = same && c.shown.Apply(op) == nil
		}
		same = same && (c.shown == nil || c.shown.Checksum() == sum)
		s.inbox.do(func() {
			r.checking = false
			if same {
				r.secure(c.seq, c.confirmed)
			} else if r == s.replica && s.link != nil {
				s.abandon(errors.New("this copy drifted from the host's"))
			}
		})
	})
}

// abandon gives up on this copy: it goes to a rescue file, and the next link
// brings the host's. Edits made from now on are merged into that.
func (s *Session) abandon(why error) {
	if s.pending() {
		s.lost = why
	}
	s.rescue(why.Error(), s.text.Snapshot())
	s.replica = s.abandoned(s.text.Snapshot())
	s.behind, s.unsent = nil, [2]int{}
	if l := s.link; l != nil {
		s.link, s.trouble = nil, why
		s.workers.Go(l.conn.Close)
	}
}

// rescue keeps a text, and only then lets the spool go.
func (s *Session) rescue(why string, text *buffer.Buffer) {
	c := s.copyOf(text)
	s.spool.removeAfter(func() bool {
		path, err := c.Rescue()
		if err != nil {
			s.alert("%s; %v", why, err)
		} else {
			s.alert("%s; your text is in %s", why, path)
		}
		return err == nil
	})
}

// linked starts on a new link.
func (s *Session) linked(l *link) {
	w := l.welcome
	s.link, s.trouble, s.check, l.seen = l, nil, nil, w.Seq
	s.state.Name, s.state.Format = safe.Line(w.State.Name, 255), w.State.Format // for a rescue file
	if w.Resumed {
		s.run = w.Run
		s.spool.record(kindRun, w.Run)
		if batch, ok := s.site.InFlight(); ok {
			s.send(wire.Edits, wire.Message{Batch: new(wire.Batch(batch))})
		}
	} else {
		s.reset(l)
	}
	s.fence = fence{}
	s.setState(w.State)
	s.carets.told = map[ttf.Site]wire.Caret{s.Site(): {Site: s.Site()}}
	if !w.Resumed && s.pending() {
		s.openSpool()
	}
	for _, a := range s.asks {
		a.sent = false
	}
	s.push()
}

// reset takes the host's text, and brings into it what only this site has.
func (s *Session) reset(l *link) {
	old, text := s.replica, l.doc
	var op ttf.Op
	if old != nil {
		j := old.mergeInto(text, l.welcome)
		op = j.op
		switch {
		case len(j.clashes) > 0:
			s.lost = fmt.Errorf("your edit at line %d is in a clash with one made while you were away", j.clashes[0].Line+1)
			s.rescue(s.lost.Error(), old.local())
		case j.differs:
			s.rescue("the host's text differs from what it was here", old.local())
		default:
			s.spool.active = false // it stays on disk until the next one replaces it
		}
	}
	s.replica = newReplica(l.welcome, l.host, text.Snapshot())
	s.text, s.history, l.doc = text, buffer.NewHistory(text), nil
	s.behind, s.unsent, s.carets.own = nil, [2]int{}, nil
	s.changes.Reset, s.changes.Ops = true, nil
	if op.Empty() {
		s.spool.remove()
		return
	}
	if err := s.history.Do(op, buffer.Selection{}, false); err != nil {
		panic(err) // it was planned on this text
	}
	s.site.Edit(op)
	s.unsent[1] = 1
}

// unlinked notes that a link has ended, or that making one failed.
func (s *Session) unlinked(why error, reconnect bool) {
	bye, _ := errors.AsType[*wire.Bye](why)
	if bye != nil && bye.Reason == wire.Rejected && s.link != nil {
		s.abandon(why)
	}
	s.link, s.trouble = nil, cmp.Or(why, s.trouble)
	s.ended = isFinal(why)
	if s.ended {
		s.notice(Notice{Text: why.Error(), Alert: true})
	} else if reconnect {
		s.resume <- s.resumePoint() // which stands still while offline
	}
}
