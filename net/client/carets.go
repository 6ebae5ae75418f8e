package client

import (
	"tted/buffer"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// carets is where everyone is.
type carets struct {
	told map[ttf.Site]wire.Caret // in the confirmed text, as the host has them
	own  *buffer.Selection       // in Text; nil for a site that never points
}

func (c *carets) put(caret wire.Caret) {
	if _, ok := c.told[caret.Site]; ok || len(c.told) < 4*wire.MaxPeople {
		c.told[caret.Site] = caret
	}
}

// set takes carets that may be from before the recent entries.
func (c *carets) set(carets []wire.Caret, recent []soct4.Entry) {
	for _, caret := range carets {
		i := len(recent)
		for i > 0 && recent[i-1].Seq > caret.Seq {
			i--
		}
		c.put(caret.Within(1 << 48).After(recent[i:]...))
	}
}

func (c *carets) after(e soct4.Entry) {
	if _, ok := c.told[e.Op.Site()]; !ok {
		c.put(wire.Caret{Site: e.Op.Site()})
	}
	for site, caret := range c.told {
		c.told[site] = caret.After(e)
	}
}

// dropLeavers forgets the carets of those who were here and no longer are.
func (c *carets) dropLeavers(before, now []wire.Person) {
	here := map[ttf.Site]bool{}
	for _, p := range now {
		here[p.Site] = p.Role != wire.NoRole
	}
	for _, p := range before {
		if p.Role != wire.NoRole && !here[p.Site] {
			delete(c.told, p.Site)
		}
	}
}
