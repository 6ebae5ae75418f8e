package client

import (
	"cmp"
	"slices"

	"tted/internal/text/safe"
	"tted/net/internal/wire"
)

// Indent is what .editorconfig says about the file. Zero fields have no say.
type Indent struct {
	Style          string // "tab" or "space"
	Size, TabWidth int
}

// Status is everything about a session but its text. Its strings are safe to
// print, but for paths.
type Status struct {
	File     string // the name, without its folder
	Path     string // in a folder; it follows a rename
	Format   string // what is unusual about its encoding and line ends
	ReadOnly bool
	Indent   Indent
	Modified bool
	Saving   int     // percent done, during a long save
	Warning  string  // about the file or the host's journal
	Clashes  []Clash // the first of those that are open
	Guessed  bool    // the encoding is
	Unnamed  bool    // it has no file yet, so a save needs a Path

	Role    Role
	People  []Person // in order of Site, this one included
	Offline string   // why there is no link, if there is none
	Ended   bool     // and there will not be one again
	Holding bool
	Unsent  int // edits that the host has not confirmed
	// Unstored means that the host has confirmed edits of this site's, and has not yet
	// said that it has them on its disk.
	Unstored bool

	// For the Owner.
	Knocks               []Knock
	EditToken, ViewToken string
}

// Status returns the session's state as of the last Poll.
func (s *Session) Status() Status {
	status := s.doc.status()
	s.link.describe(&status, s.doc.line)
	return status
}

// Missing reports whether the host had no such file when it let this session in, and
// nobody has typed in it since.
func (s *Session) Missing() bool { return s.doc.missing && s.doc.text.ModelLen() == 0 }

// describe fills in the fields that are about a line on the link, and the Owner's.
func (l *link) describe(status *Status, on *line) {
	status.Knocks, status.EditToken, status.ViewToken = slices.Clone(l.people.knocks), l.people.editToken, l.people.viewToken
	if !l.online() && !on.ended {
		on = &l.line
	}
	if status.Ended = on.ended; !on.online() {
		status.Offline = safe.Line(on.trouble.Error(), wire.MaxText)
	}
}

// status returns the fields that are about the file, and where people are in it.
func (d *document) status() Status {
	w, unconfirmed := &d.state, d.site.Unconfirmed()
	status := Status{
		File: w.Name, Format: safe.Line(w.Format.String(), 40), Indent: Indent(w.Indent), ReadOnly: w.ReadOnly,
		Modified: len(unconfirmed) > 0 || d.site.Seq() >= w.Unsaved, Saving: w.Saving, Warning: w.Warning,
		Holding: d.holding, Clashes: d.clashes.listed(unconfirmed), Guessed: w.Guessed, Unnamed: w.Unnamed,
		Unstored: d.unstored(), Path: w.Path, Role: d.role(), People: slices.Clone(d.link.people.all),
	}
	if len(unconfirmed) > 0 {
		status.Unsent = max(d.unsent[0]+d.unsent[1], 1)
	}
	for i, p := range status.People {
		sel := d.carets.of(p.Site)
		for _, op := range unconfirmed {
			sel = sel.Shift(op)
		}
		status.People[i].Selection = sel
		status.People[i].Elsewhere = d.seat != nil && p.File != w.Path && p.Site != d.link.people.self
	}
	return status
}

// onState takes a state, unless a later one has come by the other stream.
func (d *document) onState(w wire.State) {
	if w.Rev >= d.state.Rev {
		w.Unsaved = d.fence.correct(w.Unsaved)
		d.setState(w)
	}
}

// setState takes the host's state, trusting none of it to be fit to show or use.
func (d *document) setState(w wire.State) {
	w.Name, w.Warning = safe.Line(w.Name, 255), safe.Line(w.Warning, wire.MaxText)
	w.Indent.Size, w.Indent.TabWidth = min(max(w.Indent.Size, 0), 16), min(max(w.Indent.TabWidth, 0), 16)
	w.Saving = min(max(w.Saving, 0), 100)
	d.carets.dropLeavers(d.state.People, w.People)
	d.selections.meet(d.state.People, w.People)
	was := d.state
	if d.seat == nil || !validPath(w.Path) {
		w.Path = was.Path
	}
	d.state = w
	d.clashes = slices.Clone(w.Clashes[:min(len(w.Clashes), wire.MaxClashes)])
	if len(d.clashes) > 0 {
		d.clashes.after(d.since.after(0)...)
	}
	switch {
	case d.seat == nil:
		if d.link.local && w.Doc != d.doc {
			d.moveSpool(w.Doc)
		}
	case w.Path != was.Path || w.Format != was.Format || w.Doc != "" && w.Doc != d.doc:
		d.doc = cmp.Or(w.Doc, d.doc)
		d.restartSpool()
	}
}
