package locate

import "tted/buffer"

// matchPairs is the default of 'matchpairs'.
var matchPairs = []brackets{parentheses, braces, squareBrackets}

// percent goes to the partner of a bracket, of a C comment's end or of a
// preprocessor conditional. With a count it goes that far through the text.
func percent(r Request) Target {
	if r.Count > 100 {
		return r.fail()
	}
	if r.Count > 0 {
		return jumpToLine(r, (r.Count*(LastLine(r.Doc)+1)+99)/100-1)
	}
	at, kind, ok := r.cursor().partner()
	if !ok {
		return r.fail()
	}
	return Target{At: at, Kind: kind, Jump: true}
}

func (c *cursor) partner() (at buffer.Offset, kind Kind, ok bool) {
	hash, directive := c.conditionalAt(c.lineStart(c.at))
	switch {
	case directive != noConditional && c.at <= hash:
		at, ok = c.matchConditional(directive)
		return at, Linewise, ok
	case c.hasPrefix(c.at, "/*"):
		at, ok = c.commentEnd(c.at + 2)
	case c.hasPrefix(c.at, "*/"):
		at, ok = c.commentStart(c.at)
	case c.hasPrefix(c.at-1, "*/"):
		at, ok = c.commentStart(c.at - 1)
	case c.hasPrefix(c.at-1, "/*"):
		at, ok = c.commentEnd(c.at + 1)
	default:
		search, found := c.toBracket()
		if !found {
			at, ok = c.matchConditional(directive)
			return at, Linewise, ok
		}
		at, ok = search.from(c.text, c.at)
	}
	return at, Inclusive, ok
}

// toBracket moves to the line's next bracket, and returns the search for its partner.
func (c *cursor) toBracket() (search bracketSearch, found bool) {
	for c.at = c.rest(c.at, Normal); !c.isLineEnd(c.at); c.forward() {
		for _, pair := range matchPairs {
			switch c.char() {
			case pair.opening:
				search = bracketSearch{wanted: pair.closing, nested: pair.opening}
			case pair.closing:
				search = pair.enclosing()
			default:
				continue
			}
			search.escaped, search.skipStrings = c.isEscaped(c.at), true
			return search, true
		}
	}
	return search, false
}

// commentEnd returns the slash of the first "*/" from an offset on.
func (t *text) commentEnd(from buffer.Offset) (at buffer.Offset, ok bool) {
	for at = from; at < t.end; at++ {
		if t.hasPrefix(at, "*/") {
			return at + 1, true
		}
	}
	return from, false
}

// commentStart returns the earliest "/*" before an offset that no other comment's end follows.
func (t *text) commentStart(end buffer.Offset) (start buffer.Offset, ok bool) {
	lineComment := t.lineComment(end)
	for at := end - 2; at >= 0; at-- {
		if t.isLineEnd(at + 1) {
			lineComment = t.lineComment(at + 1)
		}
		if t.hasPrefix(at, "*/") {
			if !ok && t.runeAt(at-1) == '/' && at < lineComment {
				return at - 1, true
			}
			break
		}
		if t.hasPrefix(at, "/*") && t.runeAt(at-1) != '*' && at+1 < lineComment {
			start, ok = at, true
		}
	}
	return start, ok
}

// lineComment returns where a "//" comment starts on an offset's line, or else the line's end.
func (t *text) lineComment(at buffer.Offset) buffer.Offset {
	for at = t.lineStart(at); !t.isLineEnd(at); at++ {
		if t.hasPrefix(at, "//") && !t.hasPrefix(at-1, "*//*") {
			break
		}
	}
	return at
}

// conditional is a kind of line of the C preprocessor.
type conditional int

const (
	noConditional conditional = iota
	hashIf
	hashElse
	hashEndif
)

// conditionalAt returns the kind of the line that starts at an offset, and where its "#" is.
func (t *text) conditionalAt(lineStart buffer.Offset) (hash buffer.Offset, kind conditional) {
	hash = t.skipBlanks(lineStart)
	if t.runeAt(hash) != '#' {
		return hash, noConditional
	}
	switch name := t.skipBlanks(hash + 1); {
	case t.hasPrefix(name, "if"):
		kind = hashIf
	case t.hasPrefix(name, "el"):
		kind = hashElse
	case t.hasPrefix(name, "endif"):
		kind = hashEndif
	}
	return hash, kind
}

// matchConditional returns the next branch of the conditional on the cursor's line, or from its end its start.
func (c *cursor) matchConditional(from conditional) (at buffer.Offset, ok bool) {
	if from == noConditional {
		return c.at, false
	}
	direction, nested, wanted := +1, hashIf, hashEndif
	if from == hashEndif {
		direction, nested, wanted = -1, hashEndif, hashIf
	}
	depth := 0
	for line := c.doc.LineOf(c.at) + direction; line >= 0 && line < c.doc.Lines(); line += direction {
		switch hash, kind := c.conditionalAt(c.doc.LineStart(line)); {
		case depth == 0 && (kind == wanted || kind == hashElse && direction > 0):
			return hash, true
		case kind == nested:
			depth++
		case kind == wanted:
			depth--
		}
	}
	return c.at, false
}
