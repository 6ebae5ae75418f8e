package bridge

import (
	"fmt"
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/disk/textfile"
)

// copyDelay is how long after a change the guest's file is written.
const copyDelay = 300 * time.Millisecond

// localCopy is an open file on the guest's disk.
type localCopy struct {
	disk
	shared    *shared
	owner     ownership
	closed    bool
	version   int       // This is the version of the shared text that was last written or tried.
	due       time.Time // This is when the next write is due. It is zero if none is.
	lastError string    // This is the last error that the user was shown.
}

// copies keeps the local copies up to date, one write at a time, on another goroutine.
type copies struct {
	dirs    home.Dirs
	all     []*localCopy
	writing *localCopy
	done    chan writeResult
}

func newCopies(dirs home.Dirs) *copies { return &copies{dirs: dirs, done: make(chan writeResult, 1)} }

// open starts keeping a local file up to date. The kept text is the editor's, which needs no further
// rescue.
func (cs *copies) open(path string, permit func() error, s *shared, owner ownership, kept *buffer.Buffer) *localCopy {
	c := &localCopy{disk: disk{path: path, seen: textfile.StampOf(path), kept: kept, permit: permit}, shared: s, owner: owner, version: -1}
	cs.all = append(cs.all, c)
	return c
}

func (cs *copies) needs(s *shared) bool {
	return slices.ContainsFunc(cs.all, func(c *localCopy) bool { return c.shared == s })
}

// wanted reports whether a write is called for. A file that may be the host's own is
// written only while the host has saved: if it then differs, it is not the host's.
func (c *localCopy) wanted() bool {
	return c.version != c.shared.version && (c.owner == guests || !c.shared.status.Modified && c.shared.status.Offline == "")
}

// startNextWrite starts the write that has waited longest, and reports whether any waits.
func (cs *copies) startNextWrite() (waiting bool) {
	cs.all = slices.DeleteFunc(cs.all, func(c *localCopy) bool {
		return c.closed && c != cs.writing && !c.wanted() && (c.owner == guests || !c.shared.owesSave() || c.shared.status.Offline != "")
	})
	now := time.Now()
	var next *localCopy
	for _, c := range cs.all {
		if !c.wanted() {
			continue
		}
		if c.due.IsZero() {
			c.due = now.Add(copyDelay)
		}
		if (c.closed || c.due.Before(now)) && (next == nil || c.due.Before(next.due)) {
			next = c
		}
		waiting = true
	}
	if next != nil && cs.writing == nil {
		cs.start(next)
	}
	return waiting
}

func (cs *copies) start(c *localCopy) {
	cs.writing, c.version, c.due = c, c.shared.version, time.Time{}
	d, content, text, last := c.disk, c.shared.Copy(), c.shared.Text().Snapshot(), c.closed
	go func() { cs.done <- d.update(cs.dirs, content.Print, text, last) }()
}

// finished takes the result of the write in progress.
func (cs *copies) finished(w writeResult, n *notifier) {
	c := cs.writing
	cs.writing, c.disk = nil, w.disk
	if w.again {
		c.version = -1
	}
	if w.wrote {
		c.owner, c.lastError = guests, ""
		for _, other := range cs.all { // The same file may have been opened again during the write.
			if other.path == c.path {
				other.seen, other.safe = c.seen, c.safe
			}
		}
	}
	if w.rescue != "" {
		n.info(fmt.Sprintf("what was on your disk as %s is in %s", c.shared.name(), short(w.rescue)))
	}
	if w.err != nil && w.err.Error() != c.lastError {
		c.lastError = w.err.Error()
		n.alert(fmt.Sprintf("cannot keep your copy of %s up to date: %v; the host's has your edits", c.shared.name(), w.err))
	}
}
