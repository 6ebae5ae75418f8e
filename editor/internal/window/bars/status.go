// Package bars owns what the two rows below the text say: the status line, and
// the row of hints and messages. It keeps no state.
package bars

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/internal/session"
	"tted/keymap"
)

// Status returns the status line for a pane. The notes come from features, in the order of their ranks.
func Status(paint ui.Painter, u *ui.UI, p *pane.Pane, notes []ui.Segment) string {
	d, t := p.Doc(), paint.Theme
	s := d.Status()
	var all []ui.Segment
	right := false
	add := func(rank ui.Rank, text string, pen ui.Pen) {
		if text != "" {
			all = append(all, ui.Segment{Rank: rank, Right: right, Piece: ui.Piece{Text: text, Pen: pen}})
		}
	}
	var plain ui.Pen

	// The columns of the mark are always reserved, so that nothing moves at the first key after a save.
	if !d.Blank() {
		room, mark := max(paint.Width/3, 8), cmp.Or(ui.When(s.Modified, " [+]"), "    ")
		name := ui.Piece{Text: fitPath(paint, d.Name(), room) + mark, Pen: t.Strong}
		all = append(all, ui.Segment{Rank: ui.RankAlways, Piece: name, Short: paint.Fit(baseName(d.Name()), room) + mark})
		at, rank := p.Cursor(), ui.RankAlways
		if slices.ContainsFunc(notes, func(note ui.Segment) bool { return note.Rank == ui.RankUrgent }) {
			rank = ui.RankMode // The position gives way to an urgent note.
		}
		line := p.Text().LineOf(at)
		add(rank, fmt.Sprintf("%d:%-3d", line+1, at-p.Text().LineStart(line)+1), plain)
	}
	add(ui.RankUrgent, linkState(s), t.Warn)
	if s.Holding {
		add(ui.RankUrgent, fmt.Sprintf(" holding %d ", s.Unsent), t.Warn)
	}
	for _, note := range notes {
		if note.Text != "" {
			all = append(all, note)
		}
	}
	add(ui.RankMode, ui.When(s.Role == session.Viewer, "view only"), t.Strong)
	if leader := d.Person(p.Leader()); leader != nil {
		add(ui.RankMode, " following "+leader.Name+" ", t.Person(leader.Color).Tag)
	}
	if n := len(p.Selections()); n > 1 {
		add(ui.RankMode, fmt.Sprint(n, " carets"), t.Strong)
	}
	add(ui.RankMode, ui.When(p.Overwriting(), "overwrite"), plain)
	add(ui.RankMode, ui.When(p.Marking(), "mark"), plain)
	add(ui.RankMode, ui.When(s.ReadOnly, "read-only"), t.Strong)
	add(ui.RankDetail, s.Format+ui.When(s.Guessed && s.Format != "", "?"), t.Muted)
	add(ui.RankExtra, s.Join, t.Muted)
	add(ui.RankExtra, ui.When(s.Role != session.Owner && s.Offline == "", "online"), t.Muted)

	const named = 4
	right = true
	others := d.Others()
	for _, person := range others[:min(len(others), named)] {
		label := person.Name
		if t.Plain {
			letter := pane.Initial(paint.Metrics, s.People, person)
			label = ui.When(!strings.HasPrefix(strings.ToLower(label), letter), letter+":") + label
		}
		add(ui.RankPerson, " "+label+" ", t.Person(person.Color).Tag)
	}
	if len(others) > named {
		add(ui.RankPerson, fmt.Sprint("+", len(others)-named), plain)
	}
	add(ui.RankHint, u.Hint(keymap.Help)+" help", t.Muted)
	return paint.Bar(all)
}

func linkState(s *session.Status) string {
	switch {
	case s.Offline == "":
		return ""
	case s.Ended:
		return " disconnected "
	case s.Unsent > 0:
		return fmt.Sprintf(" offline, %d waiting ", s.Unsent)
	}
	return " offline "
}

func baseName(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

// fitPath cuts a path to a width. It cuts the folders first, and the file's name last.
func fitPath(paint ui.Painter, path string, width int) string {
	name := baseName(path)
	switch {
	case paint.Measure(ui.Piece{Text: path}) <= width:
		return path
	case paint.Measure(ui.Piece{Text: name}) < width:
		return paint.Tail(path, width)
	}
	return paint.Fit(name, width)
}
