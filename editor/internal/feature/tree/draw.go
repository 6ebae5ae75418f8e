package tree

import (
	"cmp"
	"path/filepath"
	"slices"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/ui"
	"tted/editor/internal/window/split"
	"tted/internal/session"
)

// These widths include the divider.
const (
	minWidth, usualWidth, maxUsualWidth = 14, 24, 36
	// minTextWidth is what the tree leaves to the text. On a screen with less room, it shows
	// only while it has the focus, and then covers the text.
	minTextWidth = 32
)

const closer = " × "

// Lay gives the tree the box that it shares with the text, and returns the columns that the text loses.
func (s *sidebar) Lay(box split.Box) (columns int) {
	s.box = box
	switch room := box.Width - minTextWidth; {
	case s.shown && room >= usualWidth:
		columns = min(cmp.Or(s.wantedWidth, min(max(box.Width/4, usualWidth), maxUsualWidth)), room)
		s.box.Width = columns
	case !s.focused:
		s.box.Width = 0
		return 0
	}
	if chosen := s.outline.chosen; s.keepInView {
		margin := min(2, (s.height()-1)/2)
		s.top = max(min(s.top, chosen-margin), chosen+margin+1-s.height())
	}
	s.top = max(min(s.top, len(s.outline.rows)-s.height()), 0)
	return columns
}

// height returns how many rows there are below the title.
func (s *sidebar) height() int { return max(s.box.Height-1, 1) }

// Draw puts the tree before the rows of the text, or in their place on a narrow screen.
func (s *sidebar) Draw(paint ui.Painter, text []string) *tea.Cursor {
	if s.box.Width == 0 {
		return nil
	}
	project := s.editor.Workspace.Project()
	frame := frame{paint: paint.Narrowed(s.box.Width - 1), height: s.height(), title: filepath.Base(cmp.Or(project.Name, "Files")), focused: s.focused}
	switch {
	case project.Listing == 0:
		frame.remark = "listing the files…"
	case project.Trouble != "":
		frame.title += " (incomplete)"
	case len(s.outline.rows) == 0:
		frame.remark = "no files"
	}
	rows := s.view.draw(frame, s.lines(project))
	rows = rows[max(len(rows)-len(text), 0):] // A single row goes to the choice, and not to the title.
	for y, row := range rows {
		if s.box.Width < paint.Width {
			row += text[y]
		}
		text[y] = row
	}
	if !s.focused {
		return nil
	}
	y := 1 + s.outline.chosen - s.top
	if y < 1 || y >= len(rows) { // The wheel has taken the choice out of sight.
		y = 0
	}
	return tea.NewCursor(0, s.box.Y+y)
}

// lines returns the rows that are on the screen, with their marks. A closed folder has the marks of what it holds.
func (s *sidebar) lines(project session.Project) []line {
	o := &s.outline
	people, unsaved := s.editor.Navigator.Pane().Doc().Others(), unsavedPaths(s.editor, project)
	// Someone may still be in a file that has been deleted.
	people = slices.DeleteFunc(people, func(p session.Person) bool { return !has(o.paths, p.File) && !has(o.extra, p.File) })
	visible := o.rows[min(s.top, len(o.rows)):min(s.top+s.height(), len(o.rows))]
	lines := make([]line, len(visible))
	for i, e := range visible {
		l := &lines[i]
		*l = line{entry: e, open: o.open[e.path] && !e.empty, current: e.path == s.current, chosen: s.focused && s.top+i == o.chosen}
		if l.open {
			continue
		}
		l.change, l.unsaved = s.changes.kinds[e.path], slices.ContainsFunc(unsaved, e.covers)
		for _, person := range people {
			if e.covers(person.File) {
				l.addPerson(person)
			}
		}
	}
	return lines
}
