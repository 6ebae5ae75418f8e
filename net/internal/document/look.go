package document

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"time"

	"tted/buffer"
	"tted/internal/disk/textfile"
)

// How long a changed file must stay the same before it is taken in.
const (
	settleTime    = 100 * time.Millisecond
	truncatedTime = 2 * time.Second  // A file that has only lost its end is given this long.
	openTime      = 10 * time.Second // A file that a program still has open for writing is given this long.
	// busyTime is how long a file may be unsettled before people are told.
	busyTime = 3 * time.Second
)

// tracker follows the file on disk, and takes in what other programs do to it.
// Only the worker's goroutine uses it.
type tracker struct {
	doc         *Document
	known       textfile.Stamp // This is the version that has been dealt with.
	unsettledAt time.Time      // This is when another version was first seen, or zero if there is none.
	latest      textfile.Stamp // This is the newest version that has not been dealt with.
	latestAt    time.Time      // This is when latest was first seen.
	nextRead    time.Time      // This is when to read a file that keeps changing.
	toldBusy    bool
	distrust    *textfile.File // This is the contents of known, if they were not merged.
	unread      error          // This is why known could not be read.
	moves       follower
}

// wrote notes a version that is the document's own.
func (t *tracker) wrote(stamp textfile.Stamp) {
	t.known, t.unread, t.distrust, t.unsettledAt = stamp, nil, nil, time.Time{}
	t.moves.seenAt = time.Now()
}

// settled takes in any change on disk, waiting a little for its writer to finish.
func (t *tracker) settled() bool {
	for start := time.Now(); time.Since(start) < writerPatience; time.Sleep(settleTime / 2) {
		t.nextRead = time.Time{}
		if t.look() {
			return true
		}
	}
	return false
}

// noticeLoss has the journal keep the text if the file has just gone.
func (t *tracker) noticeLoss() {
	info, err := os.Stat(t.doc.claim.path)
	if t.doc.onDisk.Len() > 0 && (err != nil || info.Size() == 0) {
		t.stillWriting(true)
	}
}

// look deals with any change that another program has made to the file. It
// returns false if that program may not have finished.
func (t *tracker) look() (settled bool) {
	d := t.doc
	path, now := d.claim.path, time.Now()
	stamp := textfile.StampOf(path)
	if stamp.Exists() {
		t.moves.seenAt = now
	}
	if stamp == t.known && !mayPass(t.unread) {
		t.unsettledAt = time.Time{}
		return true
	}
	retrying := stamp == t.known
	if d.opts.PathGuard.Check(path) != nil {
		t.unsettledAt = time.Time{}
		return true // tidy tells of it
	}
	switch {
	case retrying && t.unsettledAt.IsZero():
		t.unsettledAt, t.latest, t.latestAt = now.Add(-settleTime), stamp, now.Add(-openTime)
	case t.unsettledAt.IsZero():
		t.unsettledAt, t.latest, t.latestAt = now, stamp, now
	case stamp != t.latest:
		t.latest, t.latestAt = stamp, now
	}
	age := now.Sub(t.latestAt)
	if now.Sub(t.unsettledAt) < settleTime || age < settleTime && now.Before(t.nextRead) {
		return false
	}
	file, encoding, err := reread(d.opts.PathGuard, path, d.onDisk, d.encoding, d.format.Encoding)
	t.nextRead = time.Now().Add(max(4*time.Since(now), settleTime/2))
	grew := err == nil && t.hasGrown(file)
	switch {
	case grew && (age >= settleTime || endsLine(file.Text)): // a log may never stop
		stamp = file.Stamp
	case age < settleTime || textfile.StampOf(path) != stamp,
		age < openTime && textfile.BeingWritten(path):
		t.stillWriting(err == nil && file.Text.Len() == 0)
		return false
	case err == nil && stamp.Exists() && age < truncatedTime && startsWith(d.onDisk, file.Text) && !d.onDisk.SameText(file.Text):
		t.stillWriting(file.Text.Len() == 0)
		return false
	case mayPass(err) && age < busyTime:
		return false
	case err == nil && (!stamp.Exists() || d.isReplacedBy(file)) && t.moves.followMove(t.latestAt):
		t.known, t.latest = textfile.Stamp{}, textfile.StampOf(d.claim.path)
		t.nextRead = time.Time{}
		return t.look()
	}
	t.known, t.unsettledAt, t.unread, t.distrust, t.toldBusy = stamp, time.Time{}, err, nil, false
	if err == nil {
		defer d.watchMerge()()
		t.takeIn(file, encoding)
	} else if !retrying {
		d.orphan(fmt.Sprintf("%s changed on disk and cannot be read", d.name()), false)
	}
	return true
}

// mayPass reports whether a read that failed may work later on the same file, as
// when the process has run out of descriptors.
func mayPass(err error) bool {
	_, bySystem := errors.AsType[syscall.Errno](err)
	_, byWarden := errors.AsType[Refusal](err)
	return byWarden || bySystem && !errors.Is(err, fs.ErrPermission)
}

// hasGrown reports whether text was only added to the end of the file.
func (t *tracker) hasGrown(file textfile.File) bool {
	d := t.doc
	return file.Format.Encoding == d.format.Encoding && file.Text.Len() > d.onDisk.Len() && startsWith(file.Text, d.onDisk)
}

func endsLine(text *buffer.Buffer) bool { return text.LineStart(text.Lines()-1) == text.Len() }

func startsWith(text, start *buffer.Buffer) bool {
	head := text.Snapshot()
	head.Delete(diskSite, start.Len(), head.Len())
	return head.SameText(start)
}

// stillWriting tells people, once, of a change that is slow to finish. While the
// file is empty, the journal is the only copy that a kill would leave.
func (t *tracker) stillWriting(empty bool) {
	d := t.doc
	deleted := empty && !textfile.StampOf(d.claim.path).Exists()
	d.mu.Lock()
	defer d.unlock()
	if empty && d.onDisk.Len() > 0 {
		d.setOrphaned(deleted)
	}
	if !t.toldBusy && time.Since(t.unsettledAt) > busyTime {
		t.toldBusy = true
		d.announce("another program is writing %s; its change comes in when it has stopped", d.name())
	}
}

// reread reads a file that held the text was. Another program may have converted
// it, so each encoding that it could be in is tried, and the one that keeps most
// of was wins. It returns the name to read it by from now on.
func reread(w PathGuard, path string, was *buffer.Buffer, named, last string) (textfile.File, string, error) {
	best, err := w.Read(path, named)
	if named == "" && (err != nil || !best.Guessed || best.Format.Encoding == last) || err == nil && best.Text.SameText(was) {
		return best, named, err
	}
	otherName, bias := "", 0
	if named == "" {
		otherName, bias = cmp.Or(last, "utf-8"), min(len(last), 1) // One guess is not dropped for another that is only as good.
	}
	other, otherErr := w.Read(path, otherName)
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
