package buffer

import (
	"iter"
	"strings"

	"tted/ttf"
)

// cursor reads a tree, and remembers the leaf and the place that it last looked
// at. So the positions of one operation, which come in order, cost about one walk.
// It is good until the next edit.
type cursor struct {
	root, leaf *node
	next       []*node // the leaves after it that have the same parent
	frozen     bool    // the tree is written no more, so its text need not be copied
	before     sum     // all that is left of leaf
	spot       spot
	counted    int // a byte in leaf,
	breaks     int // and the line breaks before it
}

func (b *Buffer) cursor() *cursor { return &cursor{root: b.root} }

// seek goes to the first leaf at whose end a measure reaches target, or the last
// leaf, and returns how far into that leaf target is.
func (c *cursor) seek(target int, m measure) int {
	for inside := target - c.before.by(m); c.leaf != nil && inside > 0; inside = target - c.before.by(m) {
		if inside <= c.leaf.by(m) {
			return inside
		}
		if len(c.next) == 0 {
			break
		}
		c.before.add(c.leaf.sum)
		c.leaf, c.next, c.spot, c.counted, c.breaks = c.next[0], c.next[1:], spot{}, 0, 0
	}
	n, before := c.root, sum{}
	for !n.leaf() {
		i := 0
		for ; i < len(n.kids)-1 && n.kids[i].by(m) < target; i++ {
			target -= n.kids[i].by(m)
			before.add(n.kids[i].sum)
		}
		n, c.next = n.kids[i], n.kids[i+1:]
	}
	c.leaf, c.before, c.spot, c.counted, c.breaks = n, before, spot{}, 0, 0
	return target
}

func (c *cursor) clamp(at Offset) int { return min(max(int(at), 0), c.root.chars) }

// byteOf returns where the leaf's i'th visible character starts in its text.
func (c *cursor) byteOf(i int) int {
	c.spot = c.leaf.spotAt(i, c.spot)
	return c.spot.bytes
}

func (c *cursor) toModel(at Offset) ttf.Pos {
	chars := c.seek(c.clamp(at), byChars)
	model := c.before.model
	for _, s := range c.leaf.spans {
		if chars == 0 || s.depth == 0 && chars <= s.n {
			break
		}
		if s.depth == 0 {
			chars -= s.n
		}
		model += s.n
	}
	return ttf.Pos(model + chars)
}

func (c *cursor) toView(p ttf.Pos) Offset {
	model := max(c.seek(int(p), byModel), 0)
	chars := c.before.chars
	for _, s := range c.leaf.spans {
		if s.depth == 0 {
			chars += min(s.n, model)
		}
		model -= s.n
		if model <= 0 {
			break
		}
	}
	return Offset(chars)
}

func (c *cursor) lineOf(at Offset) int {
	end := c.byteOf(c.seek(c.clamp(at), byChars))
	if end < c.counted {
		c.counted, c.breaks = 0, 0
	}
	c.counted, c.breaks = end, c.breaks+c.leaf.breaksIn(c.counted, end)
	return c.before.breaks + c.breaks
}

// read yields the visible text between two positions, in whole characters.
func (c *cursor) read(from, to Offset, yield func(string) bool) {
	first, last := c.clamp(from), c.clamp(to)
	if first >= last {
		return
	}
	start := c.seek(first+1, byChars) - 1
	if end := start + last - first; end <= c.leaf.chars {
		c.leaf.read(c.byteOf(start), c.byteOf(end), yield)
		return
	}
	c.root.eachPiece(first, last, yield)
}

func (c *cursor) slice(from, to Offset) string {
	size, last := 0, ""
	c.read(from, to, func(piece string) bool {
		size, last = size+len(piece), piece
		return true
	})
	if size == len(last) && c.frozen {
		return last
	} else if size == len(last) {
		return strings.Clone(last)
	}
	var out strings.Builder
	out.Grow(size)
	c.read(from, to, func(piece string) bool {
		out.WriteString(piece)
		return true
	})
	return out.String()
}

// shows reports whether the n characters from a position are text.
func (c *cursor) shows(at Offset, n int, text string) bool {
	same := true
	c.read(at, at+Offset(n), func(piece string) bool {
		text, same = strings.CutPrefix(text, piece)
		return same
	})
	return same && text == ""
}

// textOf returns the visible text that a run covers.
func (c *cursor) textOf(r ttf.Run) string { return c.slice(c.toView(r.At), c.toView(r.End())) }

// eachSpan yields the spans between two model positions, cut to fit them.
func (c *cursor) eachSpan(from, to ttf.Pos, yield func(span) bool) bool {
	for at, end := max(int(from), 0), min(int(to), c.root.model); at < end; {
		start := c.seek(at+1, byModel) - 1
		n := min(end-at, c.leaf.model-start)
		if !c.leaf.eachSpan(start, start+n, yield) {
			return false
		}
		at += n
	}
	return true
}

// visible yields each stretch of visible characters between two model
// positions, as a run with no effect.
func (c *cursor) visible(from, to ttf.Pos) iter.Seq[ttf.Run] {
	return func(yield func(ttf.Run) bool) {
		run, at := ttf.Run{At: from}, from
		if c.eachSpan(from, to, func(s span) bool {
			at += ttf.Pos(s.n)
			if s.depth == 0 {
				run.Len += s.n
				return true
			}
			done := run
			run = ttf.Run{At: at}
			return done.Len == 0 || yield(done)
		}) && run.Len > 0 {
			yield(run)
		}
	}
}

func (n *node) eachPiece(from, to int, yield func(string) bool) bool {
	if from >= to {
		return true
	}
	if n.leaf() {
		start := n.spotAt(from, spot{})
		return n.read(start.bytes, n.spotAt(to, start).bytes, yield)
	}
	for _, kid := range n.kids {
		if to <= 0 {
			break
		}
		if from < kid.chars && !kid.eachPiece(max(from, 0), min(to, kid.chars), yield) {
			return false
		}
		from, to = from-kid.chars, to-kid.chars
	}
	return true
}

// eachSpan is for a leaf.
func (n *node) eachSpan(from, to int, yield func(span) bool) bool {
	for _, s := range n.spans {
		if to <= 0 {
			break
		}
		if part := min(to, s.n) - max(from, 0); part > 0 && !yield(span{part, s.depth}) {
			return false
		}
		from, to = from-s.n, to-s.n
	}
	return true
}
