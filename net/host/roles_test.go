package host

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
	"tted/net/internal/wire"
	"tted/ttf"
)

// absentee joins to edit, and leaves with an edit that the host has not had.
func (h *fileHost) absentee() *guest {
	g := h.join()
	g.Hold(true)
	testkit.WantError(h.tb, g.add("unsent").Close(), "they are kept")
	h.awaitAbsence(g.Site())
	return g
}

func (h *fileHost) awaitAbsence(site ttf.Site) {
	eventually(h.tb, "the end of a link", func() (gone bool) {
		h.locked(func() { gone = h.people.peers[site] == nil })
		return gone
	})
}

// command has the owner's command carried out before it returns.
func (h *fileHost) command(verb wire.Verb, who ttf.Site, role wire.Role) {
	h.onOwnerCommand(wire.Command{Verb: verb, Who: uint32(who), Role: role})
}

func (h *fileHost) joinAs(user client.Options, token string) *guest {
	user.Token = token
	return testkit.Must(tryJoin(h.tb, h.addr, user))
}

func awayIn(s client.Status) (roles []client.Role) {
	for _, p := range s.People {
		if p.Away != client.Gone {
			roles = append(roles, p.Away)
		}
	}
	return roles
}

func (g *guest) seesAway(roles ...client.Role) {
	g.tb.Helper()
	g.until("who is away", func(s client.Status) bool { return slices.Equal(awayIn(s), roles) })
}

func TestLeftoversFollowThePersonsRole(t *testing.T) {
	t.Parallel()
	demote := func(h *fileHost, g *guest) { h.command(wire.SetRole, g.Site(), wire.Viewer) }
	for _, c := range []struct {
		name        string
		meanwhile   func(*fileHost, *guest)
		view, lands bool // which invite they come back with, and what becomes of the edit
	}{
		{name: "nothing", meanwhile: func(*fileHost, *guest) {}, lands: true},
		{name: "given the invite to view", meanwhile: func(*fileHost, *guest) {}, view: true},
		{name: "given a new invite", meanwhile: func(h *fileHost, _ *guest) { h.command(wire.Renew, 0, 0) }, lands: true},
		{name: "given a new invite to view", meanwhile: func(h *fileHost, _ *guest) { h.command(wire.Renew, 0, 0) }, view: true},
		{name: "demoted while away", meanwhile: demote},
		{name: "demoted on another link", meanwhile: func(h *fileHost, g *guest) { demote(h, h.joinAs(g.opts, h.Invites().Edit)) }},
		{name: "demoted and promoted", lands: true, meanwhile: func(h *fileHost, g *guest) {
			demote(h, g)
			h.command(wire.SetRole, g.Site(), wire.Editor)
		}},
		{name: "let in to view after a knock", meanwhile: func(h *fileHost, g *guest) {
			testkit.Must(h.knockAs(g.opts, h.owner(), client.Viewer))
		}},
		{name: "demoted, and the journal missed it", meanwhile: func(h *fileHost, g *guest) {
			before := h.journalNow()
			demote(h, g)
			h.restartWith(before)
		}},
		{name: "demoted, and the ticket is forgotten", meanwhile: func(h *fileHost, g *guest) {
			demote(h, g)
			h.forget(g.Site())
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			h := newFileHost(t, "text ")
			old := h.absentee()
			c.meanwhile(h, old)
			token, role := h.Invites().Edit, client.Editor
			if c.view {
				token, role = h.Invites().View, client.Viewer
			}
			g := h.joinAs(old.opts, token)
			if got := g.Status().Role; got != role {
				t.Errorf("the invite gave role %d", got)
			}
			err := g.SendLeftovers(context.Background())
			if c.lands {
				testkit.Check(err)
				g.has("text unsent")
				return
			}
			testkit.WantError(t, err, "only view")
			g.has("text ")
			if got := rescued(old.opts.StateDir); got != "text unsent" || !strings.Contains(g.notices+err.Error(), old.opts.StateDir) {
				t.Errorf("rescued %q, and said %v\n%s", got, err, g.notices)
			}
		})
	}
}

