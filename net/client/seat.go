package client

import (
	"errors"
	"sync/atomic"

	"tted/net/internal/wire"
)

// seat rides a channel for a document in a folder.
type seat struct {
	*channel
	doc     *document
	fetched atomic.Pointer[[2]int] // of the text that is coming, in bytes: so many of so many
}

// newSeated returns a document that is on its way to a file in the host's folder.
func newSeated(l *link, path string) *document {
	s := new(seat)
	s.channel = l.newChannel(s)
	s.doc = newDocument(l, &s.line, new(notices))
	s.doc.seat, s.doc.state.Path = s, path
	return s.doc
}

func (s *seat) ask() wire.Ask {
	ask := &wire.AskDoc{Path: s.doc.state.Path}
	if s.doc.replica != nil {
		ask.Resume = new(s.doc.resumePoint()) // which stands still while offline
	}
	return wire.Ask{Doc: ask}
}

func (s *seat) ride(c *connection, asked wire.Ask) error {
	m, err := c.conn.Recv(wire.Control)
	if err == nil {
		err = c.welcomed(m, asked.Doc.Resume)
	}
	if err == nil && !validPath(c.welcome.State.Path) {
		err = &wire.Bye{Reason: wire.Refused, Text: "the host named a file that cannot be in its folder"}
	}
	if err == nil {
		err = c.fetch(func(done, total int) { s.fetched.Store(&[2]int{done, total}) })
	}
	if err != nil {
		return plainly(err)
	}
	s.inbox.do(func() {
		s.up(c)
		s.doc.linked(c)
		s.link.whereabouts.seated(s.doc)
	})
	return c.pump(s.ctx, s.inbox, s.doc)
}

func (s *seat) unlinked(why error) {
	d := s.doc
	_, told := errors.AsType[*wire.Bye](why)
	switch {
	case d.replica == nil:
		if told || !errors.Is(why, errLost) {
			s.stop(why)
		}
	case isFinal(why) && (d.pending() || d.unstored() && d.hostFailing()):
		d.abandon(why)
	case isFinal(why):
		d.storage.advance(d.storage.lastOwn) // the host's journal has them, and it will not take them again
		d.notices.add(Notice{Text: why.Error(), Alert: true})
	default:
		d.unlinked(why)
	}
}

// leave gives up the seat, and what the host has not taken. The channel that it
// returns is closed once the host has heard.
func (s *seat) leave(dropFile bool) <-chan struct{} {
	d := s.doc
	d.spool.remove()
	if dropFile {
		d.command(wire.DropFile)
	}
	d.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
	return s.shut(true)
}

// shut ends the document without waiting, and leaves any spool on the disk.
func (s *seat) shut(linger bool) <-chan struct{} {
	c, spooled, done := s.conn, s.doc.spool.end(), make(chan struct{})
	s.conn, s.trouble, s.ended = nil, errClosed, true
	s.workers.Go(func() {
		defer close(done)
		<-spooled
		if c != nil && linger {
			wire.Linger(c.conn)
		}
		s.cancel()
	})
	return done
}
