package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// maxOpen leaves some of a link's channels for other uses.
const maxOpen = wire.MaxChannels - 16

// files is the documents on a link to a folder, from asking for one to leaving it.
type files struct {
	link    *link
	coming  []*arrival
	open    []*Session
	parked  []parked
	leaving []<-chan struct{}
}

// arrival is a file that has been asked for.
type arrival struct {
	Opened
	doc     *document // nil once Opened has the result
	patient bool      // it outlasts a spell offline
}

// parked is a session that was released while the host had yet to take, store or
// answer something. It goes on unseen until then, or until it is opened again.
type parked struct {
	*Session
	dropFile bool
}

func shown(path string) string { return safe.Line(path, wire.MaxText) }

// ask starts opening a file. A later take has the result, unless it is known at once.
func (f *files) ask(name string, patient bool) *arrival {
	a := &arrival{Opened: Opened{Path: name}, patient: patient}
	a.Session = f.find(func(d *document) bool { return d.state.Path == tidy(name) })
	switch {
	case a.Session != nil:
	case len(name) > wire.MaxPath:
		a.Err = fmt.Errorf("the path is over the limit of %d bytes; use a shorter one", wire.MaxPath)
	case len(f.coming)+len(f.open)+len(f.parked) >= maxOpen:
		a.Err = fmt.Errorf("cannot open %s: %d files are open, which is the limit; close some", shown(name), maxOpen)
	default:
		a.doc = newSeated(f.link, tidy(name))
		a.doc.seat.after = slices.Clone(f.leaving) // one of them may be this file
		f.coming = append(f.coming, a)
		f.takeArrivals()
	}
	return a
}

// find returns a live session, which is then open if it was parked.
func (f *files) find(match func(*document) bool) *Session {
	fits := func(s *Session) bool { return !s.doc.line.ended && match(s.doc) }
	if i := slices.IndexFunc(f.open, fits); i >= 0 {
		return f.open[i]
	}
	i := slices.IndexFunc(f.parked, func(p parked) bool { return fits(p.Session) })
	if i < 0 {
		return nil
	}
	s := f.parked[i].Session
	s.closed = false
	f.parked, f.open = slices.Delete(f.parked, i, i+1), append(f.open, s)
	return s
}

// take tends the documents that no caller polls.
func (f *files) take() {
	f.leaving = slices.DeleteFunc(f.leaving, isClosed)
	f.takeArrivals()
	f.parked = slices.DeleteFunc(f.parked, f.tendParked)
}

func (f *files) takeArrivals() {
	for _, a := range f.coming {
		d := a.doc
		d.seat.take()
		switch {
		case d.replica != nil:
			f.arrive(a)
		case d.line.ended:
			f.turnedAway(a)
		case !a.patient && !f.link.online():
			f.giveUp(a, f.link.offline("open "+shown(a.Path)))
		}
	}
	asked := len(f.coming)
	f.coming = slices.DeleteFunc(f.coming, func(a *arrival) bool { return a.doc == nil })
	if len(f.coming) < asked {
		f.link.inbox.wake() // for a result that the caller has yet to hear, or one that waited for it
	}
}

func (f *files) arrive(a *arrival) {
	d := a.doc
	a.doc = nil
	a.Session = f.find(func(other *document) bool { return other.doc == d.doc })
	if a.Session != nil { // by another spelling
		d.seat.shut(false)
		return
	}
	a.Session = &Session{link: f.link, doc: d, files: f}
	d.catchUp(allWeight)
	d.changes = Changes{}
	f.open = append(f.open, a.Session)
}

// turnedAway ends an arrival that the host has refused, unless that was for being
// another spelling of one that is still on its way.
func (f *files) turnedAway(a *arrival) {
	why := a.doc.line.trouble
	if bye, told := errors.AsType[*wire.Bye](why); told && bye.Open != "" {
		a.Session = f.find(func(d *document) bool { return d.state.Path == bye.Open })
		if a.Session != nil {
			why = nil
		} else if slices.ContainsFunc(f.coming, (*arrival).onItsWay) {
			return
		}
	}
	f.giveUp(a, why)
}

func (a *arrival) onItsWay() bool { return a.doc != nil && !a.doc.line.ended }

func (f *files) giveUp(a *arrival, why error) {
	a.doc.seat.shut(false)
	a.doc, a.Err = nil, why
}

