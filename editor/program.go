package editor

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/tty"
)

// Init implements tea.Model.
func (m *model) Init() tea.Cmd {
	_, cmd := m.Update(tty.Start{})
	return cmd
}

// Update implements tea.Model. It returns the work that the parts asked for meanwhile.
// Once the user has quit, it ignores input and ends the program.
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.paced = time.Now()
	m.update(msg)
	cmds, tasks := m.loop.Take()
	for _, t := range tasks {
		cmds = append(cmds, t.Perform)
	}
	m.clipboard.Copy(m.UI.TakeCopy())
	cmds = append(cmds, m.clipboard.Update(msg))
	if m.quitting && !m.clipboard.Busy() {
		cmds = append(cmds, tea.Quit)
	}
	return m, tea.Batch(cmds...)
}
