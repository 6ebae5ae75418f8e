package locate

import "tted/buffer"

// quotes is the character that starts and ends a kind of string.
type quotes rune

// quoteFinder looks for quotes within one line.
type quoteFinder struct {
	*text
	quote rune
}

func (f quoteFinder) isQuote(at buffer.Offset) bool { return f.runeAt(at) == f.quote }

// after returns the first quote from an offset on. With escapes, a backslash hides what follows it.
func (f quoteFinder) after(at buffer.Offset, escapes bool) (quote buffer.Offset, ok bool) {
	for ; !f.isLineEnd(at); at = f.next(at) {
		if f.isQuote(at) {
			return at, true
		}
		if escapes && f.runeAt(at) == '\\' {
			at++
		}
	}
	return at, false
}

// before returns the last quote before an offset, or else the line's start.
func (f quoteFinder) before(at buffer.Offset, escapes bool) (quote buffer.Offset, ok bool) {
	for !f.isLineStart(at) {
		at = f.previous(at)
		if f.isQuote(at) && (!escapes || !f.isEscaped(at)) {
			break
		}
	}
	return at, f.isQuote(at)
}

// pairHolding pairs quotes from the line's start, to tell an opening one from a closing one.
func (f quoteFinder) pairHolding(at buffer.Offset) (opening, closing buffer.Offset, ok bool) {
	for from := f.lineStart(at); ; from = closing + 1 {
		opening, ok = f.after(from, false)
		if !ok || opening > at {
			return 0, 0, false
		}
		closing, ok = f.after(opening+1, true)
		if !ok || closing >= at {
			return opening, closing, ok
		}
	}
}

// pairNear returns the string around a caret, or else the next one.
func (f quoteFinder) pairNear(at buffer.Offset) (opening, closing buffer.Offset, ok bool) {
	if f.isQuote(at) {
		return f.pairHolding(at)
	}
	opening, ok = f.before(at, true)
	if !ok {
		opening, ok = f.after(opening, false)
	}
	if !ok {
		return 0, 0, false
	}
	closing, ok = f.after(opening+1, true)
	return opening, closing, ok
}

// pairAhead returns the string that a selection grows to when its caret is at its end.
func (f quoteFinder) pairAhead(caret buffer.Offset) (opening, closing buffer.Offset, ok bool) {
	if !f.isQuote(caret) {
		quote, found := f.after(caret, false)
		if !found {
			return 0, 0, false
		}
		return f.pairHolding(quote)
	}
	opening, ok = f.after(caret+1, false)
	if !ok {
		return 0, 0, false
	}
	closing, ok = f.after(opening+1, true)
	if !ok {
		return caret, opening, true
	}
	return opening, closing, true
}

// pairBehind returns the string that a selection grows to when its caret is at its start.
func (f quoteFinder) pairBehind(caret buffer.Offset) (opening, closing buffer.Offset, ok bool) {
	closing, ok = f.before(caret, false)
	if !f.isQuote(caret) {
		return f.pairHolding(closing)
	}
	if !ok {
		return 0, 0, false
	}
	opening, ok = f.before(closing, true)
	if !ok {
		return closing, caret, true
	}
	return opening, closing, true
}

// withBlanks widens a string by the blanks after it or, if there are none, by those before it.
func (f quoteFinder) withBlanks(first, last buffer.Offset) (from, to buffer.Offset) {
	if isSpaceOrTab(f.runeAt(last + 1)) {
		return first, f.previous(f.skipBlanks(last + 1))
	}
	for isSpaceOrTab(f.runeAt(first - 1)) {
		first--
	}
	return first, last
}

// object is i" and a", and their like for the other quotes.
func (q quotes) object(r Request, around bool) Range {
	f := quoteFinder{read(r.Doc), rune(q)}
	if r.Mode == Visual && r.Doc.LineOf(r.Anchor) != r.Doc.LineOf(r.At) {
		return r.failObject()
	}
	findPair := f.pairNear
	if r.extends() && r.Anchor < r.At {
		findPair = f.pairAhead
	} else if r.extends() {
		findPair = f.pairBehind
	}
	start, last, ok := findPair(r.At)
	if !ok {
		return r.failObject()
	}
	if around {
		start, last = f.withBlanks(start, last)
	}
	// A count, or a selection that already fills a string, makes the inner object take the quotes.
	end := f.next(last)
	if !around && r.count() == 1 && !f.isFilledBy(r) {
		start, end = f.next(start), last
	}
	if r.Mode == Visual {
		return f.selection(r, start, end)
	}
	if f.isLineEnd(end) {
		return Range{Start: start, End: last, Kind: Inclusive}
	}
	return Range{Start: start, End: end}
}

// isFilledBy reports whether a selection has a quote directly before and after it.
func (f quoteFinder) isFilledBy(r Request) bool {
	low, high := min(r.Anchor, r.At), max(r.Anchor, r.At)
	return r.extends() && f.isQuote(low-1) && f.isFollowedByQuote(high)
}

// isFollowedByQuote looks one byte on, as Neovim does, so it is false after any character but ASCII.
func (f quoteFinder) isFollowedByQuote(at buffer.Offset) bool {
	return !f.isLineEnd(at) && f.runeAt(at) <= '~' && f.isQuote(at+1)
}

// selection returns what a selection becomes when it takes in the text from start up to end.
func (f quoteFinder) selection(r Request, start, end buffer.Offset) Range {
	last := cursor{f.text, end}
	last.backward()
	if !r.extends() {
		return Range{Start: start, End: last.at, Kind: Inclusive}
	}
	// The anchor stays if the selection already has a part of another string.
	quote, found := f.after(min(r.Anchor, r.At), false)
	holdsQuote := found && quote <= max(r.Anchor, r.At)
	filled := f.isFilledBy(r)
	selected := Range{Start: r.Anchor, End: last.at, Kind: Inclusive}
	if r.Anchor < r.At {
		if !holdsQuote && (filled || !f.isQuote(r.Anchor-1)) {
			selected.Start = start
		}
		return selected
	}
	if filled || !holdsQuote && !f.isFollowedByQuote(r.Anchor) {
		selected.Start = last.at
	}
	selected.End = start
	return selected
}
