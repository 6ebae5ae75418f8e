package editor

import (
	"slices"
	"time"

	"tted/keymap"
	"tted/ttf"
)

const callTime = 30 * time.Second

// pairing is whom the user is paying attention to. Site 0 is nobody.
type pairing struct {
	following ttf.Site
	visited   ttf.Site
	caller    ttf.Site
	calls     int
}

// others lists the other people who are present.
func (m *model) others() []Person {
	return slices.DeleteFunc(slices.Clone(m.status.People), func(p Person) bool {
		return p.Role == Gone || p.Site == m.session.Site() || m.status.Offline != ""
	})
}

// person returns someone who is present, or nil.
func (m *model) person(site ttf.Site) *Person {
	for i, p := range m.status.People {
		if p.Site == site && p.Role != Gone {
			return &m.status.People[i]
		}
	}
	return nil
}

// nextPerson returns whoever comes after a site, or 0.
func (m *model) nextPerson(after ttf.Site) ttf.Site {
	for _, p := range m.others() {
		if p.Site > after {
			return p.Site
		}
	}
	return 0
}

func (m *model) alone() bool {
	if len(m.others()) > 0 {
		return false
	}
	m.say("nobody else is here; %s shows how to invite someone", m.hint(keymap.People))
	return true
}

func (m *model) jumpTo(site ttf.Site) {
	if p := m.person(site); p != nil {
		m.moveTo(m.text.ToView(p.Selection.Caret))
		m.centerIfFar(m.at())
		m.pair.visited = site
		m.say("with %s", p.Name)
	}
}

func (m *model) jumpToNext() {
	if next := m.nextPerson(m.pair.visited); next != 0 {
		m.jumpTo(next)
	} else if !m.alone() {
		m.jumpTo(m.nextPerson(0))
	}
}

func (m *model) follow(site ttf.Site) {
	if p := m.person(site); p != nil {
		m.pair.following, m.view.detached = site, true
		m.centerIfFar(m.text.ToView(p.Selection.Caret))
	}
}

// followNext goes through the people, and then back to the user's own caret.
func (m *model) followNext() {
	if next := m.nextPerson(m.pair.following); next != 0 {
		m.follow(next)
	} else if !m.alone() {
		m.stopFollowing()
	}
}

func (m *model) stopFollowing() {
	m.place(m.sel)
	m.centerIfFar(m.at())
}

func (m *model) call() {
	if !m.alone() {
		m.session.Order(Order{Verb: Call})
		m.say("called everyone here")
	}
}

func (m *model) onCall(caller ttf.Site) {
	m.pair.caller = caller
	m.pair.calls++
	m.news.onKey() // the answer to an old key would hide it
	calls := m.pair.calls
	m.after(callTime, func() {
		if m.pair.calls == calls {
			m.pair.caller = 0
		}
	})
}

func (m *model) acceptCall() {
	if m.person(m.pair.caller) == nil {
		m.say("nobody is calling")
	}
	m.jumpTo(m.pair.caller)
	m.pair.caller = 0
}

func (m *model) hold() {
	if s := &m.status; s.Holding && s.Unsent > 0 && (s.Role < Writer || s.Ended) {
		m.complain("you cannot edit this file now, so your edits stay on hold")
		return
	}
	if m.session.Hold(!m.status.Holding); m.status.Holding {
		m.say("published %s", count(m.status.Unsent, "edit", "edits"))
	}
}
