package host

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"tted/net/internal/document"
	"tted/net/internal/wire"
)

const (
	digestQuiet    = 500 * time.Millisecond // with no news for this long, a burst is over
	digestPatience = 10 * time.Second       // a longer burst is told in parts
	maxHeld        = 4                      // news of one room; past it, the oldest is dropped
)

// digest holds back news of changes on disk, so that a program that changes many
// open files, as a checkout does, makes one notice. Clashes do not come here.
type digest struct {
	project *project
	due     chan struct{}

	// Under Host.mu.
	starting bool // the folder is recovering its files, and will tell of that itself
	held     map[*room][]document.News
	latest   time.Time
}

// take reports whether the digest deals with some news. It is called under Host.mu.
func (d *digest) take(r *room, news document.News) bool {
	switch news.Event {
	case document.Other:
		return false
	case document.Recovered:
		return d.starting
	}
	if d.held == nil {
		d.held = map[*room][]document.News{}
		raise(d.due)
	}
	d.held[r], d.latest = append(d.held[r][max(len(d.held[r])+1-maxHeld, 0):], news), time.Now()
	return true
}

func (d *digest) run() {
	h := d.project.host
	for {
		select {
		case <-d.due:
		case <-h.ctx.Done():
			return
		}
		d.project.folder.Rescan()
		h.watcher.StirAll() // which includes those that only poll
		for start := time.Now(); !d.tell(time.Since(start) > digestPatience); {
			select {
			case <-time.After(digestQuiet / 5):
			case <-h.ctx.Done():
				return
			}
		}
	}
}

// tell passes on what is held, if the burst is over or regardless, and reports whether it did.
func (d *digest) tell(regardless bool) bool {
	h := d.project.host
	h.mu.Lock()
	defer h.mu.Unlock()
	settling := slices.ContainsFunc(h.rooms, func(r *room) bool { return r.doc.Settling() })
	if !regardless && (settling || time.Since(d.latest) < digestQuiet) {
		return false
	}
	held := d.held
	d.held = nil
	if len(held) == 1 {
		for r, all := range held {
			for _, news := range all {
				r.spread(news)
			}
		}
		return true
	}
	h.people.tellOwner(d.sum(held, nil))
	for _, p := range h.people.peers {
		if notice := d.sum(held, p); p.Role != wire.Owner && notice.Text != "" {
			p.tell(notice)
		}
	}
	return true
}

// sum tells of the files that a guest has open or, with no guest, of all.
func (d *digest) sum(held map[*room][]document.News, guest *peer) (notice wire.Notice) {
	paths := map[document.Event][]string{}
	for r, all := range held {
		if guest != nil && r.routeOf(guest.member) == nil {
			continue
		}
		outcome, rescued := document.Other, false
		for _, news := range all {
			if news.Event == document.Rescued {
				rescued = true
			} else {
				outcome = news.Event
			}
		}
		paths[outcome] = append(paths[outcome], r.path)
		if rescued {
			paths[document.Rescued] = append(paths[document.Rescued], r.path)
		}
	}
	where := "rescue files at the host"
	if guest == nil {
		where = d.project.host.dirs.State("rescue")
	}
	var parts []string
	say := func(event document.Event, before, after string) {
		if list := paths[event]; list != nil {
			slices.Sort(list)
			parts = append(parts, fmt.Sprint(before, some(list), after))
		}
	}
	say(document.Merged, "merged changes on disk to ", "")
	say(document.Orphaned, "the disk has lost ", ", whose text here is kept")
	say(document.Rescued, "the earlier text of ", " is in "+where)
	return wire.Notice{Text: strings.Join(parts, "; "), Alert: paths[document.Rescued] != nil}
}
