package runner_test

import (
	"slices"
	"strings"
	"testing"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/runner"
	"tted/internal/service/console/term"
	"tted/keymap"
)

func TestARunThatIsGoingIsNotRestartedUnasked(t *testing.T) {
	e := featuretest.New(t, "", runner.Register)
	e.Host.View.Command = "make"
	e.Host.View.Run = term.Run{Serial: 1, Phase: term.Running, By: "ada"}
	e.Poll().WantShown("running (ada)")
	e.Run(keymap.Run).WantShown("A run by ada is still going")
	if got := e.Keys("r").Host.Commands; !slices.Equal(got, []term.Request{{Verb: term.Restart}}) {
		t.Errorf("it sent %+v", got)
	}
}

func TestAHostWithNoConsoleSaysWhy(t *testing.T) {
	e := featuretest.New(t, "", runner.Register)
	e.Host.View.Missing = "the host is too old"
	for _, name := range []keymap.Action{keymap.Run, keymap.Terminal, keymap.NextPlace} {
		e.Run(name).WantShown("the host is too old")
	}
	if e.Host.Commands != nil {
		t.Errorf("it sent %+v", e.Host.Commands)
	}
}

func TestGoingToTheShellSavesFirstAndItsTitleWarns(t *testing.T) {
	e := featuretest.New(t, "", runner.Register)
	e.Host.View.Shell = true
	e.File.State.Modified = true
	title := func() string {
		e.Panel.Lay(e.Paint, 20)
		rows, _ := e.Panel.Draw(e.Pane().Doc().Status())
		return rows[0]
	}
	e.Poll().Run(keymap.Terminal)
	if e.Host.SaveAlls != 1 || e.UI.TypeAhead().Awaited() == "" || !strings.Contains(title(), "1 file unsaved") {
		t.Fatalf("%d saves began, under the title %q", e.Host.SaveAlls, title())
	}
	e.File.State.Modified = false
	e.Host.Pending.SavedAll = []error{nil}
	e.Poll().Run(keymap.Terminal, keymap.Terminal)
	if e.Host.SaveAlls != 1 || e.UI.TypeAhead().Awaited() != "" || strings.Contains(title(), "unsaved") {
		t.Errorf("%d saves began, under the title %q", e.Host.SaveAlls, title())
	}
}
