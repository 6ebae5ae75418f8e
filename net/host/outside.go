package host

import (
	"fmt"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/merge"
	"tted/internal/textfile"
	"tted/net/soct4"
	"tted/ttf"
)

// How long a changed file must stay the same before it is merged.
const (
	settleTime    = 100 * time.Millisecond
	truncatedTime = 2 * time.Second  // if it has only lost its end
	openTime      = 10 * time.Second // if a program still has it open for writing
)

// look deals with any change that another program has made to the file. It
// returns false if that program may not have finished.
func (h *Host) look() (settled bool) {
	d, path := &h.disk, h.claim.path
	stamp := textfile.StampOf(path)
	if stamp == d.known {
		return true
	}
	if stamp != d.latest || d.latestAt.IsZero() {
		d.latest, d.latestAt = stamp, time.Now()
	}
	age := time.Since(d.latestAt)
	if age < settleTime || age < openTime && textfile.BeingWritten(path) {
		return false
	}
	file, err := textfile.Read(path, h.encoding)
	if textfile.StampOf(path) != stamp || err == nil && age < truncatedTime && isCutShort(h.onDisk, file.Text) {
		return false
	}
	d.known, d.latestAt, d.unread, d.distrust = stamp, time.Time{}, err, nil
	if err != nil {
		h.warn(fmt.Sprintf("%s changed on disk and cannot be read", h.name()))
	} else {
		h.takeIn(file)
	}
	return true
}

// isCutShort reports whether now is the start of was, and not all of it.
func isCutShort(was, now *buffer.Buffer) bool {
	if now.Len() >= was.Len() {
		return false
	}
	head := was.Snapshot()
	head.Delete(diskSite, now.Len(), head.Len())
	return head.SameText(now)
}

// looksUnfinished reports whether a file was emptied, or cut in the middle of
// a line, as a writer that died would leave it.
func looksUnfinished(was, now *buffer.Buffer) bool {
	if !isCutShort(was, now) {
		return false
	}
	end := now.Len()
	midLine := was.LineStart(was.LineOf(end)) < end && strings.TrimSpace(was.Slice(end, end+1<<16)) != ""
	return end == 0 || midLine && was.Lines() > 1
}

// warn shows that the file is not what the text was last compared with.
func (h *Host) warn(text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.warning, h.unsaved = text, 0
	h.announce("%s; the text here is kept", text)
	h.stateChanged()
}

// takeIn merges a new version of the file into the text, as the disk's edit.
func (h *Host) takeIn(file textfile.File) {
	if !file.Stamp.Exists() {
		h.warn(h.name() + " was deleted on disk")
		return
	}
	if looksUnfinished(h.onDisk, file.Text) {
		h.disk.distrust = &file
		h.warn(h.name() + " was cut short on disk")
		return
	}
	h.mu.Lock()
	base, live, seq, format := h.onDisk.Snapshot(), h.text.Snapshot(), h.order.Seq(), h.format
	h.disk.merging = &seq
	h.mu.Unlock()

	change := outside{Format: file.Format}
	change.OnDisk, _ = merge.ThreeWay(diskSite, base, base, file.Text, merge.KeepBoth)
	op, conflicts := merge.ThreeWay(diskSite, base, live, file.Text, merge.KeepBoth)
	var rescued string
	if conflicts > 0 || live.Size() > 1<<10 && file.Text.Size() < base.Size()/2 {
		rescued, _ = h.dirs.Rescue(h.name(), format, live) // the merge drops nothing unsaved in any case
	}

	h.mu.Lock()
	defer h.mu.Unlock()
	h.disk.merging = nil
	if err := h.commitOutside(change, seq, op); err != nil {
		h.disk.distrust, h.warning = &file, h.name()+" changed on disk and could not be merged"
		h.announce("%s: %v", h.warning, err)
	} else if h.warning = ""; conflicts > 0 {
		h.announce("merged a change to %s on disk; where both changed the same text (%d), both are kept", h.name(), conflicts)
	} else if !op.Empty() {
		h.announce("merged a change to %s on disk", h.name())
	}
	if rescued != "" {
		h.alert("the text from before the change on disk is in %s", rescued)
	}
	h.stateChanged()
}

// commitOutside numbers op, which was made on the text as of entry seq.
func (h *Host) commitOutside(change outside, seq uint64, op ttf.Op) error {
	if !op.Empty() {
		whole, err := h.prepare(soct4.Batch{Counter: h.order.Counter(diskSite) + 1, Base: seq, Op: op})
		if err != nil {
			return err
		}
		for e, rest := entry(whole), whole.Op; !rest.Empty(); e.Seq, e.Counter = e.Seq+1, e.Counter+1 {
			e.Op, rest = rest.Split(soct4.MaxBatch)
			change.Entries = append(change.Entries, e)
		}
	}
	if !change.OnDisk.Empty() || change.Format != h.format {
		if h.modified() || len(h.members) > 1 || h.journal.w != nil {
			h.needJournal()
		}
		h.record(kindOutside, change)
		for _, e := range change.Entries {
			h.commit(soct4.Entry(e))
		}
		change.Entries = nil
		if err := h.takeOutside(change); err != nil {
			return err
		}
	}
	h.compareWithDisk()
	return nil
}
