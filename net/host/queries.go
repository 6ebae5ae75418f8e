package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"tted/buffer"
	"tted/internal/session"
	"tted/net/internal/wire"
	"tted/ttf"
)

const (
	maxSearches = 16       // at once, on all links
	pathsAtOnce = 64 << 10 // bytes in a message
	hitsAtOnce  = 256
)

var errBusy = fmt.Errorf("the host has %d searches running, which is the limit; try again soon", maxSearches)

// list is the shared files at one time. It never changes.
type list struct {
	paths    []string // sorted
	trouble  string
	made     bool          // false before the first
	outdated chan struct{} // closed when there is a later one
}

// listing is the latest list. Every channel shares it, and sends how it differs
// from the last that it sent, so a slow guest holds one list and delays nobody.
type listing struct{ list atomic.Pointer[list] }

func (l *listing) latest() *list { return l.list.Load() }

func (l *listing) set(next *list) {
	next.outdated = make(chan struct{})
	if old := l.list.Swap(next); old != nil {
		close(old.outdated)
	}
}

// listed takes the folder's new list.
func (p *project) listed(paths []string, err error) {
	h, next := p.host, &list{paths: paths, made: true}
	if err != nil {
		next.trouble = h.scrub(err.Error())
	}
	was := p.listing.latest()
	came, went := countMissing(paths, was.paths), countMissing(was.paths, paths)
	p.listing.set(next)
	h.watcher.StirAll() // some open file may have been hidden, or its folder replaced
	h.mu.Lock()
	defer h.mu.Unlock()
	h.people.changed()
	if was.made {
		p.digest.listed(came, went)
	}
}

// countMissing counts the paths that another list lacks. Both are sorted.
func countMissing(paths, other []string) (n int) {
	for _, path := range paths {
		for len(other) > 0 && other[0] < path {
			other = other[1:]
		}
		if len(other) == 0 || other[0] != path {
			n++
		}
	}
	return n
}

func (p *project) serveList(c *channel) error {
	p.folder.Rescan()
	var sent []string
	for {
		now := p.listing.latest()
		if now.made && !c.sendChange(sent, now) {
			return nil
		}
		sent = now.paths
		select {
		case <-now.outdated:
		case <-c.ctx.Done():
			return nil
		}
	}
}

// serveFiles reads the folder, as a search does, so that a script finds what it has just made.
func (p *project) serveFiles(c *channel) error {
	if !p.searches.take(c.ctx) {
		return errBusy
	}
	paths, err := p.folder.List(c.ctx)
	p.searches.give()
	now := &list{paths: paths}
	if err != nil {
		now.trouble = p.host.scrub(err.Error())
	}
	if c.sendChange(nil, now) {
		<-c.ctx.Done()
	}
	return nil
}

func (c *channel) sendChange(was []string, list *list) bool {
	part := new(wire.Paths)
	for now := list.paths; len(was)+len(now) > 0; {
		switch {
		case len(now) == 0 || len(was) > 0 && was[0] < now[0]:
			part.Removed, was = append(append(part.Removed, was[0]...), 0), was[1:]
		case len(was) == 0 || now[0] < was[0]:
			part.Added, now = append(append(part.Added, now[0]...), 0), now[1:]
		default:
			was, now = was[1:], now[1:]
		}
		if len(part.Added)+len(part.Removed) >= pathsAtOnce {
			if !c.send(wire.Message{Paths: part}) {
				return false
			}
			part = new(wire.Paths)
		}
	}
	part.End, part.Error = true, list.trouble
	return c.send(wire.Message{Paths: part})
}

func (p *project) serveSearch(c *channel, q wire.Search) error {
	if len(q.Text) > wire.MaxQuery {
		return fmt.Errorf("the search is over the limit of %d bytes; shorten it", wire.MaxQuery)
	}
	if !p.searches.take(c.ctx) {
		return errBusy
	}
	ctx, stop := context.WithCancel(c.ctx)
	defer stop()
	err := p.folder.Search(ctx, session.Query(q), p.liveTexts(), func(found []session.Hit) {
		for part := range slices.Chunk(found, hitsAtOnce) {
			hits := make([]wire.Hit, len(part))
			for i, hit := range part {
				hits[i] = wire.Hit(hit)
			}
			if !c.send(wire.Message{Hits: &wire.Hits{Hits: hits}}) {
				stop()
			}
		}
	})
	p.searches.give()
	end := &wire.Hits{End: true}
	if err != nil {
		end.Error = p.host.scrub(err.Error())
	}
	c.finish(wire.Message{Hits: end})
	return nil
}

// liveTexts returns a snapshot of each shared file that has unsaved work.
func (p *project) liveTexts() map[string]*buffer.Buffer {
	live, judge := map[string]*buffer.Buffer{}, warden{project: p}
	for _, r := range p.host.openRooms() {
		if status := r.doc.Status(); status.Modified && judge.Check(status.Place.Path()) == nil {
			live[judge.Show(status.Place.Path())] = r.doc.Snapshot()
		}
	}
	return live
}

func (p *project) serveSaveAll(c *channel) error {
	h := p.host
	if c.role < wire.Editor {
		return errors.New("you can only view; ask the host for the edit invite")
	}
	h.mu.Lock()
	rooms := p.shelf.unsaved(c.role)
	h.mu.Unlock()
	var failures []error
	for _, r := range rooms {
		name, role := c.peer.standing()
		if err := p.save(r, c.peer.Site, name, role); err != nil {
			failures = append(failures, err)
		}
	}
	reply := &wire.Reply{Done: failures == nil}
	if failures != nil {
		reply.Error = failures[0].Error()
	}
	if len(failures) > 1 {
		reply.Error = fmt.Sprintf("%d files were not saved; %s", len(failures), reply.Error)
	}
	if c.role != wire.Owner {
		reply.Error = h.scrub(reply.Error)
	}
	h.mu.Lock()
	reply.State = new(c.peer.state())
	h.mu.Unlock()
	c.finish(wire.Message{Reply: reply})
	return nil
}

// save saves a room's file, unless that has been done meanwhile.
func (p *project) save(r *room, site ttf.Site, name string, role wire.Role) error {
	h := p.host
	h.mu.Lock()
	saved, path := r.changing != nil || !r.modified, r.path
	var err error
	switch {
	case h.closing:
		err = errQuitting
	case role < wire.Editor:
		err = errViewer
	case r.lockFor(role) != "":
		err = errRules
	}
	h.mu.Unlock()
	if saved {
		return nil
	}
	if err == nil && p.shelf.use(r, func() { err = r.doc.Save(site, name) }) {
		return err
	}
	if err == nil && r.doc.Status().Modified {
		err = errQuitting
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return nil
}
