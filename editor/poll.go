package editor

import (
	"strings"

	"tted/editor/internal/doc"
	"tted/editor/internal/feature"
	"tted/editor/internal/ui"
	"tted/internal/session"
)

// poll takes in what has happened in the workspace, and in each open file.
func (m *model) poll() {
	wasOnline := m.pane().Doc().Status().Offline == ""
	events := m.Workspace.Poll()
	for _, d := range m.Tabs.Docs() {
		m.pollFile(d)
	}
	for _, n := range events.Notices {
		m.onNotice(n)
	}
	for _, opened := range events.Opened {
		if d := m.Tabs.Take(opened); d != nil {
			m.reportStatus(d, &Status{})
		}
	}
	d := m.pane().Doc()
	d.Refresh()
	if wasOnline && d.Status().Offline != "" {
		m.UI.ForgetMention() // Older news, such as that a guest has left, would hide why the link is down.
	}
	for _, hook := range m.Hooks.Poll {
		hook(events)
	}
	if d.Status().Offline == "" {
		m.UI.DropOfflineAlerts()
	}
	if m.Remote && d.Status().Ended && (len(m.Tabs.Docs()) == 1 && m.Workspace.Project().Single || m.Workspace.Status().Ended) {
		m.leave(feature.Outcome{}) // A guest over SSH has no copy to save.
	}
}

func (m *model) pollFile(d *doc.Doc) {
	was := *d.Status()
	changes := d.Poll()
	if d.Status().Path != was.Path {
		m.Tabs.Renamed(d, was.Path)
	}
	m.reportStatus(d, &was)
	for _, n := range changes.Notices {
		if n.Topic != session.TopicOffline { // All files share the link.
			n.Topic = doc.Topic(d.Status(), n.Topic)
		}
		if n.Alert && len(m.Tabs.Docs()) > 1 || d != m.pane().Doc() {
			n.Text = ui.When(!strings.Contains(n.Text, d.Name()), d.Name()+": ") + n.Text
		}
		m.onNotice(n)
	}
	for _, result := range changes.Saves {
		for _, hook := range m.Hooks.Saved {
			hook(d, result)
		}
	}
}

func (m *model) reportStatus(d *doc.Doc, was *Status) {
	for _, hook := range m.Hooks.Status {
		hook(d, was)
	}
}

func (m *model) onNotice(n Notice) {
	m.UI.DropAlerts(n.Topic)
	for _, hook := range m.Hooks.Notice {
		if hook(n) {
			return
		}
	}
	switch {
	case n.Alert && n.Topic == session.TopicOffline:
		m.UI.AlertOffline(n.Topic, n.Text)
	case n.Alert:
		m.UI.Alert(n.Topic, n.Text)
	default:
		m.UI.Mention(n.Text)
	}
}
