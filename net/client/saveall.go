package client

import (
	"cmp"
	"errors"
	"fmt"

	"tted/net/internal/link"
	"tted/net/internal/replica"
	"tted/net/internal/wire"
)

// saveAll rides a channel once, after the host has the edits that were made before it.
type saveAll struct {
	*link.Channel
	*replica.Barrier
}

func newSaveAll(l *link.Link, docs *replica.Set) *saveAll {
	s := &saveAll{Barrier: docs.NewBarrier()}
	s.Channel = l.NewChannel(s)
	return s
}

func (s *saveAll) take() {
	switch synced := s.Done(s.Link); {
	case !s.Link.Online() && !s.Attempting:
		s.Stop(s.Link.OfflineError("save"))
	case synced:
		s.Channel.Take()
	}
}

func (s *saveAll) Ask() wire.Ask { return wire.Ask{SaveAll: true} }

func (s *saveAll) Serve(c *link.Conn, _ wire.Ask) error {
	return c.Answers(func(m wire.Message) (bool, error) {
		if m.Reply == nil {
			return false, nil
		}
		return true, link.ReplyError(*m.Reply)
	})
}

func (s *saveAll) Disconnected(why error) {
	if errors.Is(why, link.ErrLost) {
		why = fmt.Errorf("%w before the host said that all was saved; save again", why)
	}
	s.Stop(cmp.Or(why, s.Missed))
}
