package editor

import (
	"tted/buffer"
	"tted/editor/internal/search"
)

// askedMatch is the match that a replace is asking about, as it was shown.
type askedMatch struct {
	at   buffer.Selection
	text string
}

// replacing is one round of the file, from where the search began.
type replacing struct {
	with    func(*buffer.Buffer, search.Match) string
	made    int
	wrapped bool
	within  bool // the lines that were selected, which are the search's origin
}

func (m *model) openReplace() {
	f := &m.find
	from, to := m.selected()
	label, within := "Replace", m.text.LineOf(from) < m.text.LineOf(to)
	if within {
		label = "In the selection, replace"
	}
	m.askPattern(label, func() {
		p := &prompt{label: "Replace " + f.text + " with", accept: func(text string) {
			from, _ := rangeOf(m.text, f.origin)
			m.offerFrom(&replacing{with: f.pattern.Replacer(text), within: within}, from)
		}}
		if f.regex {
			p.hint = `$1 is a group, \n a new line`
		}
		m.ask(p)
	})
}

// offerFrom asks about the next match. The question has the keys at once, so
// that an answer typed during a long search does not land in the text.
func (m *model) offerFrom(r *replacing, from buffer.Offset) {
	f := &m.find
	f.asked = nil
	end := func() {
		m.overlay, f.asked = nil, nil
		f.hide()
		f.locating.stop()
		m.say("replaced %s", count(r.made, "match", "matches"))
	}
	var q *question
	whenShown := func(answer func()) func() {
		return func() {
			if m.overlay = q; f.asked != nil {
				answer()
			}
		}
	}
	q = &question{text: "Replace this?", cancel: end, choices: []choice{
		{'y', "yes", whenShown(func() { m.replaceAsked(r) })},
		{'n', "no", whenShown(func() { m.offerFrom(r, m.pastAsked()) })},
		{'a', "all", func() { m.replaceAll(r) }},
	}}
	m.overlay = q
	m.locate(from, true, func(match buffer.Selection, ok bool) {
		start, stop := rangeOf(m.text, match)
		origin, _ := rangeOf(m.text, f.origin)
		if m.overlay != overlay(q) {
			return
		}
		if !ok || r.within && (start < from || !inside(m.text, f.origin, start, stop)) || r.wrapped && start < from || (r.wrapped || start < from) && start >= origin {
			end()
			return
		}
		r.wrapped = r.wrapped || start < from
		m.show(match)
		f.asked = &askedMatch{match, m.text.Slice(start, stop)}
	})
}

// inside leaves out the start of a line of which nothing is selected.
func inside(text *buffer.Buffer, sel buffer.Selection, start, stop buffer.Offset) bool {
	from, to := rangeOf(text, sel)
	return from <= start && stop <= to && (start < to || to > text.LineStart(text.LineOf(to)))
}

func (m *model) pastAsked() buffer.Offset {
	from, to := rangeOf(m.text, m.find.asked.at)
	return max(to, from+1)
}

func (m *model) replaceAsked(r *replacing) {
	asked := m.find.asked
	from, to := rangeOf(m.text, asked.at)
	for _, match := range m.matchesNear(from, to) {
		if match.From != from || match.To != to || m.text.Slice(from, to) != asked.text {
			continue
		}
		op := m.text.Plan(m.session.Site(), buffer.Change{From: from, To: to, Text: r.with(m.text, match)})
		next := m.text.Len() - m.pastAsked() // counted from the end, which the edit does not move
		if m.overlay = nil; m.apply(op, false) {
			r.made++
			m.offerFrom(r, m.text.Len()-next)
		}
		return
	}
	m.offerFrom(r, from)
	m.complain("someone changed that text, so it was left")
}

// replaceAll replaces the matches that the round has not come to yet.
func (m *model) replaceAll(r *replacing) {
	f := m.find // a copy, for the other goroutine
	origin, _ := rangeOf(m.text, f.origin)
	next := origin
	if f.asked != nil {
		next, _ = rangeOf(m.text, f.asked.at)
	} else if r.made > 0 || r.wrapped {
		_, next = m.selected()
	}
	wrapped, with, within := r.wrapped, r.with, r.within
	m.find.locating.stop()
	m.find.hide()
	m.find.asked = nil
	m.moveTo(next)
	m.editMany(m.text.Len(), func(made int) { m.say("replaced %s", count(r.made+made, "match", "matches")) },
		func(job reading, add func(buffer.Change) bool) {
			for match := range f.scan(job).All(job.ctx) {
				ahead, early := match.From >= next, match.From < origin
				due := ahead && early || !wrapped && (ahead || early)
				if within {
					due = ahead && inside(job.text, f.origin, match.From, match.To)
				}
				if due && !add(buffer.Change{From: match.From, To: match.To, Text: with(job.text, match)}) {
					return
				}
			}
		})
}
