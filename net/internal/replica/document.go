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

// Document is this site's copy of one file, with its undo and the edits that the host
// has not confirmed. It outlives any connection. The link's owner owns it.
//
// Package client exports it as Session, so every exported method is public API.
type Document struct{ *documentState }

// documentState is behind a pointer because a released Session is a comparable type.
type documentState struct {
	link     *link.Link
	set      *Set
	closed   bool           // Close has released it, so a later Discard drops nothing.
	endpoint *link.Endpoint // It is the link's at a one-file host, and otherwise the channel's.
	channel  *docChannel    // It is nil at a one-file host.
	notices  *link.Notices
	dirs     home.Dirs
	spool    *spool

	*syncState
	text    *buffer.Buffer
	history *buffer.History
	behind  []ttf.Op // These were taken from the host, and are not applied to text yet.
	backlog bool     // The last Poll left some of behind unapplied.
	changes Changes  // The next Poll returns these.

	// These back the short lists in OnEntries and behind, so that a key allocates none.
	few       [4]soct4.Entry
	fewBehind [4]ttf.Op

	// What the host has said of the file.
	state      wire.State
	missing    bool // The file did not exist when the document last connected.
	saveOrder  saveOrder
	carets     carets
	selections selections
	clashes    clashes
	check      *check

	// What the host is yet to hear.
	holding  bool
	unsent   [2]int // These count the edits that are in flight, and those that wait.
	seen     uint64 // The host has been told that it may forget the entries up to this one.
	unseen   int    // This is the size in bytes of the entries after seen.
	requests requests
	mends    int   // This counts the edits that meetDisk has made.
	warned   bool  // The user has been told that the host cannot store their edits.
	careful  bool  // AskAboutClashes has been called.
	lost     error // This says why unconfirmed edits were moved to a rescue file.
}

func newDocument(f *Set, on *link.Endpoint, news *link.Notices) *Document {
	d := &Document{&documentState{link: f.link, set: f, endpoint: on, notices: news, dirs: f.link.Dirs}}
	d.spool = newSpool(d.alert)
	return d
}

// docListener has the methods by which a link or a channel drives a document. They are
// on a type of their own because a document's exported methods are public API.
type docListener struct{ *Document }

func (d docListener) ResumePoint() wire.Resume { return d.resumePoint() }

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
func (d *Document) alert(format string, args ...any) { d.alertOn("", format, args...) }

// alertOn is alert with a topic.
func (d *Document) alertOn(topic, format string, args ...any) {
	notice := session.Notice{Text: safe.Line(fmt.Sprintf(format, args...), 4*wire.MaxText), Alert: true, Topic: topic}
	d.link.Inbox.Do(func() {
		if d.spool.closed {
			d.link.Notices.Add(notice)
		} else {
			d.notices.Add(notice)
		}
	})
}
