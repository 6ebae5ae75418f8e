package replica

import (
	"cmp"
	"slices"

	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/link"
	"tted/net/internal/wire"
)

// Status is everything about a session but its text. Its strings are safe to
// print, but for paths.
type Status struct {
	File     string // File is the name, without its folder.
	Path     string // Path is set in a folder, and follows a rename.
	Format   string // Format says what is unusual about the encoding and the line ends.
	ReadOnly bool
	Indent   session.Indent
	Modified bool
	Saving   int             // Saving is the percentage done during a long save.
	Warning  string          // Warning is about the file or the host's journal.
	Clashes  []session.Clash // Clashes has the first of those that are open.
	Guessed  bool            // Guessed reports that the encoding was detected, not declared.
	Unnamed  bool            // Unnamed reports that there is no file yet, so a save needs a Path.

	Role    session.Role
	People  []session.Person // People is in order of Site, and includes the user.
	Offline string           // Offline says why there is no link, if there is none.
	Ended   bool             // Ended reports that there will not be a link again.
	Holding bool
	Unsent  int // Unsent counts the edits that the host has not confirmed.
	// Unstored means that the host has confirmed edits of this site's, and has not yet
	// said that it has them on its disk.
	Unstored bool

	// Only the Owner gets these.
	Knocks               []session.Knock
	EditToken, ViewToken string
}

// Status returns the session's state as of the last Poll.
func (d *Document) Status() Status {
	status := d.status()
	describe(&status, d.link, d.endpoint)
	return status
}

// Missing reports whether the host had no such file when it let this session in, and
// nobody has typed in it since.
func (d *Document) Missing() bool { return d.missing && d.text.ModelLen() == 0 }

// describe fills in the fields that are about the connection, and the Owner's.
func describe(status *Status, l *link.Link, on *link.Endpoint) {
	status.Knocks, status.EditToken, status.ViewToken = slices.Clone(l.People.Knocks), l.People.EditToken, l.People.ViewToken
	if !l.Online() && !on.Ended {
		on = &l.Endpoint
	}
	if status.Ended = on.Ended; !on.Online() {
		status.Offline = safe.Line(on.Err.Error(), wire.MaxText)
	}
}

// status returns the fields that are about the file, and where people are in it.
func (d *Document) status() Status {
	w, unconfirmed := &d.state, d.site.Unconfirmed()
	status := Status{
		File: w.Name, Format: safe.Line(w.Format.String(), 40), Indent: w.Indent, ReadOnly: w.ReadOnly,
		Modified: len(unconfirmed) > 0 || d.site.Seq() >= w.Unsaved, Saving: w.Saving, Warning: w.Warning,
		Holding: d.holding, Clashes: d.clashes.listed(unconfirmed), Guessed: w.Guessed, Unnamed: w.Unnamed,
		Unstored: d.unstored(), Path: w.Path, Role: d.role(), People: slices.Clone(d.link.People.All),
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
		status.People[i].Elsewhere = d.channel != nil && p.File != w.Path && p.Site != d.link.People.Self
	}
	return status
}

// onState takes a state, unless a later one has come by the other stream.
func (d *Document) onState(w wire.State) {
	if w.Rev >= d.state.Rev {
		w.Unsaved = d.saveOrder.correct(w.Unsaved)
		d.setState(w)
	}
}

// setState takes the host's state, trusting none of it to be fit to show or use.
func (d *Document) setState(w wire.State) {
	w.Name, w.Warning = safe.Line(w.Name, 255), safe.Line(w.Warning, wire.MaxText)
	w.Indent.Size, w.Indent.TabWidth = min(max(w.Indent.Size, 0), 16), min(max(w.Indent.TabWidth, 0), 16)
	w.Saving = min(max(w.Saving, 0), 100)
	d.carets.dropLeavers(d.state.People, w.People)
	d.selections.meet(d.state.People, w.People)
	was := d.state
	if d.channel == nil || !d.link.Accepts(w.Path) {
		w.Path = was.Path
	}
	d.state = w
	d.clashes = slices.Clone(w.Clashes[:min(len(w.Clashes), wire.MaxClashes)])
	if len(d.clashes) > 0 {
		d.clashes.after(d.since.after(0)...)
	}
	switch {
	case d.channel == nil:
		if d.link.Local && w.Doc != d.doc {
			d.moveSpool(w.Doc)
		}
	case w.Path != was.Path || w.Format != was.Format || w.Doc != "" && w.Doc != d.doc:
		d.doc = cmp.Or(w.Doc, d.doc)
		d.restartSpool()
	}
}

// role is this site's in one file, where the host may allow it less than elsewhere.
func (d *Document) role() session.Role {
	role := d.link.People.Role()
	for _, p := range d.state.People {
		if d.channel != nil && p.Site == d.site.ID() {
			role = min(role, max(p.Role, session.Viewer))
		}
	}
	return role
}
