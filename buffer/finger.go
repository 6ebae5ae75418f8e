package buffer

import (
	"slices"
	"strings"
	"unicode/utf8"

	"tted/ttf"
)

// finger remembers where the last edit was, so that typing changes a leaf in
// place without a search. Whatever does not fit in one leaf takes a pass.
type finger struct {
	path   []*node // root to leaf, all owned
	leaf   *node   // nil when nothing is remembered
	before sum     // only model and chars are kept up

	span         int // one of the leaf's,
	model, chars int // and where in the leaf it starts
	spot         spot
}

// point moves the finger to the leaf that a cursor's seek would find, and returns
// how far into it target is.
func (b *Buffer) point(target int, m measure) int {
	f := &b.recent
	if inside := target - f.before.by(m); f.leaf != nil && inside > 0 && inside <= f.leaf.by(m) {
		return inside
	}
	if b.owner == nil {
		b.owner = new(owner)
	}
	b.root = b.root.own(b.owner)
	n, path, before := b.root, f.path[:0], sum{}
	path = append(path, n)
	for !n.leaf() {
		i := 0
		for ; i < len(n.kids)-1 && n.kids[i].by(m) < target; i++ {
			target -= n.kids[i].by(m)
			before.model += n.kids[i].model
			before.chars += n.kids[i].chars
		}
		n.kids[i] = n.kids[i].own(b.owner)
		n = n.kids[i]
		path = append(path, n)
	}
	if n != f.leaf {
		*f = finger{leaf: n}
	}
	f.path, f.before = path, before
	return target
}

func (f *finger) back() {
	f.span--
	s := f.leaf.spans[f.span]
	f.model, f.chars = f.model-s.n, f.chars-s.visible()
}

func (f *finger) forward() {
	s := f.leaf.spans[f.span]
	f.span, f.model, f.chars = f.span+1, f.model+s.n, f.chars+s.visible()
}

// afterChar moves to the first span by whose end the leaf has so many visible
// characters, and returns how far into it the last of them ends.
func (f *finger) afterChar(chars int) (offset int) {
	for f.span > 0 && f.chars >= chars {
		f.back()
	}
	for chars > 0 && f.chars+f.leaf.spans[f.span].visible() < chars {
		f.forward()
	}
	return chars - f.chars
}

// afterModel is afterChar for characters of any kind.
func (f *finger) afterModel(model int) (offset int) {
	for f.span > 0 && f.model >= model {
		f.back()
	}
	for model > 0 && f.model+f.leaf.spans[f.span].n < model {
		f.forward()
	}
	return model - f.model
}

// pos returns the model position that is offset into the span.
func (f *finger) pos(offset int) ttf.Pos { return ttf.Pos(f.before.model + f.model + offset) }

// byteOf returns where the leaf's i'th visible character starts in its text.
func (f *finger) byteOf(i int) int {
	const near = 16
	leaf := f.leaf
	if leaf.chars == leaf.bytes {
		return i
	}
	for f.spot.chars > i && f.spot.chars-i <= near {
		f.spot.bytes--
		if utf8.RuneStart(leaf.text[f.spot.bytes]) {
			f.spot.chars--
		}
	}
	if f.spot.chars != i {
		f.spot = leaf.spotAt(i, f.spot)
	}
	return f.spot.bytes
}

// line returns the one on which the last edit ended.
func (f *finger) line() int {
	line := f.leaf.breaksIn(0, f.spot.bytes)
	for i, child := range f.path[1:] {
		for _, kid := range f.path[i].kids {
			if kid == child {
				break
			}
			line += kid.breaks
		}
	}
	return line
}

// applyInLeaf carries out a plain insert or delete that stays inside one span.
func (b *Buffer) applyInLeaf(r ttf.Run) bool {
	insert := r.New && r.Depth == 0
	if !insert && (r.New || r.Depth != 1 || r.Text != "") {
		return false
	}
	f := &b.recent
	offset := f.afterModel(b.point(int(r.End()), byModel))
	if insert {
		return f.insert(offset, r.Text, r.Len)
	}
	return f.delete(offset, r.Len)
}

// insert adds text of n characters at an offset into the span.
func (f *finger) insert(offset int, text string, n int) bool {
	leaf := f.leaf
	if leaf.bytes+len(text) > maxText || len(leaf.spans)+2 > maxSpans || len(leaf.spans) == 0 {
		return false
	}
	i, s, chars := f.span, leaf.spans[f.span], f.chars
	switch {
	case s.depth == 0:
		leaf.spans[i].n += n
		chars += offset
	case offset == 0:
		leaf.spans = slices.Insert(leaf.spans, i, span{n, 0})
	case offset < s.n:
		leaf.spans[i].n = offset
		leaf.spans = slices.Insert(leaf.spans, i+1, span{n, 0}, span{s.n - offset, s.depth})
	case i+1 < len(leaf.spans) && leaf.spans[i+1].depth == 0:
		leaf.spans[i+1].n += n
	default:
		leaf.spans = slices.Insert(leaf.spans, i+1, span{n, 0})
	}
	from := f.byteOf(chars)
	leaf.text = slices.Grow(leaf.text, len(text))[:leaf.bytes+len(text)]
	copy(leaf.text[from+len(text):], leaf.text[from:])
	copy(leaf.text[from:], text)
	f.spot = spot{chars + n, from + len(text)}
	f.grow(sum{n, n, len(text), countBreaks(text)})
	return true
}

// delete hides the n characters that end at an offset into the span.
func (f *finger) delete(offset, n int) bool {
	leaf := f.leaf
	i, s := f.span, leaf.spans[f.span]
	if s.depth != 0 || offset < n || len(leaf.spans)+2 > maxSpans {
		return false
	}
	chars := f.chars + offset - n
	from, to := f.byteOf(chars), f.byteOf(chars+n)
	if cap(leaf.text) > 64+4*(leaf.bytes-(to-from)) {
		return false // a pass gives the room back, and joins small leaves
	}
	if offset == s.n && n < s.n && i+1 < len(leaf.spans) && leaf.spans[i+1].depth == 1 {
		leaf.spans[i].n -= n // as in a row of backspaces
		leaf.spans[i+1].n += n
	} else {
		f.splitSpan(span{offset - n, 0}, span{n, 1}, span{s.n - offset, 0})
	}
	f.spot = spot{chars, from}
	f.grow(sum{0, -n, from - to, -countBreaks(leaf.view()[from:to])})
	leaf.text = append(leaf.text[:from], leaf.text[to:]...)
	return true
}

// splitSpan puts others in place of the span, joining them to its neighbours.
func (f *finger) splitSpan(into ...span) {
	spans, i := f.leaf.spans, f.span
	if i > 0 {
		f.back()
	}
	parts := append(make([]span, 0, 5), spans[f.span:i]...)
	for _, part := range into {
		if part.n > 0 {
			parts = appendSpan(parts, part)
		}
	}
	end := min(i+2, len(spans))
	if i+1 < end {
		parts = appendSpan(parts, spans[i+1])
	}
	f.leaf.spans = slices.Replace(spans, f.span, end, parts...)
}

func (f *finger) grow(by sum) {
	for _, n := range f.path {
		n.add(by)
	}
}

func countBreaks(text string) int {
	if len(text) == 1 && text[0] != '\n' {
		return 0
	}
	return strings.Count(text, "\n")
}
