package replica

import (
	"slices"

	"tted/buffer"
	"tted/internal/text/marks"
	"tted/net/internal/link"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// selections is where those people are who have several carets.
type selections struct {
	told map[ttf.Site]*selectionList
	own  []buffer.Selection // These are positions in Text. The list is empty if there is just one.
	due  bool               // The others have not been sent own yet.
}

// selectionList is in the confirmed text, after entry seq.
type selectionList struct {
	seq  uint64
	sels []buffer.Selection
}

// PointAll shows the others all of this site's selections, which must be in order,
// if it has several. The first release's guests see only the one given to Point.
func (d *Document) PointAll(sels []buffer.Selection) {
	all := &d.selections
	all.own, all.due = all.own[:0], true
	if len(sels) > 1 {
		all.own = append(all.own, sels...)
	}
	d.push()
}

// CaretsOf returns someone's selections in Text, in order, if they have several.
// They hold until the next change to Text.
func (d *Document) CaretsOf(site ttf.Site) []buffer.Selection {
	list := d.selections.told[site]
	if list == nil {
		return nil
	}
	sels := list.sels
	if d.pending() {
		sels = slices.Clone(sels)
	}
	for _, op := range d.site.Unconfirmed() {
		marks.Shift(sels, op)
	}
	return sels
}

// set takes a list, unless it is from before the recent entries, which end at seq.
func (all *selections) set(m *wire.Selections, recent []soct4.Entry, seq uint64) {
	delete(all.told, m.Site)
	list := &selectionList{m.Seq, m.List()}
	if len(list.sels) == 0 || m.Seq+uint64(len(recent)) < seq || len(all.told) >= wire.MaxPeople {
		return
	}
	for _, e := range recent {
		list.after(m.Site, e)
	}
	if all.told == nil {
		all.told = map[ttf.Site]*selectionList{}
	}
	all.told[m.Site] = list
}

func (all *selections) after(e soct4.Entry) {
	for site, list := range all.told {
		list.after(site, e)
	}
}

func (l *selectionList) after(whose ttf.Site, e soct4.Entry) {
	switch {
	case e.Seq <= l.seq:
	case e.Op.Site() == whose:
		marks.Type(l.sels, e.Op)
	default:
		marks.Shift(l.sels, e.Op)
	}
}

// meet forgets those who have gone, and has own sent again for those who have come.
func (all *selections) meet(before, now []wire.Person) {
	here := func(people []wire.Person, site ttf.Site) bool {
		return slices.ContainsFunc(people, func(p wire.Person) bool { return p.Site == site && p.Role != wire.NoRole })
	}
	for site := range all.told {
		if !here(now, site) {
			delete(all.told, site)
		}
	}
	if len(all.own) > 0 {
		all.due = all.due || slices.ContainsFunc(now, func(p wire.Person) bool { return p.Role != wire.NoRole && !here(before, p.Site) })
	}
}

// pushSelections sends own once its positions mean the same to the others.
func (d *Document) pushSelections(c *link.Conn) {
	all := &d.selections
	if all.due && c.Version >= 2 && (len(all.own) == 0 || !d.pending() && len(d.behind) == 0) {
		all.due = false
		c.SendSelections(wire.NewSelections(d.site.Seq(), all.own))
	}
}
