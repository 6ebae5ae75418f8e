package client

import (
	"cmp"
	"errors"
	"fmt"

	"tted/net/internal/wire"
)

// saveAll rides a channel once, after the host has the edits that were made before it.
type saveAll struct {
	*channel
	waiting map[*document]*ask
	missed  error // edits that the save goes without
}

func newSaveAll(l *link, docs []*document) *saveAll {
	s := &saveAll{waiting: map[*document]*ask{}}
	s.channel = l.newChannel(s)
	for _, d := range docs {
		if d.replica == nil || !d.pending() {
			continue
		}
		s.waiting[d] = d.ask(wire.Request{}, func(wire.Reply) {
			delete(s.waiting, d)
			s.inbox.wake()
		})
		d.push()
	}
	return s
}

func (s *saveAll) take() {
	for d, a := range s.waiting {
		if _, told := errors.AsType[*wire.Bye](d.line.trouble); told || d.line.ended || !s.link.online() {
			d.asks.remove(func(other *ask) bool { return other == a })
			delete(s.waiting, d)
			s.missed = fmt.Errorf("your last edits to %s are not saved: %w", shown(d.state.Path), cmp.Or(d.line.trouble, errLost))
		}
	}
	switch {
	case !s.link.online() && !s.riding:
		s.stop(s.link.offline("save"))
	case len(s.waiting) == 0:
		s.channel.take()
	}
}

func (s *saveAll) ask() wire.Ask { return wire.Ask{SaveAll: true} }

func (s *saveAll) ride(c *connection, _ wire.Ask) error {
	return c.answers(func(m wire.Message) (bool, error) {
		if m.Reply == nil {
			return false, nil
		}
		return true, replyError(*m.Reply)
	})
}

func (s *saveAll) unlinked(why error) {
	if errors.Is(why, errLost) {
		why = fmt.Errorf("%w before the host said that all was saved; save again", why)
	}
	s.stop(cmp.Or(why, s.missed))
}
