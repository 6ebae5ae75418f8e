package replica

import (
	"errors"
	"sync/atomic"

	"tted/internal/session"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// docChannel is the channel of a document in a folder, and its link.Handler.
type docChannel struct {
	*link.Channel
	doc     *Document
	fetched atomic.Pointer[[2]int] // These are the bytes of text received so far, and the total.
}

// newInFolder returns a document for a path in the host's folder. It has no text until
// its channel first connects.
func newInFolder(f *Set, path string) *Document {
	s := new(docChannel)
	s.Channel = f.link.NewChannel(s)
	s.doc = newDocument(f, &s.Endpoint, new(link.Notices))
	s.doc.channel, s.doc.state.Path = s, path
	return s.doc
}

func (s *docChannel) Ask() wire.Ask {
	ask := &wire.AskDoc{Path: s.doc.state.Path}
	if s.doc.syncState != nil {
		ask.Resume = new(s.doc.resumePoint()) // The point does not move while offline.
	}
	return wire.Ask{Doc: ask}
}

func (s *docChannel) Serve(c *link.Conn, asked wire.Ask) error {
	m, err := c.Wire.Recv(wire.Control)
	if err == nil {
		err = c.TakeWelcome(m, asked.Doc.Resume)
	}
	if err == nil && !s.doc.link.Accepts(c.Welcome.State.Path) {
		err = &wire.Bye{Reason: wire.Refused, Text: "the host named a file that cannot be in its folder"}
	}
	if err == nil {
		err = c.Fetch(func(done, total int) { s.fetched.Store(&[2]int{done, total}) })
	}
	if err != nil {
		return link.UserError(err)
	}
	s.Inbox.Do(func() {
		s.SetOnline(c)
		docListener{s.doc}.Connected(c)
		s.doc.set.active.connected(s.doc)
	})
	return c.Pump(s.Ctx, s.Inbox, docListener{s.doc})
}

func (s *docChannel) Disconnected(why error) {
	d := s.doc
	_, told := errors.AsType[*wire.Bye](why)
	switch {
	case d.syncState == nil:
		if told || !errors.Is(why, link.ErrLost) {
			s.Stop(why)
		}
	case link.IsFinal(why) && (d.pending() || d.unstored() && d.hostFailing()):
		d.abandon(why)
	case link.IsFinal(why):
		d.storage.advance(d.storage.lastOwn) // the host's journal has them, and it will not take them again
		d.notices.Add(session.Notice{Text: why.Error(), Alert: true})
	default:
		docListener{d}.Disconnected(why)
	}
}

// leave closes the document at the host, and drops the edits that the host has not
// taken. The result is closed once the host has been told.
func (s *docChannel) leave(dropFile bool) <-chan struct{} {
	d := s.doc
	d.spool.remove()
	if dropFile {
		d.command(wire.DropFile)
	}
	d.send(wire.Edits, wire.Message{Bye: &wire.Bye{Reason: wire.Leaving}})
	return s.shut(true)
}

// shut ends the document without waiting, and leaves any spool on the disk.
func (s *docChannel) shut(linger bool) <-chan struct{} {
	c, spooled := s.Conn, s.doc.spool.end()
	return s.StopAfter(link.ErrClosed, func() {
		<-spooled
		if c != nil && linger {
			wire.Linger(c.Wire)
		}
	})
}
