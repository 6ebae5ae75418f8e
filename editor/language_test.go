package editor

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/pane"
	"tted/keymap"
)

func TestARightClickInTheTextAsksForTheDefinitionThere(t *testing.T) {
	s := open(t, "a.go", "|one two")
	asked := 0
	s.m.Actions[keymap.Definition] = action.Action{Run: func(*pane.Pane) { asked++ }}
	s.send(tea.MouseClickMsg{X: 10, Y: 0, Button: tea.MouseRight})
	s.has("one t|wo")
	s.send(tea.MouseClickMsg{X: 10, Y: 11, Button: tea.MouseRight})
	if asked != 1 {
		t.Errorf("it was asked for %d times", asked)
	}
}
