package pattern

import (
	"context"
	"regexp/syntax"

	"tted/buffer"
)

// Matcher runs one pattern over one text, which must not change meanwhile. It follows all the
// ways through the program at once, as in Pike's machine (swtch.com/~rsc/regexp/regexp2.html).
type Matcher struct {
	reader
	ctx     context.Context
	pattern *Pattern

	now, next []thread // These are in the order of their priority.
	visited   []int    // This has, for each instruction, the last round that reached it.
	round     int
	work      int
}

// thread is one way through the program.
type thread struct {
	pc       uint32
	start    buffer.Offset
	captures *captures // Threads share this, so it is copied to be changed. It may be nil.
}

type captures struct {
	groups           [9]Span
	Span             // This is where \zs and \ze were.
	hasStart, hasEnd bool
}

// Matcher returns a Matcher that finds nothing more once ctx ends.
func (p *Pattern) Matcher(ctx context.Context, text *buffer.Buffer) *Matcher {
	return &Matcher{reader: newReader(text), ctx: ctx, pattern: p, visited: make([]int, p.Steps())}
}

// After returns the position after a character and its combining marks.
func (m *Matcher) After(at buffer.Offset) buffer.Offset { return m.after(at) }

// First returns the first match that is tried from a position on, within that position's line.
func (m *Matcher) First(from buffer.Offset) (Match, bool) { return m.first(from, m.end+1) }

// first is First, reading no further than limit.
func (m *Matcher) first(from, limit buffer.Offset) (match Match, found bool) {
	program, starting := m.pattern.program, true
	m.now = m.now[:0]
	m.round++
	for at := from; at <= limit && (starting || len(m.now) > 0); at++ {
		char, combines := m.at(at), m.combines(at)
		if starting && !combines {
			m.now = m.follow(m.now, thread{pc: uint32(program.Start), start: at}, at)
		}
		starting = starting && char != '\n' && char != outside
		m.next = m.next[:0]
		m.round++
		for _, t := range m.now {
			inst := &program.Inst[t.pc]
			if inst.Op == syntax.InstMatch && !combines {
				match, found, starting = t.match(at), true, false
				break // The later threads have less priority.
			}
			if takes(inst, char) {
				t.pc = inst.Out
				m.next = m.follow(m.next, t, at+1)
			}
		}
		if m.interrupted(1 + len(m.now)) {
			return Match{}, false
		}
		m.now, m.next = m.next, m.now
	}
	return match, found
}

// interrupted counts work, and now and then asks whether the context has ended.
func (m *Matcher) interrupted(work int) bool {
	m.work += work
	if m.work < 1<<14 {
		return false
	}
	if m.ctx.Err() != nil {
		return true
	}
	m.work = 0
	return false
}

func takes(inst *syntax.Inst, char rune) bool {
	switch inst.Op {
	case syntax.InstRune1:
		return char == inst.Rune[0]
	case syntax.InstMatch:
		return false
	}
	return char != outside && inst.MatchRune(char)
}

// follow takes a thread as far as it goes without reading, and adds the results to a list.
func (m *Matcher) follow(list []thread, t thread, at buffer.Offset) []thread {
	for m.visited[t.pc] != m.round {
		m.visited[t.pc] = m.round
		inst := &m.pattern.program.Inst[t.pc]
		switch inst.Op {
		case syntax.InstFail:
			return list
		case syntax.InstNop:
		case syntax.InstAlt, syntax.InstAltMatch:
			list = m.follow(list, thread{inst.Out, t.start, t.captures}, at)
			t.pc = inst.Arg
			continue
		case syntax.InstEmptyWidth:
			if !inst.MatchEmptyWidth(m.at(at-1), m.at(at)) {
				return list
			}
		case syntax.InstCapture:
			role := m.pattern.roles[inst.Arg/2]
			if !m.holds(role, at) {
				return list
			}
			t.record(role, inst.Arg%2 == 0, at)
		default:
			return append(list, t)
		}
		t.pc = inst.Out
	}
	return list
}

// holds reports whether a position meets the condition of a role, if that has one.
func (m *Matcher) holds(r role, at buffer.Offset) bool {
	switch r {
	case wordStart:
		return m.inWord(at) && m.class(m.before(at)) != m.class(at)
	case wordEnd:
		return m.inWord(m.before(at)) && m.class(m.before(at)) != m.class(at)
	case fileEnd:
		return at == m.end
	}
	return true
}

func (t *thread) record(r role, opens bool, at buffer.Offset) {
	if r >= wordStart || r >= matchStart && !opens {
		return
	}
	c := new(captures)
	if t.captures != nil {
		*c = *t.captures
	}
	switch {
	case r == matchStart:
		c.From, c.hasStart = at, true
	case r == matchEnd:
		c.To, c.hasEnd = at, true
	case opens:
		c.groups[r-1] = Span{at, at}
	default:
		c.groups[r-1].To = at
	}
	t.captures = c
}

func (t *thread) match(end buffer.Offset) Match {
	match := Match{Span: Span{t.start, end}}
	if c := t.captures; c != nil {
		match.Groups = c.groups
		if c.hasStart {
			match.From = c.From
		}
		if c.hasEnd {
			match.To = max(c.To, match.From)
		}
	}
	return match
}

// In returns the matches in a short range, for showing them. It reads nothing past the range.
func (m *Matcher) In(from, to buffer.Offset) (spans []Span) {
	for from <= min(to, m.end) {
		match, found := m.first(from, to)
		if !found {
			from = m.text.LineEnd(m.text.LineOf(from)) + 1
			continue
		}
		spans = append(spans, match.Span)
		from = max(match.To, from+1)
	}
	return spans
}
