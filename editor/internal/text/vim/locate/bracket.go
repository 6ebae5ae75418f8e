package locate

import "tted/buffer"

// brackets is a kind of bracket.
type brackets struct{ opening, closing rune }

var (
	parentheses    = brackets{'(', ')'}
	squareBrackets = brackets{'[', ']'}
	braces         = brackets{'{', '}'}
	angleBrackets  = brackets{'<', '>'}
)

// bracketSearch looks for the first bracket that no other balances.
type bracketSearch struct {
	wanted, nested rune // Each nested bracket on the way balances one wanted bracket.
	backward       bool
	escaped        bool // escaped makes only the brackets after a backslash count, and not the others.
	skipStrings    bool
}

// from searches from an offset, leaving out the character there.
func (s bracketSearch) from(t *text, at buffer.Offset) (bracket buffer.Offset, ok bool) {
	c := &cursor{t, at}
	move := c.forward
	if s.backward {
		move = c.backward
	}
	literals := stringTracker{cursor: c, backward: s.backward}
	depth := 0
	for moved := move(); moved != blocked; moved = move() {
		if s.skipStrings && literals.hides(moved == acrossLines) {
			continue
		}
		char := c.char()
		if char != s.wanted && char != s.nested || t.isEscaped(c.at) != s.escaped {
			continue
		}
		switch {
		case char == s.nested:
			depth++
		case depth == 0:
			return c.at, true
		default:
			depth--
		}
	}
	return at, false
}

// enclosing searches back for the opening bracket of the block that holds an offset.
func (b brackets) enclosing() bracketSearch {
	return bracketSearch{wanted: b.opening, nested: b.closing, backward: true}
}

// blockEnd returns the bracket that closes an opening one.
func (b brackets) blockEnd(t *text, opening buffer.Offset) (closing buffer.Offset, ok bool) {
	return bracketSearch{wanted: b.closing, nested: b.opening, skipStrings: true}.from(t, opening)
}

// block returns the brackets of the count'th block around an offset or, if there is none, after it.
func (b brackets) block(t *text, at buffer.Offset, count int) (opening, closing buffer.Offset, ok bool) {
	search := b.enclosing()
	opening, ok = search.from(t, at)
	if !ok {
		search.backward = false
		opening, ok = search.from(t, at)
	}
	for ; count > 1 && ok; count-- {
		opening, ok = search.from(t, opening)
	}
	if !ok {
		return 0, 0, false
	}
	closing, ok = b.blockEnd(t, opening)
	return opening, closing, ok
}

// object is i( and a(, and their like for the other brackets.
func (b brackets) object(r Request, around bool) Range {
	c := r.cursor()
	low, high := c.at, c.at
	if r.extends() {
		low, high = min(r.Anchor, r.At), max(r.Anchor, r.At)
		c.at = low
	} else {
		if b == braces && c.isIndent(c.at) {
			c.at = c.skipBlanks(c.at)
		}
		if c.char() == b.opening {
			c.forward()
		}
	}
	opening, closing, ok := b.block(c.text, c.at, r.count())
	if !ok {
		return r.failObject()
	}
	if around {
		return Range{Start: opening, End: closing, Kind: Inclusive}
	}
	inner := interiorOf(c.text, opening, closing)
	// A selection that would not grow takes the block around it instead.
	if r.Mode == Visual && inner.isWithin(low, high) {
		c.at = low
		c.backwardChar()
		search := b.enclosing()
		search.skipStrings = true
		if opening, ok = search.from(c.text, c.at); !ok {
			return r.failObject()
		}
		if closing, ok = b.blockEnd(c.text, opening); !ok {
			return r.failObject()
		}
		inner = interiorOf(c.text, opening, closing)
	}
	return inner.toRange(c.text, r.Mode)
}

// isIndent reports whether an offset holds a blank that has only blanks before it on its line.
func (t *text) isIndent(at buffer.Offset) bool {
	if !isSpaceOrTab(t.runeAt(at)) {
		return false
	}
	for isSpaceOrTab(t.runeAt(at)) {
		at--
	}
	return t.isLineEnd(at)
}

// interior is what lies between two brackets, without a line break after the
// first or indentation before the second. If that is nothing, last is before first.
type interior struct {
	first, last buffer.Offset
	endsLine    bool // endsLine reports that the closing bracket is the first thing on its line.
}

func interiorOf(t *text, opening, closing buffer.Offset) interior {
	first, last := cursor{t, opening}, cursor{t, closing}
	first.forwardChar()
	endsLine := t.isLineStart(closing)
	last.backwardChar()
	for t.isIndent(last.at) {
		endsLine = true
		last.at = t.lineStart(last.at)
		if last.backwardChar() != withinLine {
			break
		}
	}
	return interior{first.at, last.at, endsLine}
}

func (i interior) isWithin(low, high buffer.Offset) bool {
	return i.first >= low && i.last <= high && i.first != i.last
}

func (i interior) toRange(t *text, mode Mode) Range {
	last := cursor{t, i.last}
	switch {
	case mode == Visual && i.endsLine:
		return Range{Start: i.first, End: t.next(i.last), Kind: Inclusive}
	case i.endsLine:
		last.forwardChar()
		return Range{Start: i.first, End: last.at}
	case mode == Visual || i.first <= i.last:
		return Range{Start: i.first, End: i.last, Kind: Inclusive}
	}
	return Range{Start: i.first, End: i.first}
}
