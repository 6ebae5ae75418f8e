package locate

func left(r Request) Target          { return moveLeft(r, false) }
func leftWrapping(r Request) Target  { return moveLeft(r, true) }
func right(r Request) Target         { return moveRight(r, false) }
func rightWrapping(r Request) Target { return moveRight(r, true) }

func moveLeft(r Request, wrap bool) Target {
	c := r.cursor()
	for range r.count() {
		if c.left() {
			continue
		}
		if !wrap || c.backward() == blocked {
			break
		}
		// An operator stops on the line break, so as to take only that.
		if !r.pending() {
			c.at = c.rest(c.at, r.Mode)
		}
	}
	return r.failUnlessMoved(Target{At: c.at})
}

func moveRight(r Request, wrap bool) Target {
	c := r.cursor()
	var target Target
	for range r.count() {
		if next := c.rest(c.next(c.at), r.Mode); next > c.at {
			c.at = next
			continue
		}
		// An operator takes the line's last character by becoming inclusive.
		if r.pending() && target.Kind == Exclusive && !c.isEmptyLine(c.at) {
			target.Kind = Inclusive
			continue
		}
		if !wrap || c.next(c.at) == c.end {
			break
		}
		c.at = c.next(c.at) + 1
		target.Kind = Exclusive
	}
	target.At = c.at
	return r.failUnlessMoved(target)
}

// failUnlessMoved fails a step sideways that went nowhere. An operator still runs after one.
func (r Request) failUnlessMoved(target Target) Target {
	if target.At == r.At {
		target.Goal = r.Goal
		target.Failed = !r.pending()
	}
	return target
}

// Move is the motion that goes to f's character.
func (f Find) Move(r Request) Target {
	c := r.cursor()
	advance, retreat, kind := c.next, c.previous, Inclusive
	if f.Backward {
		advance, retreat, kind = c.previous, c.next, Exclusive
	}
	// A repeated t would otherwise find the character that it stopped at, and stay.
	if f.Repeat && f.Till && r.count() == 1 {
		c.at = advance(c.at)
	}
	for remaining := r.count(); remaining > 0; {
		next := advance(c.at)
		if next == c.at || c.isLineEnd(next) || f.Char == "" {
			return r.fail()
		}
		c.at = next
		if c.hasPrefix(c.at, f.Char) {
			remaining--
		}
	}
	if f.Till {
		c.at = retreat(c.at)
	}
	return Target{At: c.at, Kind: kind}
}
