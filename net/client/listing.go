package client

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Limits on a host's list, and on one change to it. They are above a host's own.
const (
	maxPaths     = 2 << 20
	maxPathBytes = 256 << 20
)

var errLongList = &wire.Bye{Reason: wire.Refused, Text: fmt.Sprintf(
	"the host's list of files is over the limit of %d paths or %d MiB; open files by name", maxPaths, maxPathBytes>>20)}

// list is the shared paths at one moment. It never changes.
type list struct {
	paths   []string // sorted
	partial string   // why they are not all
}

// listing rides a channel that keeps a list up to date. The work is done on the
// channel's goroutine, and the latest list wins.
type listing struct {
	*link.Channel
	once   bool // one fresh list is all that is wanted
	latest atomic.Pointer[list]

	list
	changes int
}

func newListing(l *link.Link, once bool) *listing {
	g := &listing{once: once}
	g.Channel = l.NewChannel(g)
	return g
}

func (g *listing) Ask() wire.Ask { return wire.Ask{List: !g.once, Files: g.once} }

func (g *listing) Serve(c *link.Conn, _ wire.Ask) error {
	var b listBuilder
	return c.Answers(func(m wire.Message) (bool, error) {
		if m.Paths == nil {
			return false, nil
		}
		whole, err := b.add(*m.Paths)
		if whole != nil {
			g.latest.Store(whole)
			g.Inbox.Wake()
		}
		return false, err
	})
}

func (g *listing) Disconnected(why error) {
	g.takeLatest()
	if link.IsFinal(why) {
		g.partial = why.Error()
		g.changes++
	}
}

func (g *listing) take() {
	g.Channel.Take()
	g.takeLatest()
}

func (g *listing) takeLatest() {
	if latest := g.latest.Swap(nil); latest != nil {
		g.list = *latest
		g.changes++
	}
}

// listBuilder makes lists from the changes that come on one connection.
type listBuilder struct {
	paths          []string
	added, removed []string
	bytes          int  // of the change so far
	unfit          bool // a path was left out
}

// add takes part of a change, and returns the new list if that was the last.
func (b *listBuilder) add(part wire.Paths) (*list, error) {
	b.bytes += len(part.Added) + len(part.Removed)
	count := len(b.added) + len(b.removed) + bytes.Count(part.Added, []byte{0}) + bytes.Count(part.Removed, []byte{0})
	if b.bytes > maxPathBytes || count > maxPaths {
		return nil, errLongList
	}
	b.added, b.removed = b.split(b.added, part.Added), b.split(b.removed, part.Removed)
	if !part.End {
		return nil, nil
	}
	*b = listBuilder{paths: changed(b.paths, b.added, b.removed), unfit: b.unfit}
	size := 0
	for _, path := range b.paths {
		size += len(path)
	}
	if size > maxPathBytes || len(b.paths) > maxPaths {
		return nil, errLongList
	}
	whole := &list{b.paths, safe.Line(part.Error, wire.MaxText)}
	if b.unfit {
		whole.partial = cmp.Or(whole.partial, "some of the host's paths cannot be used here, and are left out")
	}
	return whole, nil
}

func (b *listBuilder) split(paths []string, packed []byte) []string {
	for len(packed) > 0 {
		name, rest, whole := bytes.Cut(packed, []byte{0})
		if path := string(name); whole && link.ValidPath(path) {
			paths = append(paths, path)
		} else {
			b.unfit = true
		}
		packed = rest
	}
	return paths
}

// changed returns a new sorted list: paths less removed, with added.
func changed(paths, added, removed []string) []string {
	slices.Sort(added)
	slices.Sort(removed)
	added = slices.Compact(added)
	out := make([]string, 0, len(paths)+len(added))
	for _, path := range paths {
		for len(added) > 0 && added[0] < path {
			out, added = append(out, added[0]), added[1:]
		}
		for len(removed) > 0 && removed[0] < path {
			removed = removed[1:]
		}
		if (len(removed) == 0 || removed[0] != path) && (len(added) == 0 || added[0] != path) {
			out = append(out, path)
		}
	}
	return slices.Clip(append(out, added...))
}
