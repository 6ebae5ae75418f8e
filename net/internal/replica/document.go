// Package replica owns a site's copy of each file that it has open: the text, its undo,
// and the edits that the host has not confirmed, which it keeps in a spool on disk.
// A Document is one file, and a Set is all of those on one link.
package replica

import (
	"fmt"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Document is this site's part in one file: its copy, its undo, and the edits
// that the host has not confirmed. It outlives any connection, and never dials.
// The link's owner owns it.
type Document struct {
	link     *link.Link
	set      *Set
	closed   bool           // Close has released it, so a later Discard drops nothing
	endpoint *link.Endpoint // the link's own at a one-file host, or else the seat's
	channel  *docChannel    // in a folder
	notices  *link.Notices
	dirs     home.Dirs
	spool    *spool

	*syncState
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
	saveOrder  saveOrder
	carets     carets
	selections selections
	clashes    clashes
	check      *check

	// What the host is yet to hear.
	holding  bool
	unsent   [2]int // how many edits are in flight, and waiting
	seen     uint64 // what it has been told that it may forget
	unseen   int    // bytes of entries since
	requests requests
	mends    int   // counts the edits that meetDisk has made
	warned   bool  // the user has heard that the host cannot store their edits
	careful  bool  // see AskAboutClashes
	lost     error // why unconfirmed edits were moved to a rescue file
}

func newDocument(f *Set, on *link.Endpoint, news *link.Notices) *Document {
	d := &Document{link: f.link, set: f, endpoint: on, notices: news, dirs: f.link.Dirs}
	d.spool = newSpool(d.alert)
	return d
}

// docListener has the methods by which a link or a channel drives a document. They are
// on a type of their own because a document's exported methods are public API.
type docListener struct{ *Document }

func (d docListener) ResumePoint() wire.Resume { return d.syncState.resumePoint() }

// take works through what has come for the link, and for this document.
func (d *Document) take() {
	d.link.Take()
	if d.channel != nil {
		d.channel.Take()
		docListener{d}.Tend()
	}
}

// alert queues news that must not pass unseen, even if the file is closed before
// it is known. Any goroutine may call it.
func (d *Document) alert(format string, args ...any) {
	notice := session.Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true}
	d.link.Inbox.Do(func() {
		if d.spool.closed {
			d.link.Notices.Add(notice)
		} else {
			d.notices.Add(notice)
		}
	})
}
