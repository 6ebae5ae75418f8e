package replica

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"tted/buffer"
	"tted/internal/session"
	"tted/net/soct4"
	"tted/ttf"
)

// storage is what a site knows of whether the host has the site's confirmed edits on
// its disk. Until it has, they are unstored, and the site keeps them.
type storage struct {
	lastOwn uint64 // the site's last entry
	upTo    uint64 // the host has the entries up to this one on its disk
	failing bool   // the host has said that it cannot write later ones
	reports bool   // the host has sent a Stored or an Unstored, as older ones never do
}

func (s *storage) behind() bool { return s.lastOwn > s.upTo }

func (s *storage) advance(seq uint64) { s.upTo = max(s.upTo, seq) }

// storageRecord is a storage as a spool has it.
type storageRecord struct {
	UpTo    uint64 `cbor:"1,keyasint"`
	Failing bool   `cbor:"2,keyasint,omitempty"`
}

func (s *storage) record() storageRecord { return storageRecord{s.upTo, s.failing} }

func (s *storage) restore(r storageRecord) { s.upTo, s.failing = r.UpTo, r.Failing }

// noJournal starts the warning of a host that cannot write its journal. From an
// older host, nothing else tells of that.
const noJournal = "no journal: "

// unstored reports whether the host has confirmed edits of this site's that it may
// not have on disk. A site in the host's process ends with it, and keeps none.
func (d *Document) unstored() bool { return !d.link.Local && d.syncState != nil && d.storage.behind() }

func (d *Document) hostWarns() bool { return strings.HasPrefix(d.state.Warning, noJournal) }

func (d *Document) hostFailing() bool { return d.storage.failing || d.hostWarns() }

// atRisk reports whether there are unstored edits, and no reason to expect that the
// host is about to store them.
func (d *Document) atRisk() bool { return d.unstored() && (d.hostFailing() || !d.endpoint.Online()) }

// tendStorage takes note of saves, and has the spool hold the edits that are at risk.
func (d *Document) tendStorage() {
	if d.syncState == nil || d.link.Local {
		return
	}
	if d.state.Unsaved > 0 {
		d.storage.advance(d.state.Unsaved - 1)
	}
	d.storage.failing = d.unstored() && d.hostFailing()
	switch p := d.spool; {
	case p.active && p.tracking:
		p.recordStorage(d.storage.record())
	case d.atRisk():
		p.active = false
		d.openSpool()
	}
	if !d.hostFailing() {
		d.warned = false
	} else if d.unstored() && !d.warned {
		d.warned = true
		d.notices.Add(session.Notice{Text: "the host cannot write its journal; your edits are kept here until it has them on disk", Alert: true})
	}
}

// awaitStored gives the host of a one-file link until the context ends to store the edits.
func (d *Document) awaitStored(ctx context.Context) {
	_ = d.link.WaitFor(ctx, func() bool { return !d.unstored() || !d.endpoint.Online() }) // The caller checks whether the edits are still unstored.
}

// keepOnLeaving puts what the host may still lack in the spool, and reports whether
// there is any such thing. It is for when the host has had its time to answer.
func (d *Document) keepOnLeaving() bool {
	if d.unstored() && d.endpoint.Online() && d.storage.reports {
		d.storage.failing = true // A host that could store them would have said so by now.
	}
	if !d.pending() && !d.atRisk() {
		return false
	}
	d.tendStorage()
	d.openSpool()
	return true
}

// keptError tells the user what became of the edits that keepOnLeaving kept, once the
// spool has ended. There is nothing to tell if only the link was lost before the
// host's word on edits that its journal has taken.
func (d *Document) keptError() error {
	var what string
	switch {
	case d.pending():
		what = "some edits did not reach the host"
	case d.hostFailing():
		what = "the host has not written some of your edits to its disk"
	default:
		return nil
	}
	switch err := d.spool.err; {
	case err == nil:
		return errors.New(what + "; they are kept, and offered when you next join")
	case d.pending():
		return fmt.Errorf("%s, and could not be kept: %w", what, err)
	default:
		return fmt.Errorf("%s, and they could not be kept here either: %w", what, err)
	}
}

// dropUnsent drops the edits that have not been sent, if the site has others that a
// failing host has taken and that must stay. It reports whether that is so.
func (d *Document) dropUnsent() bool {
	if !d.atRisk() || !d.endpoint.Online() {
		return false
	}
	state := d.site.State()
	state.Waiting = ttf.Op{}
	d.site = soct4.NewSite(state)
	d.text = d.local()
	d.history = buffer.NewHistory(d.text)
	d.behind, d.unsent[1], d.holding = nil, 0, false
	d.carets.own, d.selections.own = nil, nil
	d.changes.Reset, d.changes.Ops = true, nil
	d.restartSpool()
	return true
}
