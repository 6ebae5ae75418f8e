package host

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"tted/buffer"
	"tted/internal/textfile"
)

// How long a changed file must stay the same before it is taken in.
const (
	settleTime    = 100 * time.Millisecond
	truncatedTime = 2 * time.Second  // if it has only lost its end
	openTime      = 10 * time.Second // if a program still has it open for writing
	// busyTime is how long a file may be unsettled before people are told.
	busyTime = 3 * time.Second
)

// look deals with any change that another program has made to the file. It
// returns false if that program may not have finished.
func (h *Host) look() (settled bool) {
	d, path, now := &h.disk, h.claim.path, time.Now()
	stamp := textfile.StampOf(path)
	if stamp == d.known {
		return true
	}
	if d.unsettledAt.IsZero() {
		d.unsettledAt, d.latest, d.latestAt = now, stamp, now
	} else if stamp != d.latest {
		d.latest, d.latestAt = stamp, now
	}
	age := now.Sub(d.latestAt)
	if now.Sub(d.unsettledAt) < settleTime || age < settleTime && now.Before(d.nextRead) {
		return false
	}
	file, encoding, err := reread(path, h.onDisk, h.encoding, h.format.Encoding)
	d.nextRead = time.Now().Add(max(4*time.Since(now), settleTime/2))
	grew := err == nil && h.hasGrown(file)
	switch {
	case grew && (age >= settleTime || endsLine(file.Text)): // a log may never stop
		stamp = file.Stamp
	case age < settleTime || textfile.StampOf(path) != stamp,
		age < openTime && textfile.BeingWritten(path):
		h.stillWriting(err == nil && file.Text.Len() == 0)
		return false
	case err == nil && stamp.Exists() && age < truncatedTime && startsWith(h.onDisk, file.Text) && !h.onDisk.SameText(file.Text):
		h.stillWriting(file.Text.Len() == 0)
		return false
	}
	d.known, d.unsettledAt, d.unread, d.distrust, d.toldBusy = stamp, time.Time{}, err, nil, false
	if err != nil {
		h.orphan(fmt.Sprintf("%s changed on disk and cannot be read", h.name()))
	} else {
		h.takeIn(file, encoding)
	}
	return true
}

// hasGrown reports whether text was only added to the end of the file.
func (h *Host) hasGrown(file textfile.File) bool {
	return file.Format.Encoding == h.format.Encoding && file.Text.Len() > h.onDisk.Len() && startsWith(file.Text, h.onDisk)
}

func endsLine(text *buffer.Buffer) bool { return text.LineStart(text.Lines()-1) == text.Len() }

func startsWith(text, start *buffer.Buffer) bool {
	head := text.Snapshot()
	head.Delete(diskSite, start.Len(), head.Len())
	return head.SameText(start)
}

// stillWriting tells people, once, of a change that is slow to finish. While the
// file is empty, the journal is the only copy that a kill would leave.
func (h *Host) stillWriting(empty bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if empty && h.onDisk.Len() > 0 {
		h.setOrphaned()
	}
	if d := &h.disk; !d.toldBusy && time.Since(d.unsettledAt) > busyTime {
		d.toldBusy = true
		h.announce("another program is writing %s; its change comes in when it has stopped", h.name())
	}
}

// reread reads a file that held the text was. Another program may have converted
// it, so each encoding that it could be in is tried, and the one that keeps most
// of was wins. It returns the name to read it by from now on.
func reread(path string, was *buffer.Buffer, named, last string) (textfile.File, string, error) {
	best, err := textfile.Read(path, named)
	if named == "" && (err != nil || !best.Guessed || best.Format.Encoding == last) || err == nil && best.Text.SameText(was) {
		return best, named, err
	}
	otherName, bias := "", 0
	if named == "" {
		otherName, bias = cmp.Or(last, "utf-8"), min(len(last), 1) // one guess is not dropped for another as good
	}
	other, otherErr := textfile.Read(path, otherName)
	if otherErr != nil || err == nil && keptLines(was, other.Text)+bias <= keptLines(was, best.Text) {
		return best, named, err
	}
	other.Guessed = other.Guessed || named == ""
	return other, "", nil
}

// keptLines counts the lines of was that now has too.
func keptLines(was, now *buffer.Buffer) (n int) {
	const sample = 1 << 20
	has := map[string]bool{}
	for line := range strings.Lines(now.Slice(0, sample)) {
		has[line] = true
	}
	for line := range strings.Lines(was.Slice(0, sample)) {
		if has[line] {
			n++
		}
	}
	return n
}
