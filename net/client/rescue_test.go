package client

import (
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestGuestInTheHostsProcessIsNotToldWhereRescuesGo(t *testing.T) {
	h := newHouse(t, "a", "text")
	door, _ := h.InviteDoor(h.Invites().Edit)
	g := newGuest(t, testkit.Must(ConnectDoor(door, Options{Name: "guest", StateDir: h.opts.StateDir})))
	s := g.open("a")
	s.Hold(true)
	add(s, " held")
	s.doc.abandon(errLost)
	g.hears("your text is in")
	if strings.Contains(g.notices, h.opts.StateDir) || !strings.Contains(g.rescued(), "text held") {
		t.Errorf("the guest heard %q, and %q was rescued", g.notices, g.rescued())
	}
}
