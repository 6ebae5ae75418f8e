package vim

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"tted/editor/internal/pane"
	core "tted/editor/internal/text/vim"
	"tted/keymap"
)

// commandActions gives the action that a command runs.
var commandActions = map[string]keymap.Action{
	"w": keymap.Save, "wa": keymap.SaveAll, "qa": keymap.Quit, "e": keymap.OpenFile,
	"sp": keymap.SplitDown, "vs": keymap.SplitRight,
}

// runCommand carries out a command line.
func (m *modes) runCommand(line string) {
	e := m.editor
	line = strings.TrimSpace(line)
	number, notNumber := strconv.ParseUint(line, 10, 31)
	file, opens := strings.CutPrefix(line, "e ")
	switch {
	case line == "":
	case notNumber == nil:
		m.command(func(ed core.Editor) { m.machine.GoToLine(ed, max(int(number), 1)-1) })
	case line == "x" && !e.Navigator.Pane().Doc().Status().Modified:
		m.runCommand("q")
	case line == "wq", line == "x":
		e.Do(keymap.Save)
		m.player.repeat(1, func() { m.runCommand("q") }) // It is dropped if the save fails or asks something.
	case line == "q" && len(slices.Collect(e.Navigator.Tree().Shown())) > 1:
		e.Do(keymap.CloseSplit)
	case line == "q":
		e.Do(keymap.Quit)
	case commandActions[line] != "":
		e.Do(commandActions[line])
	case opens:
		if e.Navigator.HasProject() {
			e.Navigator.Visit(path.Clean(strings.TrimSpace(file)), func(*pane.Pane) {})
		}
	case e.Actions[keymap.Action(line)].Run != nil:
		e.Do(keymap.Action(line))
	default:
		e.UI.Complain("tted's Vim keys do not have :%s", line)
	}
}
