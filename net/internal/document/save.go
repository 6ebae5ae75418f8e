package document

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"tted/buffer"
	"tted/internal/disk/editorconfig"
	"tted/internal/disk/textfile"
	"tted/net/internal/wire"
)

const (
	writerPatience = 3 * time.Second // how long a save waits for another program
	progressEvery  = 100 * time.Millisecond
)

var (
	errExists    = errors.New("it exists already")
	errCancelled = errors.New("the save was cancelled")
	errUnread    = errors.New("it changed on disk and cannot be read")
	errBusy      = errors.New("another program is writing it; try again when that is done")
	errClash     = errors.New("a clash with its version on disk is open")
)

// saver writes the file. But for cancel, only the worker's goroutine uses it.
type saver struct {
	doc     *Document
	file    *tracker
	cancel  atomic.Bool    // It is set when the save in progress is not wanted.
	rescued textfile.Stamp // This is the last version that was rescued because of a clash.
	// madeFolder is whether the last save had to create the file's folder.
	madeFolder bool
	lastErr    string // This is the error of the last automatic save.
}

// edited is modified, but for an orphan: a deleted file stays deleted until an edit. One that
// was deleted through the host stays so even then, since the edit may have been on its way.
func (d *Document) edited() bool {
	return d.modified() && !d.removed && (!d.orphaned || !d.text.SameText(d.onDisk))
}

// Edited reports whether a save that nobody asked for by name should write the file.
func (d *Document) Edited() bool {
	d.mu.Lock()
	defer d.unlock()
	d.catchUp()
	return d.edited()
}

func (s *saver) saveIfModified() error {
	d := s.doc
	d.mu.Lock()
	d.catchUp()
	modified := d.edited()
	d.unlock()
	if !modified {
		return nil
	}
	err := s.save(wire.Request{})
	d.mu.Lock()
	defer d.unlock()
	if err == nil {
		if s.lastErr != "" || s.madeFolder {
			d.notify(wire.Notice{Text: s.done(), Topic: wire.TopicSave})
		}
		s.lastErr = ""
		return nil
	}
	err = d.saveError("", err)
	if err.Error() != s.lastErr {
		s.lastErr = err.Error()
		d.notify(wire.Notice{Text: err.Error(), Alert: true, Topic: wire.TopicSave})
	}
	return err
}

// done tells of a save that has worked.
func (s *saver) done() string {
	if s.madeFolder {
		return "saved " + s.doc.name() + ", and created its folder"
	}
	return "saved " + s.doc.name()
}

// save writes the text, having first merged any change on disk.
func (s *saver) save(r wire.Request) error {
	if r.Path != "" {
		path, err := textfile.Resolve(r.Path)
		if err != nil {
			return err
		}
		if path != s.doc.claim.path {
			return s.saveAs(path, r)
		}
	}
	if s.doc.claim.isUnnamed() {
		return errUnnamed
	}
	if s.doc.removed && r.Auto {
		return errRemoved
	}
	if err := s.allowed(); err != nil {
		return err
	}
	for start := time.Now(); time.Since(start) < writerPatience && s.file.settled(); {
		if s.file.unread != nil && !r.Force {
			return errUnread
		}
		if !s.file.known.Exists() {
			followed, err := s.file.moves.beforeCreating(r)
			if err != nil {
				return err
			}
			if followed {
				start = time.Now()
				continue
			}
		}
		if err := s.keepUnmerged(r); err != nil {
			return err
		}
		if err := s.write(s.doc.claim.path, s.file.known, r); !errors.Is(err, textfile.ErrChanged) {
			return err
		}
	}
	return errBusy
}

// allowed asks the PathGuard, and gives a refusal time to pass, as one does in a checkout.
func (s *saver) allowed() error {
	d := s.doc
	for start := time.Now(); ; time.Sleep(settleTime) {
		err := d.opts.PathGuard.Check(d.claim.path)
		if err == nil || errors.Is(err, d.barred) || time.Since(start) > verdictTime {
			return err
		}
	}
}

