package client

import (
	"fmt"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/text/safe"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// document is this site's part in one file: its copy, its undo, and the edits
// that the host has not confirmed. It outlives any connection, and never dials.
// The link's owner owns it.
type document struct {
	link    *link
	line    *line // the link's own at a one-file host, or else the seat's
	seat    *seat // in a folder
	notices *notices
	dirs    home.Dirs
	spool   *spool

	*replica
	text    *buffer.Buffer
	history *buffer.History
	behind  []ttf.Op // taken from the host, but not yet applied to text
	backlog bool     // the last Poll left some of them
	changes Changes  // for the next Poll

	// Room for onEntries and behind, so that a key takes no new list.
	few       [4]soct4.Entry
	fewBehind [4]ttf.Op

	// What the host has said of the file.
	state      wire.State
	missing    bool // it had no file, when last linked
	fence      fence
	carets     carets
	selections selections
	clashes    clashes
	check      *check

	// What the host is yet to hear.
	holding bool
	unsent  [2]int // how many edits are in flight, and waiting
	seen    uint64 // what it has been told that it may forget
	unseen  int    // bytes of entries since
	asks    asks
	mends   int   // counts the edits that meetDisk has made
	warned  bool  // the user has heard that the host cannot store their edits
	careful bool  // see AskAboutClashes
	lost    error // why unconfirmed edits were moved to a rescue file
}

func newDocument(l *link, on *line, news *notices) *document {
	d := &document{link: l, line: on, notices: news, dirs: l.opts.dirs()}
	d.spool = newSpool(d.alert)
	return d
}

func (o Options) dirs() home.Dirs { return home.Dirs{ConfigDir: o.ConfigDir, StateDir: o.StateDir} }

// take works through what has come for the link, and for this document.
func (d *document) take() {
	d.link.take()
	if d.seat != nil {
		d.seat.take()
		d.tend()
	}
}

// alert queues news that must not pass unseen, even if the file is closed before
// it is known. Any goroutine may call it.
func (d *document) alert(format string, args ...any) {
	notice := Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	d.link.inbox.do(func() {
		if d.spool.closed {
			d.link.notices.add(notice)
		} else {
			d.notices.add(notice)
		}
	})
}
