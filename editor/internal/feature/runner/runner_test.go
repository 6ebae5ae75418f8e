package runner_test

import (
	"slices"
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
