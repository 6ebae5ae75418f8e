package pattern

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"tted/buffer"
	"tted/editor/internal/text/vim/locate"
)

// ErrNoPattern refuses to repeat a search before there has been one.
var ErrNoPattern = errors.New("there is no previous pattern")

// Memory is what one user's searches and substitutions remember. A copy is independent.
// A search updates it even if nothing is found.
type Memory struct {
	// Pattern is the last pattern, of a search or of :s. It is empty if there has been none.
	Pattern string
	// Backward is the direction of the last search.
	Backward bool
	Offset   Offset
	// Substitution is the last :s, or nil. It is replaced, and never changed.
	Substitution *Substitution
}

// Substitution is the parts of a :s that a later one may use again.
type Substitution struct{ Pattern, Replacement, Flags string }

// Offset is where a search leaves the caret, as in /foo/e-1.
type Offset struct {
	// Lines reports that By counts lines, and not characters.
	Lines bool
	// FromEnd reports that By counts from the last character of the match.
	FromEnd bool
	By      int
}

// Found is where a search leads.
type Found struct {
	// At may be the end of a line, as after /$.
	At buffer.Offset
	// Inclusive and Linewise follow from the offset. With neither, the motion is exclusive.
	Inclusive, Linewise bool
	// Wrapped reports that the search went round the end or the start of the text.
	Wrapped bool
}

// Compile compiles a pattern, in which ~ is the last replacement.
func (m *Memory) Compile(source string, ignoreCase bool) (*Pattern, error) {
	if source == "" {
		return nil, ErrNoPattern
	}
	options := Options{IgnoreCase: ignoreCase}
	if m.Substitution != nil {
		options.Tilde = &m.Substitution.Replacement
	}
	return Compile(source, options)
}

// Search is / and ?, given the line that was typed. A count of 0 is taken as 1.
func (m *Memory) Search(ctx context.Context, text *buffer.Buffer, from buffer.Offset, typed string, backward bool, count int) (Found, error) {
	delimiter := '/'
	if backward {
		delimiter = '?'
	}
	source, rest, _ := Cut(typed, delimiter)
	offset, err := parseOffset(rest)
	if err != nil {
		return Found{}, err
	}
	m.Backward = backward
	if typed != "" {
		m.Offset = offset
	}
	if source != "" {
		m.Pattern = source
	}
	return m.Next(ctx, text, from, false, count)
}

func parseOffset(typed string) (Offset, error) {
	if typed == "" {
		return Offset{}, nil
	}
	offset, number := Offset{Lines: true}, typed
	if strings.ContainsAny(typed[:1], "esb") {
		offset, number = Offset{FromEnd: typed[0] == 'e'}, typed[1:]
	}
	switch number {
	case "":
		return offset, nil
	case "+", "-":
		number += "1"
	}
	by, err := strconv.ParseInt(number, 10, 32)
	if err != nil {
		return offset, fmt.Errorf("%q after the pattern is not an offset such as e, s+1 or -2; a backslash before the delimiter searches for it", typed)
	}
	offset.By = int(by)
	return offset, nil
}

// Next is n, or with reverse N.
func (m *Memory) Next(ctx context.Context, text *buffer.Buffer, from buffer.Offset, reverse bool, count int) (Found, error) {
	p, err := m.Compile(m.Pattern, false)
	if err != nil {
		return Found{}, err
	}
	s := traversal{Matcher: p.Matcher(ctx, text), backward: m.Backward != reverse, fromEnd: m.Offset.FromEnd}
	if !m.Offset.Lines { // The search starts from the match that led here, so that it does not find that again.
		from = s.step(from, -m.Offset.By)
	}
	at, ok := s.repeat(from, max(count, 1))
	switch {
	case ctx.Err() != nil:
		return Found{}, ctx.Err()
	case !ok:
		return Found{}, p.NotFound()
	case m.Offset.Lines:
		line := min(max(text.LineOf(at)+m.Offset.By, 0), locate.LastLine(text))
		return Found{At: text.LineStart(line), Linewise: true, Wrapped: s.wrapped}, nil
	}
	at = min(max(s.step(at, m.Offset.By), 0), s.end)
	return Found{At: at, Inclusive: m.Offset.FromEnd, Wrapped: s.wrapped}, nil
}

// traversal is one command's way through a text.
type traversal struct {
	*Matcher
	backward, fromEnd bool
	wrapped           bool
}

// step moves by characters, of which the break of a line with text is not one. It stops just
// outside the text.
func (s *traversal) step(at buffer.Offset, by int) buffer.Offset {
	for ; by > 0 && at <= s.end; by-- {
		at = s.after(at)
		if s.at(at) == '\n' && s.at(at-1) != '\n' {
			at++
		}
	}
	for ; by < 0 && at >= 0; by++ {
		at = s.before(at)
		if at > 0 && s.at(at) == '\n' && s.at(at-1) != '\n' {
			at = s.before(at)
		}
	}
	return at
}

// repeat searches count times. It leaves out whole rounds of the text.
func (s *traversal) repeat(at buffer.Offset, count int) (buffer.Offset, bool) {
	var seen buffer.Offset // This is a match on the way. It is renewed at each power of two, as in Brent's method.
	seenAt := 0
	for done := 1; done <= count; done++ {
		next, ok := s.once(at)
		if !ok {
			return 0, false
		}
		at = next
		if seenAt > 0 && at == seen {
			count = done + (count-done)%(done-seenAt)
		}
		if done&(done-1) == 0 {
			seen, seenAt = at, done
		}
	}
	return at, true
}

// once finds the next match, going round the text if need be.
func (s *traversal) once(from buffer.Offset) (buffer.Offset, bool) {
	line, start, end := s.text.LineOf(min(from, s.end)), 0, locate.LastLine(s.text)
	if s.backward {
		start, end = end, start
	}
	for candidate := range s.Lines(line, end) {
		if at, ok := s.pick(candidate, from, candidate == line); ok {
			return at, true
		}
	}
	s.wrapped = true
	for candidate := range s.Lines(start, line) {
		if at, ok := s.pick(candidate, from, false); ok {
			return at, true
		}
	}
	return 0, false
}

// pick returns a line's first match, or going backward its last. With beyond, only those past from count.
func (s *traversal) pick(line int, from buffer.Offset, beyond bool) (at buffer.Offset, ok bool) {
	for match := range s.inLine(line) {
		place := min(match.From, s.end)
		if s.fromEnd && match.To > match.From {
			place = s.before(match.To)
		}
		switch {
		case s.backward && beyond && place >= from:
			return at, ok
		case s.backward:
			at, ok = place, true
		case !beyond || s.isAhead(place, from):
			return place, true
		}
	}
	return at, ok
}

// isAhead reports whether a match would move the caret on. One at a line's end leaves it on the last character.
func (s *traversal) isAhead(place, caret buffer.Offset) bool {
	if s.at(place) == '\n' && s.at(place-1) != '\n' {
		place = s.before(place)
	}
	return place > caret
}
