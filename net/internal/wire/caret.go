package wire

import (
	"tted/buffer"
	"tted/net/soct4"
	"tted/ttf"
)

// Caret is a site's selection as it is after entry Seq.
type Caret struct {
	Site   ttf.Site `cbor:"1,keyasint"`
	Seq    uint64   `cbor:"2,keyasint"`
	Anchor ttf.Pos  `cbor:"3,keyasint"`
	Caret  ttf.Pos  `cbor:"4,keyasint"`
}

// Selection returns c's positions.
func (c Caret) Selection() buffer.Selection {
	return buffer.Selection{Anchor: c.Anchor, Caret: c.Caret}
}

// Within returns c with its positions inside a model of the given length.
func (c Caret) Within(end ttf.Pos) Caret {
	c.Anchor, c.Caret = min(max(c.Anchor, 0), end), min(max(c.Caret, 0), end)
	return c
}

// After carries c over those of the entries that come after it. An edit puts
// its author's caret at its end. Everyone follows this rule, so typing needs no
// caret message.
func (c Caret) After(entries ...soct4.Entry) Caret {
	for _, e := range entries {
		if e.Seq <= c.Seq {
			continue
		}
		sel := c.Selection().Shift(e.Op)
		if e.Op.Site() == c.Site && !e.Op.Empty() {
			end := e.Op.Follow(e.Op.Run(e.Op.NumRuns() - 1).End())
			sel = buffer.Selection{Anchor: end, Caret: end}
		}
		c = Caret{c.Site, e.Seq, sel.Anchor, sel.Caret}
	}
	return c
}

// Carry is After for many carets. Most lie clear of an edit, and take no search.
func Carry(carets []Caret, e soct4.Entry) {
	var first, last, grew ttf.Pos
	if n := e.Op.NumRuns(); n > 0 {
		first, last = e.Op.Run(0).At, e.Op.Run(n-1).At
		grew = e.Op.Follow(last) - last
	}
	author := e.Op.Site()
	for i := range carets {
		switch c := &carets[i]; {
		case c.Seq >= e.Seq:
		case c.Site != author && max(c.Anchor, c.Caret) < first:
			c.Seq = e.Seq
		case c.Site != author && min(c.Anchor, c.Caret) > last:
			c.Seq, c.Anchor, c.Caret = e.Seq, c.Anchor+grew, c.Caret+grew
		default:
			*c = c.After(e)
		}
	}
}
