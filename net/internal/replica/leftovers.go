package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

const (
	spoolExt = ".spool"
	// guestMark is in the name of a spool that is kept for a guest in the host's
	// process. Those edits are not the owner's to publish.
	guestMark = "-guest"
)

// leftover is the spool of a session that ended with edits which the host had not
// confirmed, or did not have on its disk.
type leftover struct {
	*syncState
	state  wire.State // the file's name, path and format
	spool  string
	unlock func()

	tracking bool // The spool has the version trackingSpool.
}

// Leftovers finds the spools that earlier sessions left for a link's file or folder.
type Leftovers struct {
	link *link.Link
	only *Document
}

// Leftovers returns the spools that earlier sessions left for this host.
func (f *Set) Leftovers() Leftovers { return Leftovers{f.link, f.Only} }

// each calls take with each leftover, which is then locked. It removes spools that hold
// nothing, and reports damaged ones.
func (ls Leftovers) each(take func(*leftover) error) (err error) {
	dirs, file, state := ls.link.Dirs, ls.link.ShareID, wire.State{Name: "unsent"}
	if d := ls.only; d != nil {
		file, state = d.file, d.state
	}
	for _, name := range spoolsOf(dirs.State("spool"), file) {
		l := &leftover{syncState: &syncState{file: file}, state: state, spool: dirs.State("spool", name)}
		var busy error
		l.unlock, busy = home.Lock(l.spool + ".lock")
		if busy != nil {
			continue // its session is running
		}
		damage := journal.Replay(l.spool, l.replay)
		switch {
		case errors.Is(damage, fs.ErrNotExist):
		case errors.Is(damage, journal.ErrVersion):
			ls.link.Alert("%s has unsent edits in a newer format; upgrade tted", l.spool)
		case damage != nil || l.confirmed.text == nil:
			ls.setAside(l)
		case l.pending() && strings.Contains(name, guestMark):
			err = errors.Join(err, ls.rescue(l, "a guest over SSH was holding edits; their text"))
		case l.pending() || l.storage.behind():
			err = errors.Join(err, take(l))
			continue
		default:
			_ = os.Remove(l.spool)
		}
		l.unlock()
	}
	return err
}

// spoolsOf returns the names of a file's or a folder's spools, the oldest first, as
// a later session's edits may build on an earlier one's.
func spoolsOf(dir, file string) []string {
	names, _ := fs.Glob(os.DirFS(dir), file+"-*"+spoolExt)
	written := map[string]time.Time{}
	for _, name := range names {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
			written[name] = info.ModTime()
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return written[a].Compare(written[b]) })
	return names
}

func (ls Leftovers) copyOf(l *leftover) Copy {
	return Copy{l.state.Name, l.state.Format, l.local(), ls.link.Dirs}
}

func (ls Leftovers) setAside(l *leftover) {
	aside, _ := journal.SetAside(l.spool)
	ls.link.Alert("a file of unsent edits is damaged; it was set aside as %s", aside)
	if l.confirmed.text != nil {
		path, err := ls.copyOf(l).Rescue()
		if err == nil {
			ls.link.Alert("what could be read of it is in %s", path)
		}
	}
}

func (ls Leftovers) rescue(l *leftover, what string) error {
	path, err := ls.copyOf(l).Rescue()
	if err != nil {
		return err
	}
	ls.link.Alert("%s is in %s", what, path)
	return os.Remove(l.spool)
}

// RescueAll moves each leftover to a rescue file.
func (ls Leftovers) RescueAll() error {
	return ls.each(func(l *leftover) error {
		defer l.unlock()
		return ls.rescue(l, "the text with the unsent edits")
	})
}

// Names returns the path of each leftover or, at a one-file host, the file's name.
func (ls Leftovers) Names() (names []string) {
	_ = ls.each(func(l *leftover) error { // what cannot be rescued stays for next time
		names = append(names, link.ShowPath(cmp.Or(l.state.Path, l.state.Name)))
		l.unlock()
		return nil
	})
	return names
}

// Send gives the host the leftover edits. It connects as each earlier site, on a link of its own.
func (ls Leftovers) Send(ctx context.Context) error {
	bySite := map[string][]*leftover{}
	var tickets []string
	err := ls.each(func(l *leftover) error {
		if ls.only != nil {
			return ls.sendFile(ctx, l)
		}
		if bySite[l.ticket] == nil {
			tickets = append(tickets, l.ticket)
		}
		bySite[l.ticket] = append(bySite[l.ticket], l)
		return nil
	})
	for _, ticket := range tickets {
		err = errors.Join(err, ls.sendFolder(ctx, ticket, bySite[ticket]))
	}
	if err != nil {
		return fmt.Errorf("cannot send the edits from an earlier session: %w", err)
	}
	return nil
}

func (ls Leftovers) sendFile(ctx context.Context, l *leftover) error {
	old := newSet(ls.link.Another())
	old.link.Single = old.newOnly()
	s := old.Only
	s.takeUp(l)
	err := old.link.Open(ctx, new(l.resumePoint()), nil)
	if err == nil {
		err = s.await(ctx, wire.Request{})
	}
	s.Flush()
	ls.passOn(s.Poll().Notices)
	ls.tellKept(s.Close(), err)
	return err
}

