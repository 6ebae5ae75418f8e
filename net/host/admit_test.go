package host

import (
	"fmt"
	"io"
	"net"
	"reflect"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
	"tted/ttf"
)

func TestWaysIn(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	self := newUser(t)
	self.ConfigDir = h.opts.ConfigDir
	invites := h.Invites()
	testkit.Check(h.Close())
	h.start() // invites outlast it
	for i, c := range []struct {
		token string
		user  client.Options
		want  client.Role
	}{{"", self, client.Editor}, {invites.Edit, newUser(t), client.Editor}, {invites.View, newUser(t), client.Viewer}, {invites.View, self, client.Viewer}} {
		c.user.Token = c.token
		if g := testkit.Must(tryJoin(t, h.addr, c.user)); g.Status().Role != c.want || g.Site() != ttf.Site(2+i) || g.Text().String() != "abc" {
			t.Errorf("case %d: site %d has %+v", i, g.Site(), g.Status())
		}
	}
	_, err := tryJoin(t, h.addr, newUser(t))
	testkit.WantError(t, err, "nobody is at the host")
	wrong := testkit.Must(identity.ParseToken(invites.Edit))
	wrong.Secret = identity.NewSecret()
	_, err = tryJoin(t, h.addr+"/"+wrong.String(), self)
	testkit.WantError(t, err, "invite is wrong")
	_, err = tryJoin(t, h.addr+"/"+newFileHost(t, "").Invites().Edit, self)
	testkit.WantError(t, err, "not from the host")
}

func (h *fileHost) knockAs(user client.Options, owner *guest, answer client.Role) (*guest, error) {
	var g *guest
	var keys [2]string
	user.OnKnock = func(yours, hosts string) { keys = [2]string{yours, hosts} }
	done := make(chan error)
	go func() {
		var err error
		g, err = tryJoin(h.tb, h.addr, user)
		done <- err
	}()
	owner.until("a knock", func(s client.Status) bool { return len(s.Knocks) > 0 })
	knock := owner.Status().Knocks[0]
	owner.Answer(knock.ID, answer)
	err := <-done
	if keys != [2]string{knock.Fingerprint, h.Invites().Fingerprint} {
		h.tb.Errorf("the guest saw %v, and the host %v", keys, knock)
	}
	owner.until("its end", func(s client.Status) bool { return len(s.Knocks) == 0 })
	return g, err
}

func TestKnock(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	owner, user := h.owner(), newUser(t)
	_, err := h.knockAs(user, owner, client.Gone)
	testkit.WantError(t, err, "did not let you in")
	testkit.Must(h.knockAs(user, owner, client.Viewer)).Discard()
	testkit.Check(h.Close())
	h.start()
	if role := testkit.Must(tryJoin(t, h.addr, user)).Status().Role; role != client.Viewer {
		t.Errorf("a known key has role %d", role)
	}

	testkit.Check(h.Close())
	h.opts.ConfigDir = t.TempDir()
	h.start()
	_, err = tryJoin(t, h.addr, user)
	testkit.WantError(t, err, "has changed")
}

func TestAKnockerIsToldThatTheHostQuit(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	h.owner()
	user, quit := newUser(t), make(chan error, 1)
	user.OnKnock = func(string, string) { go func() { quit <- h.Close() }() }
	_, err := tryJoin(t, h.addr, user)
	testkit.WantError(t, err, "the host quit without answering")
	testkit.Check(<-quit)
}

func TestNothingLeavesBeforeAdmission(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "secret")
	owner, conn := h.owner(), h.dial()
	testkit.Check(conn.Send(wire.Control, wire.Message{Hello: &wire.Hello{Version: 1}}))
	testkit.Check(conn.Send(wire.Edits, wire.Message{Batch: &wire.Batch{Counter: 1, Op: ttf.Insert(2, 0, "x")}}))
	testkit.Check(conn.Send(wire.Control, wire.Message{Command: &wire.Command{Verb: wire.Answer, Who: 1, Role: wire.Editor}}))
	if m := testkit.Must(conn.Recv(wire.Control)); !reflect.DeepEqual(m, wire.Message{Knocking: true, Size: m.Size}) {
		t.Errorf("got %+v", m)
	}
	owner.add("!").has("secret!")
	owner.Answer(1, client.Gone)
	if m := testkit.Must(conn.Recv(wire.Control)); m.Bye == nil {
		t.Errorf("got %+v", m)
	}
	if m, err := conn.Recv(wire.Edits); err == nil {
		t.Errorf("got %+v", m)
	}
}

func TestGoverning(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	owner, g, stays := h.owner(), h.join(), h.join()
	if s := g.Status(); s.EditToken != "" || s.ViewToken != "" {
		t.Error("a guest sees the invites")
	}
	stays.Remove(g.Site()) // which is not a guest's to say
	owner.SetRole(g.Site(), client.Viewer)
	g.until("the new role", func(s client.Status) bool { return s.Role == client.Viewer })
	testkit.WantError(t, g.save(), "only view")

	old := h.Invites().Edit
	owner.Remove(g.Site())
	g.until("the end", func(s client.Status) bool { return s.Ended })
	_, err := tryJoin(t, h.addr+"/"+old, g.opts)
	testkit.WantError(t, err, "renewed")
	_, err = tryJoin(t, h.addr, g.opts)
	testkit.WantError(t, err, "removed")

	old = h.Invites().Edit
	owner.RenewInvites()
	owner.until("new invites", func(s client.Status) bool { return s.EditToken != old })
	stays.add("x").has("x")
}

func TestNames(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	var g *guest
	for _, name := range []string{"sam", "sam", "\x1b[2J\u202E" + strings.Repeat("x", 99), ""} {
		user := newUser(t)
		user.Name = name
		g = testkit.Must(tryJoin(t, h.addr+"/"+h.Invites().View, user))
	}
	var names []string
	for _, p := range g.Status().People {
		names = append(names, p.Name)
	}
	if got, want := fmt.Sprint(names), "[sam sam-2 [2J"+strings.Repeat("x", 21)+" guest5]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFailuresAreRateLimited(t *testing.T) {
	h := newFileHost(t, "")
	wrong, user := testkit.Must(identity.ParseToken(h.Invites().Edit)), newUser(t)
	wrong.Secret = identity.NewSecret()
	eventually(t, "the limit", func() bool {
		_, err := tryJoin(t, h.addr+"/"+wrong.String(), user)
		return strings.Contains(err.Error(), "too many attempts")
	})
	h.owner()
	_, err := tryJoin(t, h.addr, user) // a knock counts too
	testkit.WantError(t, err, "too many attempts")
	h.join().has("")
}

func TestSilentVisitorIsDropped(t *testing.T) {
	t.Parallel()
	conn := testkit.Must(net.Dial("tcp", newFileHost(t, "").addr))
	defer conn.Close()
	if data, err := io.ReadAll(conn); len(data) > 0 || err != nil {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestFullHouse(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	door, _ := h.InviteDoor(h.Invites().View)
	for range wire.MaxPeople {
		t.Cleanup(testkit.Must(client.Attach(door, client.Options{StateDir: h.opts.StateDir})).Discard)
	}
	_, err := tryJoin(t, h.addr+"/"+h.Invites().Edit, newUser(t))
	testkit.WantError(t, err, "256 people")
}

func TestSecondOpenSaysHowToJoin(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	_, err := Open(h.path, h.opts)
	testkit.WantError(t, err, "tted --join "+h.addr)
}
