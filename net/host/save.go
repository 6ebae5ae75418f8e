package host

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/config"
	"tted/internal/textfile"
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

func (h *Host) saveIfModified() error {
	h.mu.Lock()
	// An orphan counts as modified, but a deleted file stays deleted until an edit.
	modified := h.modified() && (!h.orphaned || !h.text.SameText(h.onDisk))
	h.mu.Unlock()
	if !modified {
		return nil
	}
	err := h.save(wire.Request{})
	h.mu.Lock()
	defer h.mu.Unlock()
	if err == nil {
		if h.disk.lastErr != "" {
			h.notify(wire.Notice{Text: "saved " + h.name(), Topic: wire.TopicSave}, everyone)
		}
		h.disk.lastErr = ""
		return nil
	}
	err = h.saveError("", err)
	if err.Error() != h.disk.lastErr {
		h.disk.lastErr = err.Error()
		h.notify(wire.Notice{Text: err.Error(), Alert: true, Topic: wire.TopicSave}, everyone)
	}
	return fmt.Errorf("%w; the work is kept, and the same command recovers it", err)
}

// save writes the text, having first merged any change on disk.
func (h *Host) save(r wire.Request) error {
	if r.Path != "" {
		path, err := textfile.Resolve(r.Path)
		if err != nil {
			return err
		}
		if path != h.claim.path {
			return h.saveAs(path, r)
		}
	}
	d := &h.disk
	for start := time.Now(); time.Since(start) < writerPatience && h.settled(); {
		if d.unread != nil && !r.Force {
			return errUnread
		}
		if err := h.keepUnmerged(r); err != nil {
			return err
		}
		if err := h.write(h.claim.path, d.known, r); !errors.Is(err, textfile.ErrChanged) {
			return err
		}
	}
	return errBusy
}

// settled takes in any change on disk, waiting a little for its writer to finish.
func (h *Host) settled() bool {
	for start := time.Now(); time.Since(start) < writerPatience; time.Sleep(settleTime / 2) {
		h.disk.nextRead = time.Time{}
		if h.look() {
			return true
		}
	}
	return false
}

// keepUnmerged rescues the version on disk, if a save would drop some of it.
func (h *Host) keepUnmerged(r wire.Request) error {
	if file := h.disk.distrust; file != nil {
		if err := h.rescueForAll("the version on disk that this save replaces", file.Format, file.Text); err != nil {
			return err
		}
		h.disk.distrust = nil
	}
	h.mu.Lock()
	open, onDisk := h.clashes, h.onDisk.Snapshot()
	var where string
	if open.onDisk() {
		where = h.linesOf(slices.DeleteFunc(slices.Clone(open), func(c clash) bool { return c.Back == nil }))
	}
	h.mu.Unlock()
	switch {
	case where != "" && r.Ask:
		return fmt.Errorf("%w at %s", errClash, where)
	case where == "" || h.disk.rescued == h.disk.known:
		return nil
	}
	err := h.rescueForAll("saving over the clash at "+where+"; the disk's version", h.format, onDisk)
	if err == nil {
		h.disk.rescued = h.disk.known
	}
	return err
}

func (h *Host) write(path string, expect textfile.Stamp, r wire.Request) error {
	d := &h.disk
	h.mu.Lock()
	text, format, seq := h.text.Snapshot(), h.format, h.order.Seq()
	h.saving = text
	if path == h.claim.path {
		h.record(kindSaving, nil)
	}
	h.mu.Unlock()
	if r.UTF8 {
		format = format.AsUTF8()
	}
	d.cancel.Store(false)
	stamp, err := textfile.Save{
		Path: path, Expect: expect, Force: r.Force, Scratch: h.dirs.State("rescue"),
		Write: func(w io.Writer) error {
			return format.Encode(&progress{w: w, host: h, text: text, shown: time.Now()}, text)
		},
	}.Do()

	h.mu.Lock()
	defer h.mu.Unlock()
	h.percent = 0
	h.stateChanged()
	if err != nil {
		h.saving = nil
		h.record(kindSaved, nil)
		return err
	}
	h.record(kindSaved, format)
	h.saved(format)
	h.unsaved, h.warning, h.trail = seq+1, "", nil
	h.guessed = h.guessed && !r.UTF8
	if r.Settle && h.clashes != nil {
		h.clashes = nil
		h.record(kindOutside, h.unchanged())
	}
	if h.journal.w == nil && h.journal.failure != nil {
		_ = os.Remove(h.claim.journal()) // it is behind the file now, and would only mislead
	}
	d.known, d.unread, d.distrust, d.unsettledAt = stamp, nil, nil, time.Time{}
	return nil
}

// progress shows how far a save has got, and stops it when asked.
type progress struct {
	w       io.Writer
	host    *Host
	text    *buffer.Buffer
	written int
	shown   time.Time
}

func (p *progress) Write(data []byte) (int, error) {
	if p.host.disk.cancel.Load() {
		return 0, errCancelled
	}
	p.written += len(data)
	if time.Since(p.shown) > progressEvery {
		p.shown = time.Now()
		p.host.mu.Lock()
		p.host.percent = min(1+int(98*int64(p.written)/int64(p.text.Size()+1)), 99)
		p.host.stateChanged()
		p.host.mu.Unlock()
	}
	return p.w.Write(data)
}

// saveAs writes another file, and moves the session to it.
func (h *Host) saveAs(path string, r wire.Request) error {
	next, err := newClaim(h.dirs, path)
	if err != nil {
		return err
	}
	defer func() { next.release() }() // or the old one, once they are swapped
	stamp := textfile.StampOf(path)
	if next.hasJournal() {
		return errors.New("it has unsaved work from an earlier run; open it first")
	}
	if stamp.Regular() && !r.Force { // the write refuses other kinds
		return errExists
	}
	if err := h.write(path, stamp, r); err != nil {
		return err
	}
	indent := config.IndentFor(path)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.finishRewrite()
	h.journal.close()
	h.claim, next, h.indent = next, h.claim, indent
	_ = os.Remove(h.claim.idle())
	h.needJournal()
	_ = os.Remove(next.journal())
	h.moveAccess()
	h.stateChanged()
	return nil
}
