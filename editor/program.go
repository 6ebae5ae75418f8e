package editor

import (
	"time"

	tea "charm.land/bubbletea/v2"
)

// Init implements tea.Model.
func (m *model) Init() tea.Cmd {
	m.settle()
	if m.paint.Theme.Automatic {
		m.loop.Command(tea.RequestBackgroundColor)
	}
	return m.takeWork()
}

// Update implements tea.Model. Once the user has quit, it ignores input and ends the program.
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.chargedAt = time.Now()
	m.update(msg)
	m.clipboard.Copy(m.UI.TakeCopy())
	cmds := []tea.Cmd{m.takeWork(), m.clipboard.Update(msg)}
	if m.quitting && !m.clipboard.Busy() {
		cmds = append(cmds, tea.Quit)
	}
	return m, tea.Batch(cmds...)
}

// takeWork returns a command for all that the parts have asked the loop for.
func (m *model) takeWork() tea.Cmd {
	cmds, tasks := m.loop.Take()
	for _, t := range tasks {
		cmds = append(cmds, t.Perform)
	}
	return tea.Batch(cmds...)
}
