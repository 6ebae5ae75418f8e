package editor

import (
	"cmp"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/doc"
	"tted/editor/internal/pane"
	"tted/editor/internal/ui"
	"tted/editor/internal/window/bars"
	"tted/editor/internal/window/split"
)

func (m *model) resize(size Size) { m.paint.Width, m.height = max(size.Width, 1), max(size.Height, 1) }

// stripRows is 1 if the tabs show: in a folder, and whenever there are several.
func (m *model) stripRows() int {
	if m.height < 6 || len(m.Tabs.Docs()) < 2 && m.Workspace.Project().Name == "" {
		return 0
	}
	return 1
}

// shareScreen gives the text what the tabs, the sidebar, the panel, the alert and the two bars leave.
// It also has the spinner turn for as long as the user is waiting.
func (m *model) shareScreen() {
	m.UI.SetBusy(m.busy() || m.activities.shown().Doing != "")
	m.alert = m.UI.DrawAlert(m.paint, m.height/3)
	top := m.stripRows()
	room := max(m.height-top-2-len(m.alert), 1)
	room -= m.Panel.Lay(m.paint, room)
	m.panelTop = top + room
	text := split.Box{Y: top, Width: m.paint.Width, Height: room}
	text.X = m.Sidebar.Lay(text)
	text.Width -= text.X
	m.Navigator.Tree().Lay(text, m.paint.Method)
}

func (m *model) drawPane(p *pane.Pane, paint ui.Painter) ([]string, *tea.Cursor) {
	if p.Doc().Blank() && m.UI.TypeAhead().Awaited() != "" { // A file is on its way, so the hints would only flash.
		return make([]string, p.View().Rows()), nil
	}
	if p.Doc().Blank() {
		return bars.Blank(paint, m.UI, m.Workspace.Project(), p.View().Rows()), nil
	}
	return p.Draw(paint)
}

// View returns the whole screen. From the top, it has any tabs, the text, any panel and
// alert, the status line, and a last row for hints and prompts. Popups lie over the text.
func (m *model) View() tea.View {
	m.chargedAt = time.Now()
	defer m.chargeTime()
	rows, caret := m.drawBody()
	area := ui.Area{Height: len(rows), LastRow: len(rows) + 1, Caret: caret}
	if m.listing() { // A folder opens on a list, which must not hide the first alert.
		area.Height -= len(m.alert)
	} else {
		area.AlertRows = len(m.alert)
	}
	drawn := m.UI.Draw(m.paint, area)
	m.paint.Compose(rows[:area.Height], drawn.Popups)

	// A screen that is too low for everything shows the prompt, or else the text.
	hidden := 0
	lastRowSpins := drawn.Last == "" && m.busy()
	if drawn.Last == "" {
		drawn.Last = m.drawHints()
	} else {
		hidden = max(area.LastRow+1-m.height, 0)
	}
	rows = append(rows, m.drawStatus(lastRowSpins), drawn.Last)[hidden:]
	rows = rows[:min(len(rows), m.height)]
	if c := drawn.Cursor; c != nil {
		c.X, c.Y = min(c.X, m.paint.Width-1), max(c.Y-hidden, 0)
	}

	view := tea.View{Content: strings.Join(rows, "\n"), Cursor: drawn.Cursor, AltScreen: true}
	if m.opts.Mouse && !drawn.NoMouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

// drawBody returns the rows above the status line, and the cursor of the part that has the focus.
func (m *model) drawBody() ([]string, *tea.Cursor) {
	rows, cursor := m.Navigator.Tree().Draw(m.paint, m.drawPane)
	if cursor != nil {
		m.Modes.ShapeCursor(cursor)
	}
	cursor = cmp.Or(m.Sidebar.Draw(m.paint, rows), cursor)
	if m.stripRows() > 0 {
		rows = slices.Insert(rows, 0, m.strip.Draw(m.paint, m.Tabs.Docs(), m.pane().Doc()))
	}
	panelRows, panelCursor := m.Panel.Draw(m.pane().Doc().Status())
	if panelCursor != nil {
		panelCursor.Y += len(rows)
	}
	if m.Panel.Focused() {
		cursor = panelCursor
	}
	return slices.Concat(rows, panelRows, m.alert), cursor
}

// drawStatus leaves out any activity if the last row already tells of a wait.
func (m *model) drawStatus(lastRowSpins bool) string {
	var notes []ui.Segment
	if note := m.activityNote(); note.Text != "" && !lastRowSpins {
		notes = append(notes, note)
	}
	for _, hook := range m.Hooks.Notes {
		notes = append(notes, hook(m.paint.Theme, m.pane().Doc())...)
	}
	slices.SortStableFunc(notes, func(a, b ui.Segment) int { return int(a.Rank - b.Rank) })
	return bars.Status(m.paint, m.UI, m.pane(), notes)
}

func (m *model) drawHints() string {
	d := m.pane().Doc()
	var sidebar []ui.KeyHint
	if m.Sidebar.Focused() {
		sidebar = m.Sidebar.Hints()
	}
	return bars.Hints(m.paint, m.UI, bars.Facts{
		Status:   d.Status(),
		Waiting:  m.keys.Waiting(),
		Progress: m.activities.refine(m.progress()),
		Hint:     m.featureHint(),
		Project:  !m.Workspace.Project().Single,
		Runs:     m.Workspace.Console().Command != "",
		Remote:   m.Remote,
		Panel:    m.Panel.Hint(),
		Sidebar:  sidebar,
		Mode:     m.Modes.Hints(),
	})
}

// progress says how far the work is that the user is waiting for, if any.
func (m *model) progress() doc.Progress {
	progress := doc.Progress{Text: m.UI.TypeAhead().Awaited()}
	for _, hook := range m.Hooks.Progress {
		// The feature that the keys wait for may know how far its work is.
		if own := hook(m.pane().Doc()); progress.Text == "" || own.Percent > 0 && strings.HasPrefix(own.Text, progress.Text) {
			progress = own
		}
	}
	return progress
}

func (m *model) featureHint() ui.Piece {
	for _, hook := range m.Hooks.Hint {
		if hint := hook(m.paint.Theme, m.pane().Doc()); hint.Text != "" {
			return hint
		}
	}
	return ui.Piece{}
}
