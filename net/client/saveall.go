package client

import (
	"cmp"
	"errors"
	"fmt"

	"tted/net/internal/wire"
)

// syncing waits until the host has the edits that were made before it.
type syncing struct {
	waiting map[*document]*ask
	missed  error // edits that it will not get
}

func newSyncing(wakes *inbox, docs []*document) *syncing {
	s := &syncing{waiting: map[*document]*ask{}}
	for _, d := range docs {
		if d.replica == nil || !d.pending() {
			continue
		}
		s.waiting[d] = d.ask(wire.Request{}, func(wire.Reply) {
			delete(s.waiting, d)
			wakes.wake()
		})
		d.push()
	}
	return s
}

func (s *syncing) done(l *link) bool {
	for d, a := range s.waiting {
		if _, told := errors.AsType[*wire.Bye](d.line.trouble); told || d.line.ended || !l.online() {
			d.asks.remove(func(other *ask) bool { return other == a })
			delete(s.waiting, d)
			s.missed = fmt.Errorf("your last edits to %s are not saved: %w", shown(cmp.Or(d.state.Path, d.state.Name)), cmp.Or(d.line.trouble, errLost))
		}
	}
	return len(s.waiting) == 0
}

// saveAll rides a channel once, after the host has the edits that were made before it.
type saveAll struct {
	*channel
	*syncing
}

func newSaveAll(l *link, docs []*document) *saveAll {
	s := &saveAll{syncing: newSyncing(l.inbox, docs)}
	s.channel = l.newChannel(s)
	return s
}

func (s *saveAll) take() {
	switch synced := s.done(s.link); {
	case !s.link.online() && !s.riding:
		s.stop(s.link.offline("save"))
	case synced:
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