func TestRoleReachesEveryLink(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	first, other := h.join(), h.join()
	second := h.joinAs(first.opts, h.Invites().Edit)
	h.command(wire.SetRole, first.Site(), wire.Viewer)
	second.until("the new role", func(s client.Status) bool { return s.Role == client.Viewer })
	other.add("x").has("x")
}

func TestGrantedRoleOutlastsALink(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	proxy := proxytest.New(t, h.addr)
	g := testkit.Must(tryJoin(t, proxy.Addr+"/"+h.Invites().View, newUser(t)))
	h.command(wire.SetRole, g.Site(), wire.Editor)
	h.command(wire.Renew, 0, 0) // those here stay
	g.until("the new role", func(s client.Status) bool { return s.Role == client.Editor })
	h.restartWith(h.journalNow())
	g.until("the cut", offline)
	g.add("x").has("x")
}

func TestAbsentGuestIsShutOut(t *testing.T) {
	t.Parallel()
	for name, verb := range map[string]wire.Verb{"removed": wire.Remove, "invites renewed": wire.Renew} {
		for _, restart := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				h := newFileHost(t, "")
				proxy, owner := proxytest.New(t, h.addr), h.owner()
				g := h.joinAt(proxy.Addr)
				proxy.Down(true)
				owner.seesAway(client.Editor)
				g.until("the cut", offline)
				g.add("unsent")
				before := h.journalNow()
				h.command(verb, g.Site(), 0)
				owner.seesAway()
				if restart {
					h.restartWith(before)
				}
				proxy.Down(false)
				g.until("the refusal", func(s client.Status) bool { return s.Ended })
				testkit.WantError(t, g.Close(), "they are kept")
				h.join().has("")
			})
		}
	}
}

func TestAwayIsOneRowForAPerson(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	owner, g := h.owner(), h.absentee()
	owner.seesAway(client.Editor)
	again := h.joinAs(g.opts, h.Invites().Edit)
	owner.seesAway()
	again.Hold(true)
	testkit.WantError(t, again.add("more").Close(), "they are kept")
	owner.seesAway(client.Editor)
	owner.SetRole(again.Site(), client.Viewer)
	owner.seesAway(client.Viewer)
}

func TestKnownKeyOutlastsRenewal(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	owner, user := h.owner(), newUser(t)
	g := testkit.Must(h.knockAs(user, owner, client.Editor))
	g.Hold(true)
	testkit.WantError(t, g.add("unsent").Close(), "they are kept")
	h.awaitAbsence(g.Site())
	h.command(wire.Renew, 0, 0)
	owner.until("new invites", func(s client.Status) bool { return s.EditToken == h.Invites().Edit })
	owner.seesAway(client.Editor)
	testkit.Check(h.joinAs(user, "").SendLeftovers(context.Background()))
	owner.has("unsent")
}

func TestOwnKeyIsNeverShutOut(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	self := newUser(t)
	self.ConfigDir = h.opts.ConfigDir
	second, third := h.joinAs(self, ""), h.joinAs(self, "")
	h.command(wire.SetRole, second.Site(), wire.Viewer)
	h.command(wire.Remove, second.Site(), 0)
	second.until("the end", func(s client.Status) bool { return s.Ended })
	third.add("a").has("a")
	h.joinAs(self, "").add("b").has("ab")

	h.locked(func() { // as an older tted left it
		h.access.Removed = append(h.access.Removed, h.access.own.String())
	})
	h.storeAccess()
	h.restartWith(h.journalNow())
	h.joinAs(self, "").add("c").has("abc")
}

func TestStoredOrdersHold(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	testkit.Check(h.Close())
	testkit.Check(home.WriteFile(h.project.sharing.accessPath(), testkit.Must(os.ReadFile("testdata/v1.orders.access.json"))))
	h.start()
	for key, want := range map[string]client.Role{"SHA256:demoted": client.Viewer, "SHA256:other": client.Editor} {
		door, _ := h.KeyDoor(key)
		s := testkit.Must(client.Attach(door, client.Options{StateDir: h.opts.StateDir}))
		if got := s.Status().Role; got != want {
			t.Errorf("%s has role %d", key, got)
		}
		s.Discard()
	}
	if h.access.honours(&member{rights: rights{Granted: 1}}, "") || !h.access.honours(&member{rights: rights{Granted: 2}}, "") {
		t.Error("the renewal is not order 2")
	}
}