// keepUnmerged rescues the version on disk, if a save would drop some of it.
func (s *saver) keepUnmerged(r wire.Request) error {
	d := s.doc
	if file := s.file.distrust; file != nil {
		if err := d.rescueForAll("the version on disk that this save replaces", file.Format, file.Text); err != nil {
			return err
		}
		s.file.distrust = nil
	}
	d.mu.Lock()
	open, onDisk := d.clashes, d.onDisk.Snapshot()
	var where string
	if open.onDisk() {
		where = d.linesOf(slices.DeleteFunc(slices.Clone(open), func(c clash) bool { return c.Back == nil }))
	}
	d.unlock()
	switch {
	case where != "" && r.Ask:
		return fmt.Errorf("%w at %s", errClash, where)
	case where == "" || s.rescued == s.file.known:
		return nil
	}
	err := d.rescueForAll("saving over the clash at "+where+"; the disk's version", d.format, onDisk)
	if err == nil {
		s.rescued = s.file.known
	}
	return err
}

func (s *saver) write(path string, expect textfile.Stamp, r wire.Request) error {
	d := s.doc
	rules, readErr := editorconfig.For(path)
	edited := d.survey(rules)
	d.mu.Lock()
	if path == d.claim.path {
		d.adopt(rules, readErr)
	}
	d.conform(rules, edited, !r.Save || r.Auto)
	text, format, seq := d.text.Snapshot(), d.formatUnder(rules), d.order.Seq()
	d.saving = text
	if path == d.claim.path {
		d.journal.record(kindSaving, nil)
	}
	d.unlock()
	if r.UTF8 {
		format = format.AsUTF8()
	}
	s.cancel.Store(false)
	s.madeFolder = textfile.LacksFolder(path)
	stamp, err := d.opts.PathGuard.Save(textfile.Save{
		Path: path, Expect: expect, Force: r.Force, Scratch: d.opts.Dirs.State("rescue"),
		Write: func(w io.Writer) error {
			err := format.Encode(&progress{w: w, saver: s, text: text, shown: time.Now()}, text)
			return cmp.Or(err, d.opts.PathGuard.Check(path)) // Only a copy has been written so far, and the file is touched next.
		},
	})

	d.mu.Lock()
	defer d.unlock()
	d.percent = 0
	d.stateChanged()
	if err != nil {
		d.saving = nil
		d.journal.record(kindSaved, nil)
		return err
	}
	d.journal.record(kindSaved, format)
	d.saved(format)
	d.unsaved, d.warning, d.mergeHistory = seq+1, "", nil
	d.guessed, d.removed = d.guessed && !r.UTF8, false
	if r.Settle {
		d.clashes = nil
	}
	d.identity = stamp.Identity()
	d.journal.record(kindOutside, d.unchanged())
	d.dropFormerJournals()
	if d.journal.w == nil && d.journal.failure != nil && path == d.claim.path { // There may be room again.
		d.journal.startRewrite(true)
		d.journal.finishRewrite()
	}
	if d.journal.w == nil && d.journal.failure != nil {
		_ = os.Remove(d.claim.Journal()) // it is behind the file now, and would only mislead
	}
	s.file.wrote(stamp)
	d.observer.Saved()
	return nil
}

// progress shows how far a save has got, and stops it when asked.
type progress struct {
	w       io.Writer
	saver   *saver
	text    *buffer.Buffer
	written int
	shown   time.Time
}

func (p *progress) Write(data []byte) (int, error) {
	if p.saver.cancel.Load() {
		return 0, errCancelled
	}
	p.written += len(data)
	if time.Since(p.shown) > progressEvery {
		p.shown = time.Now()
		d := p.saver.doc
		d.mu.Lock()
		d.percent = min(1+int(98*int64(p.written)/int64(p.text.Size()+1)), 99)
		d.stateChanged()
		d.unlock()
	}
	return p.w.Write(data)
}
