package host

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"tted/buffer"
	"tted/internal/config"
	"tted/internal/textfile"
	"tted/net/internal/wire"
)

const (
	writerPatience = 3 * time.Second // how long a save waits for another program
	progressEvery  = 100 * time.Millisecond
	maxSaves       = 4 * wire.MaxPeople // waiting; more are refused
)

var (
	errExists    = errors.New("it exists already")
	errCancelled = errors.New("the save was cancelled")
	errUnread    = errors.New("it changed on disk and cannot be read")
)

type saveRequest struct {
	wire.Request
	from *peer
}

func (h *Host) requestSave(p *peer, r wire.Request) {
	var refusal string
	switch {
	case p.Role < wire.Editor:
		refusal = "you can only view this file; ask the host for the edit invite"
	case p.Role < wire.Owner && (r.Force || r.Path != ""):
		refusal = "only the host can do that"
	case len(h.disk.saves) >= maxSaves:
		refusal = "too many saves are waiting; try again"
	default:
		h.disk.saves = append(h.disk.saves, saveRequest{r, p})
		h.disk.wake.raise()
		return
	}
	h.queue(p, wire.Message{Reply: &wire.Reply{ID: r.ID, Error: refusal}})
}

// runSaves answers the waiting requests. Alike ones share one write.
func (h *Host) runSaves() {
	h.mu.Lock()
	requests := h.disk.saves
	h.disk.saves = nil
	h.mu.Unlock()
	var last wire.Request
	var err error
	for i, r := range requests {
		last.ID = r.ID
		repeat := i > 0 && last == r.Request
		if last = r.Request; !repeat {
			err = h.save(r.Request)
		}
		h.mu.Lock()
		if err == nil && !repeat {
			notice := wire.Notice{Text: fmt.Sprintf("%s saved %s", r.from.Name, h.name())}
			h.notify(notice, func(p *peer) bool { return p != r.from })
		}
		h.queue(r.from, wire.Message{Reply: h.replyTo(r, err)})
		h.mu.Unlock()
	}
}

func (h *Host) replyTo(r saveRequest, err error) *wire.Reply {
	reply := &wire.Reply{ID: r.ID}
	if err != nil {
		reply.Error = h.saveError(r.Path, err).Error()
		_, reply.TryUTF8 = errors.AsType[*textfile.UnencodableError](err)
		reply.TryForce = r.from.Role == wire.Owner &&
			(errors.Is(err, textfile.ErrReadOnly) || errors.Is(err, errExists) || errors.Is(err, errUnread))
	}
	return reply
}

// saveError leaves out the file's folder, which is not for guests to know.
func (h *Host) saveError(path string, err error) error {
	if path == "" {
		path = h.name()
	}
	return fmt.Errorf("cannot save %s: %w", filepath.Base(path), textfile.Cause(err))
}

func (h *Host) saveIfModified() error {
	h.mu.Lock()
	// A warning alone marks the text modified, but a deleted file stays deleted until an edit.
	modified := h.modified() && (h.warning == "" || !h.text.SameText(h.onDisk))
	h.mu.Unlock()
	if !modified {
		return nil
	}
	err := h.save(wire.Request{})
	if err == nil {
		h.disk.lastErr = ""
		return nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if err = h.saveError("", err); err.Error() != h.disk.lastErr {
		h.disk.lastErr = err.Error()
		h.notify(wire.Notice{Text: err.Error(), Alert: true}, func(*peer) bool { return true })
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
	for start := time.Now(); time.Since(start) < writerPatience; time.Sleep(settleTime / 2) {
		if !h.look() {
			continue
		}
		if d.unread != nil && !r.Force {
			return errUnread
		}
		if err := h.keepDistrusted(); err != nil {
			return err
		}
		if err := h.write(h.claim.path, d.known, r); !errors.Is(err, textfile.ErrChanged) {
			return err
		}
	}
	return errors.New("another program is writing it; try again when that is done")
}

// keepDistrusted rescues a version of the file that was not merged.
func (h *Host) keepDistrusted() error {
	file := h.disk.distrust
	if file == nil || file.Text.Len() == 0 {
		return nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.disk.distrust = nil
	return h.rescue("the version on disk that this save replaces", file.Format, file.Text)
}

func (h *Host) write(path string, expect textfile.Stamp, r wire.Request) error {
	d := &h.disk
	h.mu.Lock()
	text, format, seq := h.text.Snapshot(), h.format, h.order.Seq()
	if h.saving = text; path == h.claim.path {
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
	h.unsaved, h.warning = seq+1, ""
	d.known, d.unread, d.distrust = stamp, nil, nil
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
	if p.written += len(data); time.Since(p.shown) > progressEvery {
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
