package locate

import "tted/buffer"

// object is iw and aw, or iW and aW.
func (w words) object(r Request, around bool) Range {
	c := w.cursor(r)
	found := Range{Start: r.Anchor, Kind: Inclusive}
	remaining := r.count()
	wantsBlanks := false
	if !r.extends() {
		c.toRunStart()
		found.Start = c.at
		wantsBlanks = around && c.class() != Blank
		if !c.selectFirst(around) {
			return c.failObject(r)
		}
		remaining--
	}
	for ; remaining > 0; remaining-- {
		var ok bool
		if r.Mode == Visual && c.at < found.Start {
			ok = c.extendBackward(around)
		} else {
			found.Kind, ok = c.extendForward(around, remaining == 1)
		}
		if !ok {
			failure := c.failObject(r)
			if r.Mode == Visual {
				failure.Start = found.Start
			}
			return failure
		}
	}
	found.End = c.rest(c.at, r.Mode)
	if wantsBlanks && (c.class() != Blank || found.Kind == Exclusive) {
		found.Start = c.blanksBefore(found.Start)
	}
	if r.Mode == Visual {
		found.Kind = Inclusive
	}
	return found
}

func (c wordCursor) failObject(r Request) Range {
	failure := r.failObject()
	failure.End = c.rest(c.at, r.Mode)
	return failure
}

// toRunStart moves to the start of the word, or of the blanks, that the cursor is on.
func (c wordCursor) toRunStart() {
	class := c.class()
	for from := c.at; c.left(); from = c.at {
		if c.class() != class {
			c.at = from
			return
		}
	}
}

// selectFirst moves from the start of a run to the end of the first object.
func (c wordCursor) selectFirst(around bool) bool {
	if (c.class() == Blank) == around {
		return c.toEnd(true, true)
	}
	c.toNextStart(true)
	c.backwardChar()
	return true
}

// extendForward takes one more object. Its kind is Exclusive if it ends with a line break.
func (c wordCursor) extendForward(around, isLast bool) (kind Kind, ok bool) {
	if c.forwardChar() == blocked {
		return Inclusive, false
	}
	if (c.class() == Blank) == around {
		return Inclusive, c.toEnd(true, true)
	}
	if !c.toNextStart(true) && !isLast {
		return Inclusive, false
	}
	if !c.left() {
		return Exclusive, true
	}
	return Inclusive, true
}

func (c wordCursor) extendBackward(around bool) bool {
	if c.backwardChar() == blocked {
		return false
	}
	if (c.class() == Blank) == around {
		return c.toStart(true)
	}
	if !c.toPreviousEnd(true) {
		return false
	}
	c.forwardChar()
	return true
}

// blanksBefore returns the start of the blanks before a word, unless they are its line's indentation.
func (c wordCursor) blanksBefore(word buffer.Offset) buffer.Offset {
	c.at = word
	if !c.left() || c.class() != Blank {
		return word
	}
	c.toRunStart()
	if c.isLineStart(c.at) {
		return word
	}
	return c.at
}