// tellKept passes on that leftovers are still kept after they were sent, as the host
// cannot store them. An error in sending says more.
func (ls Leftovers) tellKept(kept, sending error) {
	if kept != nil && sending == nil {
		ls.link.Alert("%v", kept)
	}
}

func (ls Leftovers) sendFolder(ctx context.Context, ticket string, all []*leftover) error {
	resume := ls.link.Ticket
	resume.Ticket = ticket
	old, err := Open(ctx, ls.link.Another(), &resume)
	if err != nil {
		for _, l := range all {
			l.unlock()
		}
		return err
	}
	var rescued error
	for _, l := range all {
		s := newInFolder(old, l.state.Path)
		old.open = append(old.open, s)
		s.takeUp(l)
		failed := s.await(ctx, wire.Request{})
		s.Flush() // any rescue file is written, and has its Notice
		if errors.Is(failed, ErrRescued) {
			rescued = failed
		} else {
			err = cmp.Or(err, failed)
		}
		old.Release(s, session.Drop{})
	}
	old.link.Take()
	old.Take()
	ls.passOn(old.link.Notices.Drain())
	ls.tellKept(old.Close(), cmp.Or(err, rescued))
	return cmp.Or(err, rescued)
}

func (ls Leftovers) passOn(news []session.Notice) {
	for _, n := range news {
		if n.Alert {
			ls.link.Notices.Add(n)
		}
	}
	ls.link.Inbox.Wake()
}

// takeUp makes a new document go on from a leftover, and gives it the lock.
func (d *Document) takeUp(l *leftover) {
	d.syncState, d.text = l.syncState, l.local()
	d.state.Name, d.state.Format = l.state.Name, l.state.Format
	d.history = buffer.NewHistory(d.text)
	d.warned = true // The session that left it has warned the user.
	d.spool.path, d.spool.unlock = l.spool, l.unlock
	d.openSpool()
}

// Leftovers counts this user's earlier sessions on the host's file or folder that
// ended with edits which the host had not confirmed. It reads the disk.
func (d *Document) Leftovers() int { return len(d.set.Leftovers().Names()) }

// SendLeftovers has the host take the leftover edits. Each lands once, even if
// the host had taken it without its session hearing so.
func (d *Document) SendLeftovers(ctx context.Context) error { return d.set.Leftovers().Send(ctx) }

// RescueLeftovers moves the leftovers to rescue files, and says where in a Notice.
func (d *Document) RescueLeftovers() error { return d.set.Leftovers().RescueAll() }

// replay applies one record of a spool.
func (l *leftover) replay(record journal.Record) (err error) {
	r := l.syncState
	if (r.site == nil) != (record.Kind == kindOpening) || (r.confirmed.text == nil) != (record.Kind <= kindConfirmed) {
		return errors.New("a record is out of order")
	}
	switch record.Kind {
	case kindOpening:
		return journal.Use(record, func(o spoolHeader) error {
			if o.Version > trackingSpool {
				return journal.ErrVersion
			}
			if o.Format != nil {
				l.state = wire.State{Path: o.Path, Name: safe.Line(path.Base(o.Path), 255), Format: *o.Format}
			}
			r.doc, r.ticket, r.run, r.fresh = o.Doc, o.Ticket, o.Run, o.Fresh
			if o.Storage != nil {
				l.tracking, r.storage.lastOwn = true, o.LastOwn
				r.storage.restore(*o.Storage)
			}
			r.site = soct4.NewSite(soct4.State{ID: o.Site, Seq: o.Seq, Counter: o.Counter, InFlight: o.InFlight, Waiting: o.Waiting})
			return nil
		})
	case kindConfirmed:
		r.confirmed.text, err = record.Doc()
		if err == nil {
			r.confirmed.seq, r.durable = r.site.Seq(), r.confirmed.text.Snapshot()
		}
	case kindEdit:
		return journal.Use(record, func(op ttf.Op) error { r.site.Edit(op); return nil })
	case kindSent:
		r.site.Next()
	case kindEntries:
		return journal.Use(record, func(stored []entry) error {
			entries := make([]soct4.Entry, len(stored))
			for i, e := range stored {
				entries[i] = soct4.Entry{Seq: e.Seq, Counter: e.Counter, Op: e.Op}
			}
			_, err := r.receive(nil, entries, false)
			if !l.tracking { // its session had no reason to doubt the host's disk
				r.storage.advance(r.site.Seq())
			}
			return cmp.Or(err, r.settle())
		})
	case kindPast:
		return journal.Use(record, func(past []entry) error {
			for _, e := range past {
				if err := r.confirmed.text.Apply(e.Op); err != nil {
					return err
				}
				r.since.add(soct4.Entry{Seq: e.Seq, Counter: e.Counter, Op: e.Op})
			}
			return nil
		})
	case kindStorage:
		return journal.Use(record, func(s storageRecord) error { r.storage.restore(s); return nil })
	case kindRun:
		return record.Decode(&r.run)
	default:
		return errors.New("a record is of an unknown kind")
	}
	return err
}
