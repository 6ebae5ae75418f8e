package locate

import "tted/buffer"

// words says what a word is: a run of one class, or of anything but blanks.
type words bool

const smallWords, bigWords words = false, true

// wordCursor is a cursor that moves by words. Its methods that return a bool
// report whether they succeeded. A failure leaves the cursor where it got to.
type wordCursor struct {
	*cursor
	words words
}

func (w words) cursor(r Request) wordCursor { return wordCursor{r.cursor(), w} }

func (c wordCursor) class() Class {
	class := ClassOf(c.char())
	if c.words == bigWords {
		return min(class, Punctuation)
	}
	return class
}

// skip moves while the cursor is on a class, and reports whether it got past the run.
func (c wordCursor) skip(class Class, move func() step) bool {
	for c.class() == class {
		if move() == blocked {
			return false
		}
	}
	return true
}

// skipGap is skip for blanks, but stops on an empty line, which counts as a word.
func (c wordCursor) skipGap(move func() step) bool {
	for c.class() == Blank && !c.isEmptyLine(c.at) {
		if move() == blocked {
			return false
		}
	}
	return true
}

// untilLineBreak returns move, changed to count as blocked once it leaves the line's characters.
func untilLineBreak(move func() step) func() step {
	return func() step {
		if move() != withinLine {
			return blocked
		}
		return withinLine
	}
}

// toNextStart moves to the next word, or with stopAtBreak at most over one line's end.
func (c wordCursor) toNextStart(stopAtBreak bool) bool {
	class := c.class()
	if c.next(c.at) >= c.end {
		c.at = c.end
		return false
	}
	move := c.forward
	if stopAtBreak {
		move = untilLineBreak(move)
	}
	if move() != blocked && (class == Blank || c.skip(class, move)) {
		c.skipGap(move)
	}
	return true
}

// toStart moves back to a word's start. With stay, it does not leave a start that it is on.
func (c wordCursor) toStart(stay bool) bool {
	class := c.class()
	if c.backward() == blocked {
		return false
	}
	if stay && class != Blank && class != c.class() {
		c.forward()
	} else if c.skipGap(c.backward) && c.class() != Blank && c.skip(c.class(), c.backward) {
		c.forward()
	}
	return true
}

// toEnd moves on to a word's end. With stay, it does not leave an end that it is on.
func (c wordCursor) toEnd(stay, stopAtEmptyLine bool) bool {
	class := c.class()
	if c.forward() == blocked {
		return false
	}
	if class == Blank || class != c.class() && !stay {
		if stopAtEmptyLine && c.skipGap(c.forward) && c.isEmptyLine(c.at) {
			return true
		}
		if !c.skip(Blank, c.forward) {
			return false
		}
		class = c.class()
	}
	c.skip(class, c.forward)
	c.backward()
	return true
}

// toPreviousEnd moves back to the end of the word before, or with stopAtBreak at most over one line break.
func (c wordCursor) toPreviousEnd(stopAtBreak bool) bool {
	class := c.class()
	if c.at == 0 {
		return false
	}
	move := c.backward
	if stopAtBreak {
		move = untilLineBreak(move)
	}
	if move() != blocked && (class == Blank || c.skip(class, move)) {
		c.skipGap(move)
	}
	return true
}

func (w words) next(r Request) Target {
	c := w.cursor(r)
	if r.Mode == Change && !isSpaceOrTab(c.char()) && !c.isLineEnd(c.at) {
		return c.ends(r, true)
	}
	ok := true
	for n := r.count(); n > 0 && ok; n-- {
		ok = c.toNextStart(r.pending() && n == 1)
		if c.at == c.end && !c.isEmptyLine(c.at) {
			break // Running into the text's end uses up the count.
		}
	}
	return c.forwardTarget(r, Exclusive, ok)
}

func (w words) end(r Request) Target { return w.cursor(r).ends(r, false) }

// ends moves over the request's count of word ends. With stay, an end under the cursor is the first.
func (c wordCursor) ends(r Request, stay bool) Target {
	ok := true
	for n := 0; n < r.count() && ok; n++ {
		ok = c.toEnd(stay && n == 0, false)
	}
	return c.forwardTarget(r, Inclusive, ok)
}

// forwardTarget ends a forward motion. An operator takes what there was even if the words ran out.
func (c wordCursor) forwardTarget(r Request, kind Kind, ok bool) Target {
	target := Target{At: c.rest(c.at, r.Mode), Kind: kind, Failed: !ok && !r.pending()}
	if target.At != c.at {
		target.Kind = Inclusive
	}
	return target
}

func (w words) previous(r Request) Target {
	c := w.cursor(r)
	for range r.count() {
		if !c.toStart(false) {
			return Target{At: c.at, Failed: true}
		}
		// Running into the text's start uses up the count. Landing on an empty first line does not.
		if c.at == 0 && !c.isEmptyLine(0) {
			break
		}
	}
	return Target{At: c.at}
}

func (w words) previousEnd(r Request) Target {
	c := w.cursor(r)
	for range r.count() {
		from := c.at
		if !c.toPreviousEnd(false) {
			return Target{At: c.at, Failed: true}
		}
		if c.at == 0 && !c.isEmptyLine(0) && (c.class() == Blank || c.isOneRunUpTo(from)) {
			break // Running into the text's start uses up the count.
		}
	}
	return Target{At: c.at, Kind: Inclusive}
}

// isOneRunUpTo reports whether all from the cursor through an offset is of one class.
func (c wordCursor) isOneRunUpTo(at buffer.Offset) bool {
	probe := wordCursor{&cursor{c.text, c.at}, c.words}
	probe.skip(c.class(), probe.forward)
	return probe.at > at
}
