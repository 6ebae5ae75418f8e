package wire

import (
	"slices"
	"testing"

	"tted/internal/testkit"
)

func TestPeopleTravelOnlyWhenTheyChange(t *testing.T) {
	two := []Person{{Site: 2, Name: "ann", Role: Editor}, {Site: 3, Name: "bob", Role: Editor}}
	demoted := []Person{two[0], {Site: 3, Name: "bob", Role: Viewer}}
	steps := []struct {
		people []Person
		travel bool
	}{
		{two, true}, {two, false}, {slices.Clone(two), false},
		{demoted, true}, {demoted[:1], true}, {demoted[:1], false},
		{nil, false}, {demoted[:1], true},
	}
	onPath(t, &path{rate: 1 << 30}, func(t *testing.T, guest, host Conn) {
		var sent PeopleSent
		for i, step := range steps {
			state := State{People: step.people}
			sent.Shorten(&state)
			if travel := state.People != nil; travel != step.travel {
				t.Errorf("state %d is sent with %v", i, state.People)
			}
			testkit.Check(host.Send(Control, Message{State: &state}))
			got := testkit.Must(guest.Recv(Control)).State
			if !slices.Equal(got.People, step.people) || got.SamePeople {
				t.Errorf("state %d arrived as %+v, want the people %v", i, got, step.people)
			}
			clear(got.People) // A reader may change its list.
		}
	})
}
