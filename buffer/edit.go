package buffer

import "tted/ttf"

// Insert adds text at a view position and returns the operation that did so.
// The text must be ttf.Valid.
func (b *Buffer) Insert(site ttf.Site, at Offset, text string) ttf.Op {
	chars := b.clamp(at)
	leaf := b.point(chars, false)
	chars -= b.recent.before.chars
	i, offset, model := leaf.afterChar(chars)
	op := ttf.Insert(site, ttf.Pos(b.recent.before.model+model), text)
	if op.Empty() || b.authors != nil || !b.insertInLeaf(leaf, place{i, offset, chars}, op.Run(0)) {
		b.apply(op)
	}
	return op
}

// Delete removes the visible text between two positions and returns the
// operation that did so.
func (b *Buffer) Delete(site ttf.Site, from, to Offset) ttf.Op {
	chars := b.clamp(to)
	if n := chars - b.clamp(from); n > 0 && b.authors == nil {
		leaf := b.point(chars, false)
		chars -= b.recent.before.chars
		i, offset, model := leaf.afterChar(chars)
		if b.deleteInLeaf(leaf, place{i, offset, chars}, n) {
			return ttf.Delete(site, ttf.Pos(b.recent.before.model+model-n), n)
		}
	}
	op := b.Plan(site, Change{From: from, To: to})
	b.apply(op)
	return op
}

// Change replaces the visible text between two positions.
type Change struct {
	From, To Offset
	Text     string
}

// Plan returns the operation that makes all the changes at once, without
// applying it. They must be in order and must not overlap.
func (b *Buffer) Plan(site ttf.Site, changes ...Change) ttf.Op {
	var out ttf.Builder
	for _, c := range changes {
		end := b.ToModel(c.To)
		if c.From < c.To {
			for r := range b.visible(b.ToModel(c.From), end) {
				r.Depth = 1
				out.Add(r)
			}
		}
		out.Add(ttf.Run{At: end, Len: ttf.Count(c.Text), Text: c.Text, New: true})
	}
	return out.Op(site)
}

// PlanUpdate returns the operation that overwrites visible characters in
// place, from a position on, without applying it. Text past the end is left out.
func (b *Buffer) PlanUpdate(site ttf.Site, at Offset, text string) ttf.Op {
	var out ttf.Builder
	b.spread(&out, b.ToModel(at), b.ToModel(at+Offset(ttf.Count(text))), text)
	return out.Op(site)
}

// spread adds updates that lay text over the visible characters of a range.
func (b *Buffer) spread(out *ttf.Builder, from, to ttf.Pos, text string) {
	rest := ttf.Run{Len: ttf.Count(text), Text: text}
	for r := range b.visible(from, to) {
		var part ttf.Run
		part, rest = rest.Cut(r.Len)
		part.At = r.At
		out.Add(part)
	}
}

// Selection is a caret and the far end of what it selects. With nothing
// selected the two are equal.
type Selection struct {
	Anchor, Caret ttf.Pos
}

// Shift carries s over someone else's operation. It stays on its text: an
// insert at either edge falls outside it.
func (s Selection) Shift(op ttf.Op) Selection {
	switch {
	case s.Anchor < s.Caret:
		return Selection{op.Follow(s.Anchor), op.Shift(s.Caret)}
	case s.Caret < s.Anchor:
		return Selection{op.Shift(s.Anchor), op.Follow(s.Caret)}
	}
	caret := op.Shift(s.Caret)
	return Selection{caret, caret}
}
