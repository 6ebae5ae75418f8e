package replica

import (
	"cmp"
	"crypto/rand"
	"errors"
	"os"
	"slices"
	"sync/atomic"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/disk/textfile"
	"tted/net/internal/link"
	"tted/net/soct4"
	"tted/ttf"
)

// The versions of a spool. Each is written in the oldest that can hold it. That of a
// one-file host is version 1, and says none.
const (
	folderSpool   = 2 // for a file in a folder
	trackingSpool = 3 // it also keeps confirmed edits that the host does not have on disk
)

// A guest's journal. It opens with the first two kinds.
const (
	kindOpening   journal.Kind = iota + 1
	kindConfirmed              // a document
	kindEdit                   // an own operation
	kindSent                   // the waiting edits went in flight
	kindEntries
	kindRun // the host has restarted

	// Only in a tracking spool.
	kindPast    // entries that lead from the document to the opening's Seq
	kindStorage // a storageRecord
)

type spoolHeader struct {
	Doc      string   `cbor:"1,keyasint"`
	Ticket   string   `cbor:"2,keyasint"`
	Run      uint64   `cbor:"3,keyasint"`
	Fresh    bool     `cbor:"4,keyasint"`
	Site     ttf.Site `cbor:"5,keyasint"`
	Seq      uint64   `cbor:"6,keyasint"`
	Counter  uint64   `cbor:"7,keyasint"`
	InFlight ttf.Op   `cbor:"8,keyasint"`
	Waiting  ttf.Op   `cbor:"9,keyasint"`

	Version int              `cbor:"10,keyasint,omitempty"`
	Path    string           `cbor:"11,keyasint,omitempty"`
	Format  *textfile.Format `cbor:"12,keyasint,omitempty"` // for a rescue file

	// In a tracking spool.
	LastOwn uint64         `cbor:"13,keyasint,omitempty"`
	Storage *storageRecord `cbor:"14,keyasint,omitempty"`
}

type entry struct {
	_       struct{} `cbor:",toarray"`
	Seq     uint64
	Counter uint64
	Op      ttf.Op
}

// pastEntries is how many go in one record of kindPast.
const pastEntries = 1 << 10

// maxJobs bounds the work that waits for the disk. Past it, the owner waits.
const maxJobs = 1 << 12

// spool keeps a replica on disk while it may have edits that the host lacks. One
// goroutine does its jobs in order, so a batch is never sent before it is kept.
type spool struct {
	jobs     chan func()
	done     chan struct{}
	outgrown atomic.Bool
	alert    func(format string, args ...any)

	// Only the link's owner uses these.
	active, closed bool
	heard          []entry // These entries are not recorded yet.
	heardBytes     int
	tracking       bool          // The file has the version trackingSpool.
	storage        storageRecord // This is the latest record in the file.

	// Only the spool's goroutine uses these.
	path    string
	unlock  func()
	w       *journal.Writer
	opening int
	err     error
	syncer  syncer
}

func newSpool(alert func(string, ...any)) *spool {
	p := &spool{jobs: make(chan func(), maxJobs), done: make(chan struct{}), alert: alert}
	go func() { // It returns after end.
		defer close(p.done)
		for job := range p.jobs {
			job()
		}
		p.syncer.stop()
		if p.w != nil {
			p.fail(p.w.Sync())
		}
		p.release()
	}()
	return p
}

func (p *spool) then(job func()) {
	if !p.closed {
		p.jobs <- job
	}
}

func (p *spool) wait() {
	if done := make(chan struct{}); !p.closed {
		p.then(func() { close(done) })
		<-done
	}
}

// end takes no more jobs. The channel is closed when the last is done.
func (p *spool) end() <-chan struct{} {
	if !p.closed {
		p.closed = true
		close(p.jobs)
	}
	return p.done
}

func (p *spool) stopWriting() {
	if p.w != nil {
		p.w.Close()
		p.w = nil
	}
}

func (p *spool) release() {
	p.stopWriting()
	if p.unlock != nil {
		p.unlock()
	}
	p.path, p.unlock = "", nil
}

// fail gives up on the file. One that has missed a record could resend an edit
// that the host has, so it goes.
func (p *spool) fail(err error) {
	if err == nil {
		return
	}
	if p.err == nil {
		p.alert("cannot keep unsent edits on disk: %v; they would not survive a crash", textfile.Cause(err))
	}
	p.err = err
	p.stopWriting()
	_ = os.Remove(p.path)
}

// syncSoon has what was written survive a power cut, without holding up the edits.
func (p *spool) syncSoon() {
	if w := p.w; w != nil {
		p.syncer.soon(func() {
			if err := w.Sync(); err != nil && !errors.Is(err, os.ErrClosed) {
				p.alert("cannot sync unsent edits to disk: %v; they may not survive a power cut", textfile.Cause(err))
			}
		})
	}
}

// maxHeard is how many bytes of entries may wait for the next record.
const maxHeard = 64 << 10

