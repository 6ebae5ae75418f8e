package people_test

import (
	"testing"

	"tted/editor/internal/feature/featuretest"
	"tted/editor/internal/feature/people"
	"tted/editor/internal/text/edit"
	"tted/internal/session"
	"tted/keymap"
	"tted/ttf"
)

func withGuests(t *testing.T) *featuretest.Editor {
	e := featuretest.New(t, "one two", people.Register)
	e.File.State.People = []session.Person{
		{Site: 2, Name: "ada", Role: session.Writer, Selection: edit.CaretAt(3)},
		{Site: 3, Name: "grace", Role: session.Viewer, Selection: edit.CaretAt(7)},
	}
	return e.Poll()
}

func TestJumpTakesThePeopleInTurn(t *testing.T) {
	e := withGuests(t)
	for _, want := range []string{"one| two", "one two|", "one| two"} {
		e.Run(keymap.Jump).WantText(want)
	}
}

func TestFollowEndsAfterTheLastPerson(t *testing.T) {
	e := withGuests(t)
	for _, want := range []ttf.Site{2, 3, 0} {
		if got := e.Run(keymap.Follow).Pane().Leader(); got != want {
			t.Errorf("it follows site %d, want %d", got, want)
		}
	}
}

func TestACallCanBeAcceptedOnce(t *testing.T) {
	e := withGuests(t)
	offer := e.Hooks.Notice[0]
	if offer(session.Notice{Text: "ada saved"}) || !offer(session.Notice{Caller: 3}) {
		t.Fatal("the feature must take a call, and no other notice")
	}
	e.Run(keymap.AcceptCall).WantText("one two|")
	e.Run(keymap.AcceptCall).WantShown("nobody is calling")
}

func TestEnterAloneLetsNobodyIn(t *testing.T) {
	e := withGuests(t)
	e.File.State.Knocks = []session.Knock{{ID: 7, Name: "eve"}}
	e.Poll().Run(keymap.People).Keys("\n").WantShown("Let eve in?")
	if orders := e.Keys("\n").File.Orders; orders != nil {
		t.Errorf("it sent %+v", orders)
	}
}

func TestAKnockSaysWhereItComesFrom(t *testing.T) {
	for from, want := range map[string]string{"192.0.2.1": "  from 192.0.2.1", session.ThroughForward: "  through the forward"} {
		e := withGuests(t)
		e.File.State.Knocks = []session.Knock{{ID: 7, Name: "eve", From: from}}
		e.Poll().Run(keymap.People).WantShown(want)
	}
}
