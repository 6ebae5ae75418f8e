package locate

import (
	"unicode/utf8"

	"tted/buffer"
)

// stringTracker follows a bracket search through C's string and character
// literals, by Vim's rules (see ":help cpo-%"). Double quotes count only on a
// line that has an even number of them, or that a backslash joins to another.
type stringTracker struct {
	*cursor
	backward bool

	started       bool
	inString      bool
	startedInside bool // startedInside reports that the search has yet to leave the string that it began in.

	// A line's quotes are counted only once that matters, since the line may be long.
	counted, quotesMatter bool
}

// hides must be called after each step. It reports whether the character under
// the cursor is in a literal, and moves over the rest of a character literal.
func (s *stringTracker) hides(newLine bool) bool {
	if newLine || !s.started {
		s.enterLine()
		s.started = true
	}
	switch s.char() {
	case '\n':
		if s.runeAt(s.at-1) != '\\' {
			s.inString, s.startedInside = false, false
		}
	case '"':
		if !s.counted {
			s.counted, s.quotesMatter = true, s.hasEvenQuotes(s.lineEnd(s.at))
		}
		if s.quotesMatter && !s.isEscaped(s.at) {
			s.inString, s.startedInside = !s.inString, false
		}
	case '\'':
		s.skipCharLiteral()
	}
	return s.inString && !s.startedInside
}

// enterLine works out whether a string goes on from the line before, or into the one after.
func (s *stringTracker) enterLine() {
	start, end := s.lineStart(s.at), s.lineEnd(s.at)
	continues := s.doc.Slice(end-1, end) == `\`
	isContinued := s.doc.Slice(start-2, start-1) == `\`
	s.counted, s.quotesMatter = continues || isContinued, true
	if !s.counted || s.hasEvenQuotes(end) {
		return
	}
	if s.started {
		s.inString = continues && s.backward || isContinued && !s.backward
		return
	}
	origin := s.at
	if s.backward {
		origin++
	}
	s.inString = continues || origin >= end || s.hasEvenQuotes(origin)
	s.startedInside = s.inString
}

// hasEvenQuotes counts the double quotes from a line's start up to an offset in it.
func (s *stringTracker) hasEvenQuotes(end buffer.Offset) bool {
	even := true
	for at := s.lineStart(end); at < end; at++ {
		switch char := s.runeAt(at); {
		case char == '\\':
			at++
		case char == '"' && !s.hasPrefix(at-1, `'"'`):
			even = !even
		}
	}
	return even
}

// skipCharLiteral moves to the other quote of 'x' or '\x'.
func (s *stringTracker) skipCharLiteral() {
	isShort := func(at buffer.Offset) bool { return s.hasPrefix(at, `'`) && s.isByteThenQuote(at+1) }
	isEscape := func(at buffer.Offset) bool { return s.hasPrefix(at, `'\`) && s.isByteThenQuote(at+2) }
	switch {
	case s.backward && isShort(s.at-2):
		s.at -= 2
	case s.backward && isEscape(s.at-3):
		s.at -= 3
	case !s.backward && isEscape(s.at):
		s.at += 3
	case !s.backward && isShort(s.at):
		s.at += 2
	}
}

func (s *stringTracker) isByteThenQuote(at buffer.Offset) bool {
	return !s.isLineEnd(at) && s.runeAt(at) < utf8.RuneSelf && s.runeAt(at+1) == '\''
}
