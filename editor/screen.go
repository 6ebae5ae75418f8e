package editor

import (
	"cmp"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/bars"
	"tted/editor/internal/window/split"
)

func (m *model) resize(size Size) { m.paint.Width, m.height = max(size.Width, 1), max(size.Height, 1) }

// stripRows is 1 if the tabs show: in a folder, and whenever there are several.
func (m *model) stripRows() int {
	if m.height < 6 || len(m.shelf.Docs()) < 2 && m.space.Project().Name == "" {
		return 0
	}
	return 1
}

// shareScreen gives the text what the tabs, the panel, the alert and the two bars leave.
func (m *model) shareScreen() {
	m.alert = m.desk.DrawAlert(m.paint, m.height/3)
	top := m.stripRows()
	room := max(m.height-top-2-len(m.alert), 1)
	room -= m.panel.Lay(m.paint, room)
	m.panelTop = top + room
	m.stage.Tree().Lay(split.Box{Y: top, Width: m.paint.Width, Height: room}, m.paint.Method)
}

func (m *model) drawPane(p *pane.Pane, paint ui.Painter) ([]string, *tea.Cursor) {
	if p.Doc().Blank() {
		return bars.Blank(paint, m.desk, m.space.Project(), p.View().Rows()), nil
	}
	return p.Draw(paint, m.finder.Matches())
}

// View returns the whole screen: any tabs, the text, any panel and alert, the status line,
// and a last row for hints and prompts. Menus and long questions cover the text's end.
func (m *model) View() tea.View {
	m.paced = time.Now()
	defer m.pace()
	rows, cursor := m.stage.Tree().Draw(m.paint, m.drawPane)
	if m.stripRows() > 0 {
		rows = slices.Insert(rows, 0, m.strip.Draw(m.paint, m.shelf.Docs(), m.pane().Doc()))
	}
	status := m.pane().Doc().Status()
	below, at := m.panel.Draw(status)
	if at != nil {
		at.Y += len(rows)
	}
	if m.panel.Focused() {
		cursor = at
	}
	rows = slices.Concat(rows, below, m.alert)
	room := len(rows)
	if m.listing() { // a folder opens on one, which must not hide its first alert
		room -= len(m.alert)
	}
	asking := m.desk.Layer() != nil
	var layer ui.Drawn
	if asking {
		layer = m.desk.Draw(m.paint, room)
	} else {
		d := m.pane().Doc()
		facts := bars.Facts{Status: d.Status(), Waiting: m.keys.Waiting(), Progress: m.progress(), Caller: d.Person(m.pairing.Caller())}
		facts.Project, facts.Runs, facts.Panel = !m.space.Project().Single, m.space.Console().Command != "", m.panel.Hint()
		facts.Remote = m.remote
		layer.Last = bars.Hints(m.paint, m.desk, facts)
	}
	copy(rows[room-len(layer.Cover):], layer.Cover)
	rows = append(rows, bars.Status(m.paint, m.desk, m.pane(), m.runner.Notes(m.paint.Theme, status), m.finder.Tally(), ui.When(m.macro.Recording(), "recording")), layer.Last)

	if asking {
		rows, cursor = rows[max(len(rows)-m.height, 0):], nil
	} else {
		rows = rows[:min(len(rows), m.height)]
	}
	if asking && layer.Cursor >= 0 {
		cursor = tea.NewCursor(min(layer.Cursor, m.paint.Width-1), len(rows)-1)
	}
	view := tea.View{Content: strings.Join(rows, "\n"), Cursor: cursor, AltScreen: true}
	if m.opts.Mouse && !layer.NoMouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

// progress says how far the work is that the user is waiting for, if any.
func (m *model) progress() string {
	d := m.pane().Doc()
	return cmp.Or(m.desk.Ahead().Awaited(), m.finder.Progress(), m.filter.Progress(), d.Bulk().Progress(), d.History().Progress(), m.saver.Progress(d))
}
