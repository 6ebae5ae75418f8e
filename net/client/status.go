package client

import (
	"slices"
	"time"

	"tted/buffer"
	"tted/internal/safe"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

// Role is what a person may do.
type Role uint8

// The roles, in rising order.
const (
	Gone   = Role(wire.NoRole) // someone who wrote here and has left
	Viewer = Role(wire.Viewer)
	Editor = Role(wire.Editor)
	Owner  = Role(wire.Owner)
)

// Person is someone in the file.
type Person struct {
	Site      ttf.Site
	Name      string
	Role      Role
	Color     int // a small number that stays theirs
	RTT       time.Duration
	Selection buffer.Selection // in Text
	Away      Role             // if Gone only because their link is down, the role they may come back with
}

// Knock is a stranger who waits for the Owner's Answer.
type Knock struct {
	ID                      uint32
	Name, From, Fingerprint string
}

// Indent is what .editorconfig says about the file. Zero fields have no say.
type Indent struct {
	Style          string // "tab" or "space"
	Size, TabWidth int
}

// Status is everything about a session but its text. Its strings are safe to print.
type Status struct {
	File     string // the name, without its folder
	Format   string // what is unusual about its encoding and line ends
	ReadOnly bool
	Indent   Indent
	Modified bool
	Saving   int     // percent done, during a long save
	Warning  string  // about the file or the host's journal
	Clashes  []Clash // the first of those that are open
	Guessed  bool    // the encoding is

	Role    Role
	People  []Person // in order of Site, this one included
	Offline string   // why there is no link, if there is none
	Ended   bool     // and there will not be one again
	Holding bool
	Unsent  int // edits that the host has not confirmed

	// For the Owner.
	Knocks               []Knock
	EditToken, ViewToken string
}

// Status returns the session's state as of the last Poll.
func (s *Session) Status() Status {
	w, unconfirmed := &s.state, s.site.Unconfirmed()
	status := Status{
		File: w.Name, Format: safe.Line(w.Format.String(), 40), Indent: Indent(w.Indent), ReadOnly: w.ReadOnly,
		Modified: len(unconfirmed) > 0 || s.site.Seq() >= w.Unsaved, Saving: w.Saving, Warning: w.Warning,
		Role: s.role(), Ended: s.ended, Holding: s.holding, EditToken: w.EditToken, ViewToken: w.ViewToken,
		Clashes: s.clashes.listed(unconfirmed), Guessed: w.Guessed,
	}
	if s.link == nil {
		status.Offline = safe.Line(s.trouble.Error(), wire.MaxText)
	}
	if len(unconfirmed) > 0 {
		status.Unsent = max(s.unsent[0]+s.unsent[1], 1)
	}
	for _, p := range w.People {
		sel := s.carets.told[p.Site].Selection()
		for _, op := range unconfirmed {
			sel = sel.Shift(op)
		}
		status.People = append(status.People, Person{p.Site, p.Name, min(Role(p.Role), Owner), int(p.Color), p.RTT, sel, min(Role(p.Away), Editor)})
	}
	for _, k := range w.Knocks {
		status.Knocks = append(status.Knocks, Knock(k))
	}
	return status
}

func (s *Session) role() Role {
	for _, p := range s.state.People {
		if p.Site == s.Site() {
			return min(Role(p.Role), s.topRole())
		}
	}
	return Viewer
}

// topRole keeps a host from having a guest act as the Owner, whose saves name paths.
func (s *Session) topRole() Role {
	if s.local {
		return Owner
	}
	return Editor
}

// onState takes a state, unless a later one has come by the other stream.
func (s *Session) onState(w wire.State) {
	if w.Rev >= s.state.Rev {
		w.Unsaved = s.fence.correct(w.Unsaved)
		s.setState(w)
	}
}

// setState takes the host's state, trusting none of it to be fit to show or use.
func (s *Session) setState(w wire.State) {
	w.Name, w.Warning = safe.Line(w.Name, 255), safe.Line(w.Warning, wire.MaxText)
	w.Indent.Size, w.Indent.TabWidth = min(max(w.Indent.Size, 0), 16), min(max(w.Indent.TabWidth, 0), 16)
	w.Saving = min(max(w.Saving, 0), 100)
	w.People = slices.Clone(w.People) // a host in this process shares it
	here := map[ttf.Site]bool{}
	for i, p := range w.People {
		w.People[i].Name, here[p.Site] = safe.Line(p.Name, wire.MaxName), p.Role != wire.NoRole
	}
	if !s.local { // the Owner is always in the host's process
		w.Knocks, w.EditToken, w.ViewToken = nil, "", ""
	}
	for _, p := range s.state.People {
		if p.Role != wire.NoRole && !here[p.Site] {
			delete(s.carets.told, p.Site)
		}
	}
	s.state = w
	s.setClashes(w.Clashes)
	if s.local && w.Doc != s.doc {
		s.moveSpool(w.Doc)
	}
}

// carets is where everyone is.
type carets struct {
	told map[ttf.Site]wire.Caret // in the confirmed text, as the host has them
	own  *buffer.Selection       // in Text; nil for a site that never points
}

func (c *carets) put(caret wire.Caret) {
	if _, ok := c.told[caret.Site]; ok || len(c.told) < 4*wire.MaxPeople {
		c.told[caret.Site] = caret
	}
}

// set takes carets that may be from before the recent entries.
func (c *carets) set(carets []wire.Caret, recent []soct4.Entry) {
	for _, caret := range carets {
		i := len(recent)
		for i > 0 && recent[i-1].Seq > caret.Seq {
			i--
		}
		c.put(caret.Within(1 << 48).After(recent[i:]...))
	}
}

func (c *carets) after(e soct4.Entry) {
	if _, ok := c.told[e.Op.Site()]; !ok {
		c.put(wire.Caret{Site: e.Op.Site()})
	}
	for site, caret := range c.told {
		c.told[site] = caret.After(e)
	}
}
