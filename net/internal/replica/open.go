package replica

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"tted/internal/session"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// maxOpen leaves some of a link's channels for other uses.
const maxOpen = wire.MaxChannels - 16

// opening is a file that has been asked for.
type opening struct {
	Opened
	doc     *Document // It is nil once Opened has the result.
	patient bool      // It keeps waiting while the link is offline.
}

// parked is a session that was released while the host had yet to take, store or
// answer something. It goes on unseen until then, or until it is opened again.
type parked struct {
	doc      *Document
	dropFile bool
}

// startOpening starts opening a file. A later take has the result, unless it is known at once.
func (f *Set) startOpening(name string, patient bool) *opening {
	a := &opening{Opened: Opened{Path: name}, patient: patient}
	a.Session = f.find(func(d *Document) bool { return d.state.Path == link.CleanPath(name) })
	switch {
	case a.Session != nil:
	case len(name) > wire.MaxPath && !f.link.Accepts(name):
		a.Err = fmt.Errorf("the path is over the limit of %d bytes; use a shorter one", wire.MaxPath)
	case len(f.opening)+len(f.open)+len(f.parked) >= maxOpen:
		a.Err = fmt.Errorf("cannot open %s: %d files are open, which is the limit; close some", link.ShowPath(name), maxOpen)
	default:
		a.doc = newInFolder(f, link.CleanPath(name))
		f.opening = append(f.opening, a)
		f.takeOpening()
	}
	return a
}

// find returns a live session, which is then open if it was parked.
func (f *Set) find(match func(*Document) bool) *Document {
	fits := func(s *Document) bool { return !s.endpoint.Ended && match(s) }
	if i := slices.IndexFunc(f.open, fits); i >= 0 {
		return f.open[i]
	}
	i := slices.IndexFunc(f.parked, func(p parked) bool { return fits(p.doc) })
	if i < 0 {
		return nil
	}
	s := f.parked[i].doc
	s.closed = false
	f.parked, f.open = slices.Delete(f.parked, i, i+1), append(f.open, s)
	return s
}

// Take tends the documents that no caller polls.
func (f *Set) Take() {
	f.leaving = slices.DeleteFunc(f.leaving, link.IsClosed)
	f.active.correctOldHost()
	f.takeOpening()
	f.parked = slices.DeleteFunc(f.parked, f.tendParked)
}

func (f *Set) takeOpening() {
	for _, a := range f.opening {
		d := a.doc
		d.channel.Take()
		f.reportProgress(d)
		switch {
		case d.syncState != nil:
			f.arrive(a)
		case d.endpoint.Ended:
			f.refused(a)
		case !a.patient && !f.link.Online():
			f.giveUp(a, f.link.OfflineError("open "+link.ShowPath(a.Path)))
		}
	}
	asked := len(f.opening)
	f.opening = slices.DeleteFunc(f.opening, func(a *opening) bool { return a.doc == nil })
	if len(f.opening) < asked {
		f.link.Inbox.Wake() // The caller has a result to take, and another opening may have waited for it.
	}
}

// reportProgress calls OnProgress if more of a document's text has arrived since the last report.
func (f *Set) reportProgress(d *Document) {
	fetched := d.channel.fetched.Swap(nil)
	if fetched != nil && f.link.Options.OnProgress != nil {
		f.link.Options.OnProgress(fetched[0], fetched[1])
	}
}

func (f *Set) arrive(a *opening) {
	d := a.doc
	a.doc = nil
	a.Session = f.find(func(other *Document) bool { return other.doc == d.doc })
	if a.Session != nil { // The file is already open under another path.
		d.channel.shut(false)
		return
	}
	a.Session = d
	d.catchUp(allWeight)
	d.changes = Changes{}
	f.open = append(f.open, a.Session)
}

// refused ends an opening that the host has refused, unless that was for being
// another spelling of one that is still on its way.
func (f *Set) refused(a *opening) {
	why := a.doc.endpoint.Err
	if bye, told := errors.AsType[*wire.Bye](why); told && bye.Open != "" {
		a.Session = f.find(func(d *Document) bool { return d.state.Path == bye.Open })
		if a.Session != nil {
			why = nil
		} else if slices.ContainsFunc(f.opening, (*opening).onItsWay) {
			return
		}
	}
	f.giveUp(a, why)
}

func (a *opening) onItsWay() bool { return a.doc != nil && !a.doc.endpoint.Ended }

func (f *Set) giveUp(a *opening, why error) {
	a.doc.channel.shut(false)
	a.doc, a.Err = nil, why
}