// recordEntries lets entries wait unless they are urgent. While the file has no
// unconfirmed edit, nothing is lost with them.
func (p *spool) recordEntries(entries []soct4.Entry, urgent bool) {
	if !p.active {
		return
	}
	for _, e := range entries {
		p.heard, p.heardBytes = append(p.heard, entry{Seq: e.Seq, Counter: e.Counter, Op: e.Op}), p.heardBytes+weight(e.Op)
		if p.heardBytes >= maxHeard {
			p.recordHeard()
		}
	}
	if urgent {
		p.recordHeard()
	}
}

func (p *spool) recordHeard() {
	if len(p.heard) > 0 {
		p.write(kindEntries, p.heard)
		p.heard, p.heardBytes = nil, 0
	}
}

func (p *spool) record(kind journal.Kind, value any) {
	if p.active {
		p.recordHeard()
		p.write(kind, value)
	}
}

func (p *spool) recordStorage(now storageRecord) {
	if now != p.storage {
		p.storage = now
		p.record(kindStorage, now)
	}
}

func (p *spool) write(kind journal.Kind, value any) {
	p.then(func() {
		if p.w != nil {
			p.w.Append(kind, value)
			p.outgrown.Store(p.w.Outgrown(p.opening))
			p.fail(p.w.Flush())
			p.syncSoon()
		}
	})
}

func (p *spool) remove() { p.removeAfter(func() bool { return true }) }

// removeAfter ends the file. If first fails, it stays as a leftover.
func (p *spool) removeAfter(first func() bool) {
	p.active = false
	p.then(func() {
		p.stopWriting()
		if first() && p.path != "" {
			_ = os.Remove(p.path)
		}
		p.release()
	})
}

// openSpool starts a spool from the replica as it is, unless there is one.
func (d *Document) openSpool() {
	p := d.spool
	if p.active {
		return
	}
	p.active, p.heard, p.heardBytes = true, nil, 0
	p.tracking, p.storage = d.atRisk() || p.tracking && d.unstored(), d.storage.record()
	state, host := d.site.State(), d.hostDraft()
	o := spoolHeader{
		Doc: d.doc, Ticket: d.ticket, Run: d.run, Fresh: d.fresh,
		Site: state.ID, Seq: state.Seq, Counter: state.Counter, InFlight: state.InFlight, Waiting: state.Waiting,
	}
	if d.channel != nil {
		o.Version, o.Path, o.Format = folderSpool, d.state.Path, new(d.state.Format)
	}
	var past []soct4.Entry
	if p.tracking {
		o.Version, o.LastOwn, o.Storage = trackingSpool, d.storage.lastOwn, new(p.storage)
		host, past = draft{text: d.durable.Snapshot()}, d.since.after(0)
	}
	path := d.spoolPath()
	p.then(func() {
		_ = host.finish() // An entry that does not fit is found out later, as in hostText.
		p.fail(p.start(path, o, host.text, past))
	})
}

func (d *Document) spoolPath() string {
	whose := "-"
	if d.link.IsHostedGuest() {
		whose = guestMark
	}
	return d.dirs.State("spool", cmp.Or(d.link.ShareID, d.file)+whose+rand.Text()+spoolExt)
}

func (p *spool) start(path string, o spoolHeader, text *buffer.Buffer, past []soct4.Entry) (err error) {
	replaces := p.path != ""
	if !replaces {
		p.unlock, err = home.Lock(path + ".lock")
		if err != nil {
			return err
		}
		p.path = path
	}
	p.stopWriting()
	p.w, err = journal.Create(p.path)
	if err != nil {
		return err
	}
	p.w.Append(kindOpening, o)
	p.w.AppendDoc(kindConfirmed, text)
	for part := range slices.Chunk(past, pastEntries) {
		stored := make([]entry, len(part))
		for i, e := range part {
			stored[i] = entry{Seq: e.Seq, Counter: e.Counter, Op: e.Op}
		}
		p.w.Append(kindPast, stored)
	}
	p.opening, p.err = p.w.Size(), nil
	p.outgrown.Store(false)
	if replaces {
		err = cmp.Or(p.w.Flush(), p.w.Sync())
	}
	if err != nil {
		return err
	}
	err = p.w.Commit()
	p.syncSoon()
	return err
}

// moveSpool files the unconfirmed edits under the name that a save as gave the text.
func (d *Document) moveSpool(doc string) {
	d.doc, d.file = doc, link.ShareID(d.endpoint.Conn.Host, doc)
	if !d.spool.active {
		return
	}
	p, path := d.spool, d.spoolPath()
	p.then(func() { p.fail(p.move(path)) })
	d.restartSpool()
}

// restartSpool has any spool open with what is known now.
func (d *Document) restartSpool() {
	if d.spool.active {
		d.spool.active = false
		d.openSpool()
	}
}

func (p *spool) move(path string) error {
	if p.path == "" {
		return nil
	}
	unlock, err := home.Lock(path + ".lock")
	if err != nil {
		return err
	}
	p.stopWriting()
	err = os.Rename(p.path, path)
	if err != nil {
		unlock()
		return err
	}
	p.release()
	p.path, p.unlock = path, unlock
	return nil
}

// compactSpool starts afresh when the file has grown well past its opening.
func (d *Document) compactSpool() {
	if !d.spool.active || !d.spool.outgrown.Swap(false) {
		return
	}
	d.spool.active = false
	if d.pending() || d.unstored() {
		d.openSpool()
	} else {
		d.spool.remove()
	}
}
