package bridge

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"tted/buffer"
	"tted/internal/frontend/bridge/mirror"
	"tted/net/client"
	"tted/ttf"
)

// maxShown is how many selections of one person's the editor gets. It draws them all
// again at each key.
const maxShown = 1000

// labelSite is no person's, and stands for the label of the news.
const labelSite ttf.Site = 0

// cursors is what the editor has been told of where the others are.
type cursors struct {
	told    map[ttf.Site]cursor
	ids     map[ttf.Site]string // of those who needed a new one
	renewed int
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
		if !c.equal(cs.told[site]) {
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

// collectCursors adds a cursor, with no id, for each other person who is in a file.
func (s *sessionSet) collectCursors(r *root, told, to map[ttf.Site]cursor) {
	for _, p := range s.link.Status().People {
		if p.Site == s.link.Site() || p.Role == client.Gone || p.File == "" && s.link.Only() == nil {
			continue
		}
		switch sh := s.sessionOf(p); {
		case sh != nil:
			to[p.Site] = cursor{Name: p.Name, URI: sh.uri(r), Ranges: sh.rangesOf(p.Site)}
		case !s.requested[p.File]:
			to[p.Site] = cursor{Name: p.Name, URI: r.uriOf(p.File), Ranges: []mirror.Range{{}}}
		case told[p.Site].Ranges != nil: // until their caret has come
			to[p.Site] = told[p.Site]
		}
	}
}

// uri is what the editor calls the file, or would.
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
