package buffer

import "tted/ttf"

// Insert adds text at a view position and returns the operation that did so.
// The text must be ttf.Valid.
func (b *Buffer) Insert(site ttf.Site, at Offset, text string) ttf.Op {
	f := &b.recent
	offset := f.afterChar(b.point(b.clamp(at), byChars))
	pos := f.pos(offset)
	if text != "" && (b.authors != nil || !f.insert(offset, text, ttf.Count(text))) {
		b.apply(ttf.Insert(site, pos, text))
	}
	return ttf.Insert(site, pos, text)
}

// Delete removes the visible text between two positions and returns the
// operation that did so.
func (b *Buffer) Delete(site ttf.Site, from, to Offset) ttf.Op {
	chars := b.clamp(to)
	if n := chars - b.clamp(from); n > 0 && b.authors == nil {
		f := &b.recent
		offset := f.afterChar(b.point(chars, byChars))
		if at := f.pos(offset - n); f.delete(offset, n) {
			return ttf.Delete(site, at, n)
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
	runs := 0
	for _, c := range changes {
		runs += min(max(int(c.To-c.From), 0), 1) + min(len(c.Text), 1)
	}
	out.Grow(runs)
	text := b.cursor()
	for _, c := range changes {
		start := text.toModel(c.From)
		end := text.toModel(c.To)
		if c.From < c.To {
			for r := range text.visible(start, end) {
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
	b.cursor().spread(&out, b.ToModel(at), b.ToModel(at+Offset(ttf.Count(text))), text)
	return out.Op(site)
}

// spread adds updates that lay text over the visible characters of a range.
func (c *cursor) spread(out *ttf.Builder, from, to ttf.Pos, text string) {
	rest := ttf.Run{Len: ttf.Count(text), Text: text}
	for r := range c.visible(from, to) {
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