// release ends an open session, now or once the host has what it should.
func (f *files) release(s *Session, drop Drop) {
	if i := slices.IndexFunc(f.parked, func(p parked) bool { return p.Session == s }); i >= 0 && drop.Edits && !s.doc.dropUnsent() {
		f.leave(f.parked[i])
		f.parked = slices.Delete(f.parked, i, i+1)
	}
	i := slices.Index(f.open, s)
	if i < 0 {
		return
	}
	f.open = slices.Delete(f.open, i, i+1)
	if f.link.whereabouts.in == s.doc {
		f.link.whereabouts.enter(nil)
	}
	p := parked{s, drop.File}
	if drop.Edits && (drop.File || !s.doc.dropUnsent()) {
		f.leave(p)
	} else if !f.tendParked(p) {
		f.parked = append(f.parked, p)
	}
}

// tendParked passes on what the user must hear, and reports whether p has left.
func (f *files) tendParked(p parked) (left bool) {
	d := p.doc
	changes := p.Poll()
	for _, save := range changes.Saves {
		if save.Err != nil {
			changes.Notices = append(changes.Notices, Notice{Text: save.Err.Error(), Alert: true})
		}
	}
	f.passOn(d, changes.Notices)
	if d.pending() || d.unstored() || len(d.asks.waiting) > 0 && !d.line.ended {
		return false
	}
	f.leave(p)
	return true
}

func (f *files) passOn(d *document, news []Notice) {
	for _, n := range news {
		if n.Alert {
			f.link.notices.add(Notice{Text: shown(d.state.Path) + ": " + n.Text, Alert: true})
		}
	}
}

func (f *files) leave(p parked) { f.leaving = append(f.leaving, p.doc.seat.leave(p.dropFile)) }

func (f *files) docs() (all []*document) {
	for _, s := range f.open {
		all = append(all, s.doc)
	}
	for _, p := range f.parked {
		all = append(all, p.doc)
	}
	return all
}

// nameUnsaved adds the open files that the host only counted to the list of unsaved
// files, so that whoever adds up the list and the open files counts each once.
func (f *files) nameUnsaved(p *Project) {
	p.Unsaved = slices.Clip(p.Unsaved)
	for _, s := range f.open {
		d := s.doc
		if p.MoreUnsaved > 0 && !d.line.ended && d.site.Seq() >= d.state.Unsaved && !slices.Contains(p.Unsaved, d.state.Path) {
			p.Unsaved = append(p.Unsaved, d.state.Path)
			p.MoreUnsaved--
		}
	}
}

// deliver gives the host a moment to take and store what the parked sessions have for it.
func (f *files) deliver() {
	ctx, cancel := context.WithTimeout(f.link.ctx, closeTime)
	defer cancel()
	_ = f.link.waitFor(ctx, func() bool { // what is still parked tells how it went
		f.take()
		return !f.link.online() || !slices.ContainsFunc(f.parked, func(p parked) bool { return !p.doc.holding || p.doc.unstored() })
	})
}

// close ends every document. It reports those whose edits stay in a spool, and those
// whose edits went to a rescue file on the way.
func (f *files) close() (unsent, rescued []error) {
	for _, a := range f.coming {
		f.giveUp(a, errClosed)
	}
	f.coming = nil
	docs := f.docs()
	for _, d := range docs {
		d.lost = nil // the user has heard
	}
	for _, s := range slices.Clone(f.open) {
		f.release(s, Drop{})
	}
	f.deliver()
	var kept []*document
	for _, p := range f.parked {
		if p.doc.keepOnLeaving() {
			kept, f.leaving = append(kept, p.doc), append(f.leaving, p.doc.seat.shut(false))
		} else {
			f.leave(p)
		}
	}
	for _, done := range f.leaving {
		<-done
	}
	f.parked, f.leaving = nil, nil
	for _, d := range docs {
		if d.lost != nil {
			rescued = append(rescued, fmt.Errorf("%s: %w; %w in %s", shown(d.state.Path), d.lost, ErrRescued, d.dirs.State("rescue")))
		}
	}
	for _, d := range kept {
		if err := d.keptError(); err != nil {
			unsent = append(unsent, fmt.Errorf("%s: %w", shown(d.state.Path), err))
		}
	}
	return unsent, rescued
}

// progressEvery is how often a waiting caller hears how much of a text has come.
const progressEvery = 100 * time.Millisecond

// await works the link until a has its result.
func (f *files) await(ctx context.Context, a *arrival) {
	var told *[2]int
	for a.doc != nil {
		if now := a.doc.seat.fetched.Load(); now != told && f.link.opts.OnProgress != nil {
			told = now
			f.link.opts.OnProgress(now[0], now[1])
		}
		spell, cancel := context.WithTimeout(ctx, progressEvery)
		err := f.link.waitFor(spell, func() bool {
			f.take()
			return a.doc == nil
		})
		cancel()
		if err != nil && (ctx.Err() != nil || f.link.ended) {
			f.giveUp(a, f.link.unanswered(ctx))
			f.coming = slices.DeleteFunc(f.coming, func(other *arrival) bool { return other == a })
		}
	}
}
