package editor

import (
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature/files"
	"tted/editor/internal/ui"
)

// poll takes in what has happened in the workspace, and in each open file.
func (m *model) poll() {
	events := m.space.Poll()
	for _, d := range m.shelf.Docs() {
		m.pollFile(d)
	}
	for _, n := range events.Notices {
		m.onNotice(n)
	}
	for _, opened := range events.Opened {
		if d := m.shelf.Take(opened); d != nil {
			files.Notice(m.desk, &Status{}, d.Status())
		}
	}
	d := m.pane().Doc()
	d.Refresh()
	for _, err := range events.SavedAll {
		m.exit.SavedAll(err)
	}
	m.picker.Refresh()
	m.grep.Take(events)
	m.runner.Take(events.Answers)
	if m.remote && d.Status().Ended && (len(m.shelf.Docs()) == 1 && m.space.Project().Single || m.space.Status().Ended) {
		m.leave(files.Outcome{}) // there is no copy to save
	}
}

func (m *model) pollFile(d *doc.Doc) {
	was := *d.Status()
	changes := d.Poll()
	if d.Status().Path != was.Path {
		m.shelf.Renamed(d, was.Path)
	}
	files.Notice(m.desk, &was, d.Status())
	for _, n := range changes.Notices {
		n.Topic = files.Topic(d.Status(), n.Topic)
		if n.Alert && len(m.shelf.Docs()) > 1 || d != m.pane().Doc() {
			n.Text = ui.When(!strings.Contains(n.Text, d.Name()), d.Name()+": ") + n.Text
		}
		m.onNotice(n)
	}
	for _, result := range changes.Saves {
		m.exit.Saved(result)
		m.saver.Saved(d, result)
	}
}

func (m *model) onNotice(n Notice) {
	m.desk.Outdate(n.Topic)
	switch {
	case n.Caller != 0:
		m.pairing.Called(n.Caller)
	case n.Alert:
		m.desk.Alert(n.Topic, n.Text)
	default:
		m.desk.Mention(n.Text)
	}
}
