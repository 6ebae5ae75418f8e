package replica

import (
	"cmp"
	"slices"

	"tted/buffer"
	"tted/internal/session"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// carets is where everyone is.
type carets struct {
	told []wire.Caret      // These are sorted by site, and are positions in the confirmed text.
	own  *buffer.Selection // It is a position in Text, or nil if Point has not been called.
}

func (c *carets) find(site ttf.Site) (int, bool) {
	return slices.BinarySearchFunc(c.told, site, func(caret wire.Caret, site ttf.Site) int { return cmp.Compare(caret.Site, site) })
}

// of returns a site's selection, which is at the start if it is not known.
func (c *carets) of(site ttf.Site) buffer.Selection {
	if i, ok := c.find(site); ok {
		return c.told[i].Selection()
	}
	return buffer.Selection{}
}

func (c *carets) put(caret wire.Caret) {
	if i, ok := c.find(caret.Site); ok {
		c.told[i] = caret
	} else if len(c.told) < 4*wire.MaxPeople {
		c.told = slices.Insert(c.told, i, caret)
	}
}

// set takes carets that may be from before the recent entries.
func (c *carets) set(carets []wire.Caret, since *recent) {
	for _, caret := range carets {
		c.put(caret.Within(1 << 48).After(since.after(caret.Seq)...))
	}
}

func (c *carets) after(e soct4.Entry) {
	if _, ok := c.find(e.Op.Site()); !ok && e.Op.Site() != session.OnBehalfOf(e.Op.Site()) {
		c.put(wire.Caret{Site: e.Op.Site()})
	}
	wire.Carry(c.told, e)
}

// dropLeavers forgets the carets of those who were here and no longer are.
func (c *carets) dropLeavers(before, now []wire.Person) {
	here := map[ttf.Site]bool{}
	for _, p := range now {
		here[p.Site] = p.Role != wire.NoRole
	}
	for _, p := range before {
		if i, ok := c.find(p.Site); ok && p.Role != wire.NoRole && !here[p.Site] {
			c.told = slices.Delete(c.told, i, i+1)
		}
	}
}
