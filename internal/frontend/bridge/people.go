package bridge

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"tted/buffer"
	"tted/internal/frontend/bridge/mirror"
	"tted/net/client"
	"tted/ttf"
)

// maxShown is how many selections of one person's the editor gets. It draws them all
// again at each key.
const maxShown = 1000

// labelSite belongs to no person. It identifies the cursor that shows notices.
const labelSite ttf.Site = 0

// moveGrace is how long the cursor of a person who is in no file stays where it was. They
// may be on their way to another file, and Neovim stops following a cursor that is removed.
const moveGrace = time.Second

// cursors is what the editor has been told of where the others are.
type cursors struct {
	told    map[ttf.Site]cursor
	ids     map[ttf.Site]string // These ids replace the site's number for cursors that needed a new one.
	renewed int
	leftAt  map[ttf.Site]time.Time // This is when each cursor that is within moveGrace left its file.
}

func newCursors() *cursors { return &cursors{told: map[ttf.Site]cursor{}, ids: map[ttf.Site]string{}} }

// show tells the editor what has changed. It must have been sent every edit. A cursor in
// another file replaces the last with no empty one between, at which Neovim would stop following.
func (cs *cursors) show(out *outbox, now map[ttf.Site]cursor) {
	for site, c := range now {
		c.User = cmp.Or(cs.ids[site], strconv.Itoa(int(site)))
		now[site] = c
	}
	for site, was := range cs.told {
		if now[site].User != was.User {
			out.notify("cursor", was.gone())
		}
	}
	for site, c := range now {
		if c.Ranges != nil && !c.equal(cs.told[site]) {
			out.notify("cursor", c)
		}
	}
	cs.told = now
}

// repeat has the cursors in a file sent again, as the editor may have put them on
// another text.
func (cs *cursors) repeat(uri string) {
	for site, c := range cs.told {
		if c.URI == uri {
			c.Ranges = nil
			cs.told[site] = c
		}
	}
}

// renew gives new ids to the cursors in a file that is closed. If Neovim has wiped the
// buffer, its plug-in fails on every later message with an old one.
func (cs *cursors) renew(uri string) {
	cs.renewed++
	for site, c := range cs.told {
		if c.URI == uri {
			cs.ids[site] = fmt.Sprintf("%d.%d", site, cs.renewed)
		}
	}
}

// collect returns a cursor for each other person who is in a file, or has only just left one.
// The caller must call it again soon while leftAt is not empty.
func (cs *cursors) collect(s *sessionSet, r *root) map[ttf.Site]cursor {
	now, leftAt := map[ttf.Site]cursor{}, map[ttf.Site]time.Time{}
	for _, p := range s.link.Status().People {
		if p.Site == s.link.Site() || p.Role == client.Gone {
			continue
		}
		last, shown := cs.told[p.Site]
		switch sh := s.sessionOf(p); {
		case p.File == "" && s.link.Only() == nil:
			left := cmp.Or(cs.leftAt[p.Site], time.Now())
			if shown && time.Since(left) < moveGrace {
				now[p.Site], leftAt[p.Site] = last, left
			}
		case sh != nil:
			now[p.Site] = cursor{Name: p.Name, URI: sh.uri(r), Ranges: sh.rangesOf(p.Site)}
		case !s.requested[p.File]:
			now[p.Site] = cursor{Name: p.Name, URI: r.uriOf(p.File), Ranges: []mirror.Range{{}}}
		case shown: // The cursor stays until their file, and with it their caret, has arrived.
			now[p.Site] = last
		}
	}
	cs.leftAt = leftAt
	return now
}

// uri returns the URI that the editor uses for the file, or would use if it opened it.
func (s *shared) uri(r *root) string {
	switch {
	case len(s.files) > 0:
		return s.files[len(s.files)-1].uri
	case s.status.Path != "":
		return r.uriOf(s.status.Path)
	}
	return r.uriOf(s.status.File)
}

func (s *shared) rangesOf(site ttf.Site) (ranges []mirror.Range) {
	sels := s.CaretsOf(site)
	if len(sels) == 0 {
		sels = make([]buffer.Selection, 1)
		people := s.status.People
		if i := slices.IndexFunc(people, func(p client.Person) bool { return p.Site == site }); i >= 0 {
			sels[0] = people[i].Selection
		}
	}
	text := s.Text()
	for _, sel := range sels[:min(len(sels), maxShown)] {
		ranges = append(ranges, mirror.RangeOf(text, text.ToView(sel.Anchor), text.ToView(sel.Caret)))
	}
	return ranges
}
