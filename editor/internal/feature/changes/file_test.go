package changes_test

import (
	"errors"
	"testing"

	"tted/internal/service/call"
	"tted/internal/service/changes/api"
	"tted/internal/testkit"
	"tted/keymap"
)

// pollAll is Poll with the hooks that hear of a new status, and with timers of any length.
func (e *editor) pollAll() {
	d := e.Pane().Doc()
	was := *d.Status()
	d.Poll()
	for _, hook := range e.Hooks.Status {
		hook(d, &was)
	}
	for _, hook := range e.Hooks.Poll {
		hook(e.Host.Poll())
	}
	_, timers := e.UI.Loop().Take()
	for _, timer := range timers {
		timer.Run()()
	}
	e.Settle()
}

// refuse ends the latest watch of the marks, and reports whether another follows.
func (e *editor) refuse() (askedAgain bool) {
	refused := e.calls[api.Marks.Name]
	refused.End(errors.New("that file is not open"), true)
	e.pollAll()
	return e.calls[api.Marks.Name] != refused
}

func TestMarksThatWereAskedForByAnOldNameAreAskedForAgain(t *testing.T) {
	e := changed(t)
	e.File.State.Path = "b.txt"
	e.pollAll()
	if asked := testkit.Must(call.Unpack[api.MarksRequest](e.calls[api.Marks.Name].args)); asked.Path != "b.txt" {
		t.Errorf("the watch is of %s", asked.Path)
	}
}

func TestARefusedWatchRecovers(t *testing.T) {
	e := changed(t)
	if !e.refuse() {
		t.Fatal("the marks were not asked for again")
	}
	e.sendMarks(e.mark(api.Added, 2, 2, ada))
	e.wantSigns(1, " +")
	e.Run(keymap.NextChange).WantShown("change 1 of 1")
}

func TestAWatchThatIsAlwaysRefusedWaitsForTheFileToReconnect(t *testing.T) {
	e := changed(t)
	for attempts := 1; e.refuse(); attempts++ {
		if attempts > 10 {
			t.Fatal("the marks are asked for without end")
		}
	}
	e.Run(keymap.NextChange).WantShown("that file is not open")
	refused := e.calls[api.Marks.Name]
	e.File.State.Offline = "reconnecting"
	e.pollAll()
	if e.calls[api.Marks.Name] != refused {
		t.Error("the marks were asked for before the file was open again")
	}
	e.File.State.Offline = ""
	e.pollAll()
	if e.calls[api.Marks.Name] == refused {
		t.Error("the marks were not asked for after the file was open again")
	}
}