// Release ends an open session, now or once the host has what it should.
func (f *Set) Release(s *Document, drop session.Drop) {
	if i := slices.IndexFunc(f.parked, func(p parked) bool { return p.doc == s }); i >= 0 && drop.Edits && !s.dropUnsent() {
		f.leave(f.parked[i])
		f.parked = slices.Delete(f.parked, i, i+1)
	}
	i := slices.Index(f.open, s)
	if i < 0 {
		return
	}
	f.open = slices.Delete(f.open, i, i+1)
	if f.active.in == s {
		f.active.enter(nil)
	}
	p := parked{s, drop.File}
	if drop.Edits && (drop.File || !s.dropUnsent()) {
		f.leave(p)
	} else if !f.tendParked(p) {
		f.parked = append(f.parked, p)
	}
}

// tendParked passes on what the user must hear, and reports whether p has left.
func (f *Set) tendParked(p parked) (left bool) {
	d := p.doc
	changes := d.Poll()
	for _, save := range changes.Saves {
		if save.Err != nil {
			changes.Notices = append(changes.Notices, session.Notice{Text: save.Err.Error(), Alert: true})
		}
	}
	f.passOn(d, changes.Notices)
	if d.pending() || d.unstored() || len(d.requests.waiting) > 0 && !d.endpoint.Ended {
		return false
	}
	f.leave(p)
	return true
}

func (f *Set) passOn(d *Document, news []session.Notice) {
	for _, n := range news {
		if n.Alert {
			f.link.Notices.Add(session.Notice{Text: link.ShowPath(d.state.Path) + ": " + n.Text, Alert: true})
		}
	}
}

func (f *Set) leave(p parked) { f.leaving = append(f.leaving, p.doc.channel.leave(p.dropFile)) }

// NameUnsaved adds the open files that the host only counted to the list of unsaved
// files, so that whoever adds up the list and the open files counts each once.
func (f *Set) NameUnsaved(p *session.Project) {
	p.Unsaved = slices.Clip(p.Unsaved)
	for _, s := range f.open {
		d := s
		if p.MoreUnsaved > 0 && !d.endpoint.Ended && d.site.Seq() >= d.state.Unsaved && !slices.Contains(p.Unsaved, d.state.Path) {
			p.Unsaved = append(p.Unsaved, d.state.Path)
			p.MoreUnsaved--
		}
	}
}

// deliver gives the host a moment to take and store what the parked sessions have for it.
func (f *Set) deliver() {
	ctx, cancel := context.WithTimeout(f.link.Ctx, closeTime)
	defer cancel()
	_ = f.link.WaitFor(ctx, func() bool { // What is still parked afterwards shows whether it worked.
		f.Take()
		return !f.link.Online() || !slices.ContainsFunc(f.parked, func(p parked) bool { return !p.doc.holding || p.doc.unstored() })
	})
}

// closeDocuments ends every document. It reports those whose edits stay in a spool, and those
// whose edits went to a rescue file on the way.
func (f *Set) closeDocuments() (unsent, rescued []error) {
	for _, a := range f.opening {
		f.giveUp(a, link.ErrClosed)
	}
	f.opening = nil
	docs := f.Documents()
	for _, d := range docs {
		d.lost = nil // The user has already been told.
	}
	for _, s := range slices.Clone(f.open) {
		f.Release(s, session.Drop{})
	}
	f.deliver()
	var kept []*Document
	for _, p := range f.parked {
		if p.doc.keepOnLeaving() {
			kept, f.leaving = append(kept, p.doc), append(f.leaving, p.doc.channel.shut(false))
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
			rescued = append(rescued, fmt.Errorf("%s: %w; %w in %s", link.ShowPath(d.state.Path), d.lost, ErrRescued, d.dirs.State("rescue")))
		}
	}
	for _, d := range kept {
		if err := d.keptError(); err != nil {
			unsent = append(unsent, fmt.Errorf("%s: %w", link.ShowPath(d.state.Path), err))
		}
	}
	return unsent, rescued
}

// progressEvery is how often a waiting caller hears how much of a text has come.
const progressEvery = 100 * time.Millisecond

// await takes what arrives until the opening has its result.
func (f *Set) await(ctx context.Context, a *opening) {
	for a.doc != nil {
		slice, cancel := context.WithTimeout(ctx, progressEvery)
		err := f.link.WaitFor(slice, func() bool {
			f.Take()
			return a.doc == nil
		})
		cancel()
		if err != nil && (ctx.Err() != nil || f.link.Ended) {
			f.giveUp(a, f.link.UnansweredError(ctx))
			f.opening = slices.DeleteFunc(f.opening, func(other *opening) bool { return other == a })
		}
	}
}
