package host

import (
	"slices"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestAnOvertakenEnterIsIgnored(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "", "b", "")
	ownerLink, guest := e.ownerLink(), e.viewer()
	a, b := guest.open("a"), guest.open("b")
	command(b, wire.Command{Verb: wire.Enter, Move: 2})
	ownerLink.until(t, "the guest in b", func(s wire.State) bool { return len(s.People) == 2 && s.People[1].File == "b" })
	command(a, wire.Command{Verb: wire.Enter, Move: 1})
	command(a, wire.Command{Verb: wire.Call, Move: 1})
	ownerLink.hears(t, "calls you")
	people := e.editor().welcome.State.People
	if !slices.ContainsFunc(people, func(p wire.Person) bool { return p.Site == guest.welcome.Site && p.File == "b" }) {
		t.Errorf("the people are %+v", people)
	}
}

// A version 2 guest cannot say that it has just closed the file.
func TestAVersion2GuestReopensAFileAtOnce(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "")
	guest := testkit.Must(hello(t, e.dial(), wire.Hello{Version: 2, Secret: secretOf(e.Invites().Edit)}))
	first := guest.open("a")
	second := guest.ask(wire.Ask{Doc: &wire.AskDoc{Path: "a"}})
	first.Close()
	if m := testkit.Must(second.Recv(wire.Control)); m.Welcome == nil {
		t.Errorf("the answer is %+v", m.Bye)
	}
}
