package navigate_test

import (
	"testing"

	tea "charm.land/bubbletea/v2"

	"tted/buffer"
	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/pane"
	"tted/internal/session"
)

func TestGoingToAHitAndBack(t *testing.T) {
	e := featuretest.New(t, "he|re")
	e.Host.Files["b.txt"] = featuretest.NewSession("b.txt", "added\nadded\nfound it")
	e.Navigator.GoToHit(session.Hit{Path: "b.txt", Line: 1, Column: 7, Text: "found it"})
	e.Poll().WantText("added\nadded\nfound |it") // The line has moved since the search.

	e.File.PeerEdit(buffer.Change{Text: "new\n"})
	e.Poll().Navigator.GoBack()
	e.Settle().WantText("new\nhe|re")
	e.Navigator.GoBack()
	e.WantShown("no jump")
}

func TestAFileThatCannotOpenDropsTheKeysTypedForIt(t *testing.T) {
	e := featuretest.New(t, "")
	e.Navigator.Visit(".env", func(*pane.Pane) { t.Error("it arrived") })
	e.UI.TypeAhead().Keep(tea.KeyPressMsg{Text: "x"})
	e.Poll().WantShown(".env is not shared")
	if msg := e.UI.TypeAhead().Next(); msg != nil {
		t.Errorf("%v would go into the wrong file", msg)
	}
}

func TestAFileThatWasGivenUpOnClosesAgain(t *testing.T) {
	e := featuretest.New(t, "")
	e.Host.Files["b.txt"] = featuretest.NewSession("b.txt", "")
	e.Navigator.Visit("b.txt", func(*pane.Pane) { t.Error("it arrived") })
	e.UI.TypeAhead().GiveUp()
	if _, closed := e.Poll().Host.Closed["b.txt"]; !closed {
		t.Error("the file stays open")
	}
}
