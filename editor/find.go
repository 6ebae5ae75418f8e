package editor

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"tted/buffer"
	"tted/editor/internal/motion"
	"tted/editor/internal/search"
	"tted/keymap"
	"tted/ttf"
)

// finder is the search in force.
type finder struct {
	text    string
	regex   bool
	pattern *search.Pattern // nil if text is empty or bad
	problem string
	shown   bool             // matches are marked and counted
	origin  buffer.Selection // where the search began

	locating job
	counting job
	counted  countKey
	tally    string

	asked   *askedMatch
	history []string // of searches, oldest first
}

// countKey is what a count depends on.
type countKey struct {
	pattern *search.Pattern
	version int
	sel     buffer.Selection
}

func (f *finder) shift(op ttf.Op) {
	f.origin = f.origin.Shift(op)
	if f.locating.note(op); f.asked != nil {
		f.asked.at = f.asked.at.Shift(op)
	}
}

func (f *finder) set(text string) {
	f.counting.stop()
	f.locating.stop()
	f.text, f.pattern, f.problem, f.tally, f.shown = text, nil, "", "", true
	if pattern, err := search.Compile(text, f.regex); err != nil {
		f.problem = err.Error()
	} else if text != "" {
		f.pattern = pattern
	}
}

func (f *finder) remember() {
	const kept = 100
	if f.text != "" {
		f.history = slices.DeleteFunc(f.history, func(old string) bool { return old == f.text })
		f.history = append(f.history[max(len(f.history)+1-kept, 0):], f.text)
	}
}

func (f *finder) hide() {
	f.counting.stop()
	f.shown, f.tally, f.counted = false, "", countKey{}
}

func (f *finder) scan(r reading) search.Scan {
	return search.Scan{Pattern: f.pattern, Doc: r.text, Progress: r.reached}
}

// locate finds the next match from a position, or the one before it, and passes
// it to found as a selection.
func (m *model) locate(from buffer.Offset, forward bool, found func(sel buffer.Selection, ok bool)) {
	f := m.find // a copy, for the other goroutine
	m.startLong(&m.find.locating, m.text.Len(), func(r reading) finish {
		step := f.scan(r).Previous
		if forward {
			step = f.scan(r).Next
		}
		match, ok := step(r.ctx, from)
		sel := selectionOf(r.text, match.From, match.To)
		return func(since []ttf.Op) { found(shiftAll(sel, since), ok) }
	})
}

func (m *model) openFind() { m.askPattern("Find", nil) }

// askPattern searches as the user types, and then goes on to next, if any.
func (m *model) askPattern(label string, next func()) {
	f := &m.find
	last := f.text
	f.origin = m.sel
	p := &prompt{label: label, placeholder: last}
	p.changed = func(text string) {
		if f.set(text); f.pattern == nil {
			m.place(f.origin)
			return
		}
		from, _ := rangeOf(m.text, f.origin)
		m.locate(from, true, func(match buffer.Selection, ok bool) {
			if !ok {
				match = f.origin
			}
			m.show(match)
		})
	}
	again := func() bool { // an empty prompt stands for the last search
		if f.text == "" || p.input.Value() == "" {
			p.setValue(last)
			p.changed(last)
			return true
		}
		return false
	}
	p.accept = func(string) {
		if again(); f.problem != "" {
			m.overlay = p
		} else if f.remember(); next != nil && f.pattern != nil {
			next()
		}
	}
	recalled := len(f.history)
	p.cancel = func() {
		if f.text == "" {
			f.set(last)
		}
		f.hide()
		m.show(f.origin)
	}
	p.action = func(action keymap.Action) bool {
		switch action {
		case keymap.Regex:
			f.regex = !f.regex
			p.changed(p.input.Value())
		case keymap.FindNext, keymap.Find, keymap.Down:
			if !again() {
				m.findNext()
			}
		case keymap.FindPrevious, keymap.Up:
			again()
			m.findPrevious()
		case keymap.PageUp, keymap.PageDown:
			if at := recalled + map[keymap.Action]int{keymap.PageUp: -1, keymap.PageDown: 1}[action]; at >= 0 && at < len(f.history) {
				recalled = at
				p.suggest(f.history[at])
				p.changed(f.history[at])
			}
		default:
			return false
		}
		return true
	}
	p.note = m.findNote
	m.ask(p)
	if from, to := m.selected(); from < to && to-from < maxInput && to <= motion.End(m.text, from) && !f.regex {
		p.suggest(m.text.Slice(from, to))
		f.set(p.input.Value())
	}
}

func (m *model) findNote() string {
	f := &m.find
	mode := map[bool]string{false: "regex off", true: "regex ON"}[f.regex]
	steps := "↑↓ step  PgUp earlier"
	if m.view.size.Width < 72 {
		steps = "↑↓ step"
	}
	return fmt.Sprintf("%s  %s %s", cmp.Or(f.problem, steps), m.hint(keymap.Regex), mode)
}

func (m *model) findNext()     { m.findStep(true) }
func (m *model) findPrevious() { m.findStep(false) }

func (m *model) findStep(forward bool) {
	f := &m.find
	if f.pattern == nil {
		if m.overlay == nil {
			m.openFind()
		}
		return
	}
	f.shown = true
	from, to := m.selected()
	if forward && from < to {
		from = to
	} else if forward && (m.keyboard.last == keymap.FindNext || m.overlay != nil) {
		from++ // past a match of no length
	}
	m.locate(from, forward, func(match buffer.Selection, ok bool) {
		if !ok {
			m.say("no match for %s", f.text)
			return
		}
		if start, _ := rangeOf(m.text, match); (start < from) == forward {
			m.say("went round the end of the file")
		}
		m.show(match)
	})
}

func (m *model) switchRegex() {
	m.find.regex = !m.find.regex
	m.find.set(m.find.text)
	m.say("regular expressions are %s", map[bool]string{false: "off", true: "on"}[m.find.regex])
}

// recount keeps the tally of matches up with the text and the caret.
func (m *model) recount() {
	f := &m.find
	key := countKey{f.pattern, m.version, m.sel}
	if !f.shown || f.pattern == nil || f.counted == key || f.counting.running() || f.locating.running() {
		return
	}
	// A long text is counted again only once things have been still for a while.
	delay := time.Duration(m.text.Size()) * time.Second / (100 << 20)
	if f.counted = key; f.tally == "" {
		delay, f.tally = 0, "counting…"
	}
	pattern := *f
	from, to := m.selected()
	m.start(&f.counting, delay, func(r reading) finish {
		var total, index int
		for match := range pattern.scan(r).All(r.ctx) {
			if total++; match.From == from && match.To == to {
				index = total
			}
		}
		return func([]ttf.Op) {
			if f.tally = count(total, "match", "matches"); index > 0 {
				f.tally = fmt.Sprintf("%d of %d", index, total)
			}
		}
	})
}

func count(n int, one, many string) string {
	switch n {
	case 0:
		return "no " + many
	case 1:
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

// matchesNear returns the matches in and around a short stretch of text.
func (m *model) matchesNear(from, to buffer.Offset) []search.Match {
	const margin = 1 << 10
	start, end := m.text.LineStart(m.text.LineOf(from)), m.text.LineStart(m.text.LineOf(to)+1)
	return m.find.pattern.In(m.text, max(start, from-margin), min(end, to+margin))
}
