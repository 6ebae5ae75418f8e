package panel_test

import (
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/editor/internal/action"
	"tted/editor/internal/feature/featuretest"
	"tted/internal/service/console/term"
	"tted/keymap"
)

func TestFlagsDecideWhichKeysTheShellGets(t *testing.T) {
	e := featuretest.New(t, "")
	e.Actions.Add(keymap.Terminal, nil, action.OverShell)
	e.Actions.Add(keymap.Help, nil, action.KeepsPanel)
	e.Panel.Show(term.Shell, true)
	if e.Panel.Key(tea.KeyPressMsg{Code: tea.KeyF8}) || !e.Panel.Key(tea.KeyPressMsg{Code: tea.KeyF1}) {
		t.Error("the panel must leave F8 to the editor, and take F1")
	}
	if want := []term.Request{{Verb: term.Type, Key: tea.KeyF1}}; !slices.Equal(e.Host.Commands, want) {
		t.Errorf("the shell got %+v", e.Host.Commands)
	}
	for _, name := range []keymap.Action{keymap.Terminal, keymap.Help, keymap.Left} {
		e.Panel.ReleaseFocus(name)
		if e.Panel.Focused() != (name != keymap.Left) {
			t.Errorf("after %s, focused is %v", name, e.Panel.Focused())
		}
	}
}

func TestThePanelLeavesTheTextARow(t *testing.T) {
	e := featuretest.New(t, "")
	e.Panel.Show(term.Shell, false)
	for available, want := range map[int]int{30: 15, 10: 7, 4: 3, 1: 0} {
		if got := e.Panel.Lay(e.Paint, available); got != want {
			t.Errorf("of %d rows it takes %d, want %d", available, got, want)
		}
	}
	e.Panel.Zoom()
	if got := e.Panel.Lay(e.Paint, 30); got != 29 {
		t.Errorf("zoomed, it takes %d of 30 rows", got)
	}
}

func TestTheRunsPanelFitsItsOutput(t *testing.T) {
	e := featuretest.New(t, "")
	e.Panel.Show(term.Output, false)
	for _, step := range []struct {
		serial      int
		phase       term.Phase
		lines, want int
	}{
		{1, term.Running, 0, 3}, {1, term.Running, 4, 5}, {1, term.Running, 2, 5}, {1, term.Failed, 50, 10},
		{2, term.Running, 1, 10}, {2, term.Passed, 4, 5},
	} {
		e.Host.View.Run = term.Run{Serial: step.serial, Phase: step.phase}
		e.Host.View.Screens[term.Output] = term.Screen{Frame: term.Frame{Serial: step.serial}, Rows: slices.Repeat([]term.Row{{Text: "x"}}, step.lines)}
		if got := e.Panel.Lay(e.Paint, 20); got != step.want {
			t.Errorf("%+v: it takes %d rows", step, got)
		}
	}
}

func TestCopyingJoinsWrappedRows(t *testing.T) {
	e := featuretest.New(t, "")
	e.Host.View.Screens[term.Output].Rows = []term.Row{{Text: "wrapped ", Wraps: true}, {Text: "line"}, {Text: "next"}}
	e.Panel.Lay(e.Paint, 20)
	e.Panel.Show(term.Output, true)
	e.Panel.Key(tea.KeyPressMsg{Code: 'a', Mod: tea.ModCtrl})
	e.Panel.Key(tea.KeyPressMsg{Code: 'c', Mod: tea.ModCtrl})
	if got := e.UI.Clip().Text; got != "wrapped line\nnext" {
		t.Errorf("it copied %q", got)
	}
}

func TestVimKeysCopyWithTheKeyThatTheHintNames(t *testing.T) {
	e := featuretest.New(t, "")
	e.UI.SetKeys(keymap.New("vim", nil))
	e.Host.View.Screens[term.Output].Rows = []term.Row{{Text: "line"}}
	e.Panel.Lay(e.Paint, 20)
	e.Panel.Show(term.Output, true)
	e.Panel.Key(tea.KeyPressMsg{Code: tea.KeyHome, Mod: tea.ModCtrl})
	e.Panel.Key(tea.KeyPressMsg{Code: tea.KeyEnd, Mod: tea.ModShift})
	hint := e.Panel.Hint()
	e.Panel.Key(tea.KeyPressMsg{Code: 'c', Mod: tea.ModCtrl})
	if got := e.UI.Clip().Text; got != "line" || !strings.Contains(hint, "Ctrl+C copies") {
		t.Errorf("it copied %q, and the hint is %q", got, hint)
	}
}
