package replica

import (
	"strings"
	"testing"

	"tted/net/internal/link"
)

func TestGuestInTheHostsProcessIsNotToldWhereRescuesGo(t *testing.T) {
	h := newTestHost(t, "a", "text")
	door, _ := h.InviteDoor(h.Invites().Edit)
	g := h.enterBy(door, "guest")
	s := g.open("a")
	s.Hold(true)
	add(s, " held")
	s.abandon(link.ErrLost)
	g.hears("your text is in")
	if strings.Contains(g.notices, h.opts.StateDir) || !strings.Contains(g.rescued(), "text held") {
		t.Errorf("the guest heard %q, and %q was rescued", g.notices, g.rescued())
	}
}
