package client

import (
	"errors"
	"fmt"

	searchservice "tted/internal/service/search"
	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Limits on the results of one search. They are above a host's own.
const (
	maxHits     = 200_000
	maxHitBytes = 64 << 20
	maxPlace    = 1 << 30 // a line or column
)

var errManyHits = fmt.Errorf("the results are over the limit of %d lines or %d MiB; search for something rarer", maxHits, maxHitBytes>>20)

// search rides a channel for one query, once.
type search struct {
	*link.Channel
	query Query
	hits  []Hit // not yet handed over
}

func newSearch(l *link.Link, q Query) *search {
	s := &search{query: q}
	s.Channel = l.NewChannel(s)
	switch {
	case len(q.Text) > searchservice.MaxQuery:
		s.Stop(fmt.Errorf("the search is over the limit of %d bytes; shorten it", searchservice.MaxQuery))
	case !l.Online():
		s.Stop(l.OfflineError("search"))
	}
	return s
}

func (s *search) Ask() wire.Ask { return wire.Ask{Search: new(s.query)} }

func (s *search) Serve(c *link.Conn, _ wire.Ask) error {
	var sieve hitSieve
	return c.Answers(func(m wire.Message) (bool, error) {
		if m.Hits == nil {
			return false, nil
		}
		hits, err := sieve.pass(*m.Hits)
		if len(hits) > 0 { // so the sieve bounds the inbox
			s.Inbox.Do(func() { s.hits = append(s.hits, hits...) })
		}
		return m.Hits.End, err
	})
}

func (s *search) Disconnected(why error) { s.Stop(why) }

// hitSieve lets through those hits of one search that are fit to use.
type hitSieve struct{ count, bytes int }

// pass also returns why the results are not whole, once that is known.
func (s *hitSieve) pass(m wire.Hits) (hits []Hit, err error) {
	for _, h := range m.Hits {
		s.count, s.bytes = s.count+1, s.bytes+len(h.Path)+len(h.Text)
		if s.count > maxHits || s.bytes > maxHitBytes {
			return hits, errManyHits
		}
		if !link.ValidPath(h.Path) {
			continue
		}
		h.Line, h.Column, h.Len = min(max(h.Line, 1), maxPlace), min(max(h.Column, 1), maxPlace), min(max(h.Len, 0), maxPlace)
		h.Skipped = min(max(h.Skipped, 0), h.Column-1)
		hits = append(hits, h)
	}
	if m.End && m.Error != "" {
		err = errors.New(safe.Line(m.Error, wire.MaxText))
	}
	return hits, err
}
