package editor

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/motion"
	"tted/ttf"
)

// group says which edits in a row are undone together.
type group uint8

const (
	alone  group = iota
	inWord       // typing a word
	inGap        // and the spaces after it
	erasing
	deleting
	completing
)

// apply makes an edit, and leaves the selection on its text.
func (m *model) apply(op ttf.Op, join bool) bool {
	m.undoing.stop()
	if err := m.session.Do(op, m.sel, join); err != nil {
		m.complain("%v", err)
		return false
	}
	if m.changed(op); !op.Empty() {
		m.lastOwn = m.version
	}
	return true
}

// edit is apply for an edit at the caret, which goes to the edit's end.
func (m *model) edit(op ttf.Op, g group) bool {
	join := g != alone && (m.group == g || m.group == inWord && g == inGap)
	if op.Empty() || !m.apply(op, join) {
		return false
	}
	end := op.Follow(op.Run(op.NumRuns() - 1).End())
	m.place(buffer.Selection{Anchor: end, Caret: end})
	m.group, m.marking = g, false
	return true
}

func (m *model) change(from, to buffer.Offset, text string, g group) bool {
	return m.edit(m.text.Plan(m.session.Site(), buffer.Change{From: from, To: to, Text: text}), g)
}

// insert puts text at the caret, in place of the selection.
func (m *model) insert(text string, g group) bool {
	if from, to := m.selected(); from < to {
		return m.change(from, to, text, g)
	}
	// At the model position, which keeps my letters apart from those of someone
	// who types at the same spot.
	return m.edit(ttf.Insert(m.session.Site(), m.sel.Caret, text), g)
}

func (m *model) typeText(text string) {
	g := inWord
	if r, _ := utf8.DecodeRuneInString(text); unicode.IsSpace(r) {
		g = inGap
	}
	from, to := m.selected()
	switch {
	case from < to:
		m.insert(text, g)
	case m.overwrite && from < motion.End(m.text, from) && !isMark(text):
		m.typeOver(from, text, g)
	case !m.closeBlock(from, text, g):
		m.insert(text, g)
	}
}

func isMark(text string) bool { return strings.TrimFunc(text, unicode.IsMark) == "" }

// typeOver replaces a grapheme: by update as far as the two are equally long.
func (m *model) typeOver(at buffer.Offset, text string, g group) {
	end := motion.Right(m.text, at)
	shared := min(int(end-at), ttf.Count(text))
	cut, site := ttf.Skip(text, shared), m.session.Site()
	rest := m.text.Plan(site, buffer.Change{From: at + buffer.Offset(shared), To: end, Text: text[cut:]})
	m.edit(ttf.Compose(m.text.PlanUpdate(site, at, text[:cut]), rest), g)
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

// closeBlock lines up a closing bracket, typed first on its line, with the line
// that opened it.
func (m *model) closeBlock(at buffer.Offset, text string, g group) bool {
	line := m.text.LineOf(at)
	start := m.text.LineStart(line)
	if len(text) != 1 || !strings.ContainsAny(text, ")]}") || at == start || at != m.text.LineEnd(line) ||
		at != motion.IndentEnd(m.text, line) || m.language().Openers() == "" {
		return false
	}
	trial := m.text.Snapshot()
	trial.Insert(m.session.Site(), at, text)
	_, opener, ok := motion.Bracket(trial, at, bracketShown, func(p buffer.Offset) bool { return p != at && m.quoted(p) })
	if !ok {
		return false
	}
	indent := m.indentOf(m.text.LineOf(opener))
	if !strings.HasPrefix(m.text.Slice(start, at), indent) {
		return false
	}
	m.change(start+buffer.Offset(len(indent)), at, text, g)
	return true
}

func (m *model) indentOf(line int) string {
	return m.text.Slice(m.text.LineStart(line), motion.IndentEnd(m.text, line))
}

func (m *model) newline() {
	from, to := m.selected()
	line := m.text.LineOf(from)
	start, indent := m.text.LineStart(line), m.indentOf(line)
	indent = indent[:min(len(indent), int(from-start))]
	before, after := m.text.Slice(max(from-1, start), from), m.text.Slice(to, to+1)
	switch {
	case before != "" && strings.Contains(m.language().Openers(), before) && !m.quoted(from-1):
		var closing string
		if after != "" && after == closers[before] {
			closing = "\n" + indent
		}
		if m.insert("\n"+indent+m.indentUnit()+closing, alone) && closing != "" {
			m.moveTo(m.at() - buffer.Offset(len(closing)))
		}
	case from == to && indent != "" && int(from-start) == len(indent) && from == m.text.LineEnd(line):
		m.change(start, from, "\n"+indent, alone) // leaves no blanks behind
	default:
		m.insert("\n"+indent, alone)
	}
}

// erase deletes the selection, or else as far as a motion goes.
func (m *model) erase(reach func(*buffer.Buffer, buffer.Offset) buffer.Offset, g group) {
	from, to := m.selected()
	if from == to {
		far := reach(m.text, from)
		from, to = min(from, far), max(to, far)
	} else {
		g = alone
	}
	m.change(from, to, "", g)
}

func (m *model) backspace() {
	m.erase(func(text *buffer.Buffer, at buffer.Offset) buffer.Offset {
		// In an indent of spaces, a level goes at once.
		line := text.LineOf(at)
		if depth := int(at - text.LineStart(line)); depth > 1 && at <= motion.IndentEnd(text, line) && !strings.Contains(m.indentOf(line), "\t") {
			return at - buffer.Offset((depth-1)%len(m.indentUnit())+1)
		}
		return motion.Left(text, at)
	}, erasing)
}

func (m *model) delete()          { m.erase(motion.Right, deleting) }
func (m *model) deleteWordLeft()  { m.erase(motion.WordLeft, alone) }
func (m *model) deleteWordRight() { m.erase(motion.WordRight, alone) }
