package files_test

import (
	"errors"
	"slices"
	"testing"

	"tted/editor/internal/feature"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/files"
	"tted/internal/session"
	"tted/keymap"
)

func TestClosingUnsavedWorkWaitsForTheSave(t *testing.T) {
	e := featuretest.New(t, "", files.Register)
	e.File.State.Modified = true
	answer := func(result session.SaveResult) (closed bool) {
		e.File.Pending.Saves = []session.SaveResult{result}
		_, closed = e.Poll().Host.Closed["a.txt"]
		return closed
	}
	e.Poll().Run(keymap.CloseFile).Keys("y")
	if answer(session.SaveResult{Err: errors.New("it is read-only"), TryForce: true}) {
		t.Fatal("the file closed although its save failed")
	}
	e.WantShown("Overwrite it?")
	e.Keys("y")
	if !answer(session.SaveResult{}) || !slices.Equal(e.File.Saves, []session.Save{{}, {Force: true}}) {
		t.Errorf("it saved as %+v, and closed %v", e.File.Saves, e.Host.Closed)
	}
}

func TestNoQuestionOpensUnderSomeoneWhoIsTyping(t *testing.T) {
	e := featuretest.New(t, "", files.Register).Run(keymap.Save, keymap.Right)
	e.File.Pending.Saves = []session.SaveResult{{Err: errors.New("it is read-only"), TryForce: true}}
	e.Poll().WantShown("save again to choose")
	if e.UI.Dialog() != nil {
		t.Error("a question would take the next letter")
	}
}

func TestAGuestOverSSHReachesNoFileOnThisMachine(t *testing.T) {
	remote := func(e *feature.Editor) { e.Remote = true }
	for _, name := range []keymap.Action{keymap.SaveAs, keymap.InsertFile, keymap.Suspend} {
		featuretest.New(t, "", remote, files.Register).Run(name).WantShown("a guest over SSH")
	}
}
