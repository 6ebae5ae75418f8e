package host

import (
	"context"
	"strings"
	"sync"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
	"tted/net/internal/wire"
	"tted/ttf"
)

func TestJoiningWhileOthersType(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	var guests []*guest
	var typing sync.WaitGroup
	for i := range 6 {
		g := h.join()
		guests = append(guests, g)
		typing.Go(func() {
			for n := range 300 {
				at := min(buffer.Offset(n*7%50), g.Text().Len())
				g.change(at, at, "abcdef"[i:i+1]).Poll()
			}
			g.sync()
		})
	}
	typing.Wait()
	testkit.Check(guests[0].save())
	for i, g := range guests {
		if g.has(h.file()); strings.Count(h.file(), "abcdef"[i:i+1]) != 300 {
			t.Errorf("site %d's letters are not all there", g.Site())
		}
	}
}

func TestBadBatchEndsOnlyThatLink(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	other := h.join()
	for name, batch := range map[string]func(ttf.Site) wire.Batch{
		"out of range":   func(s ttf.Site) wire.Batch { return wire.Batch{Counter: 1, Op: ttf.Delete(s, 2, 5)} },
		"another's name": func(ttf.Site) wire.Batch { return wire.Batch{Counter: 1, Op: ttf.Insert(other.Site(), 0, "x")} },
		"the future":     func(s ttf.Site) wire.Batch { return wire.Batch{Counter: 1, Base: 9, Op: ttf.Insert(s, 0, "x")} },
		"a gap":          func(s ttf.Site) wire.Batch { return wire.Batch{Counter: 5, Op: ttf.Insert(s, 0, "x")} },
		"nothing hidden": func(s ttf.Site) wire.Batch { return wire.Batch{Counter: 1, Op: ttf.Restore(s, 0, "x")} },
		"a viewer's":     func(s ttf.Site) wire.Batch { return wire.Batch{Counter: 1, Op: ttf.Insert(s, 0, "x")} },
	} {
		token := h.Invites().Edit
		if name == "a viewer's" {
			token = h.Invites().View
		}
		conn, welcome := h.bare(token)
		testkit.Check(conn.Send(wire.Edits, wire.Message{Batch: new(batch(welcome.Site))}))
		if m := testkit.Must(conn.Recv(wire.Edits)); m.Bye == nil || m.Bye.Reason != wire.Rejected {
			t.Errorf("%s: got %+v", name, m)
		}
		other.has("abc")
	}
	conn, _ := h.bare(h.Invites().Edit)
	testkit.Check(conn.Send(wire.Edits, wire.Message{Request: &wire.Request{Save: true, Path: h.path + ".other"}}))
	if m := testkit.Must(conn.Recv(wire.Edits)); m.Reply.Error == "" {
		t.Error("a guest may save elsewhere")
	}
	_ = conn.Send(wire.Control, wire.Message{Chunk: make([]byte, 1<<16)})
	<-conn.Done()
	other.has("abc")
}

func TestCutBetweenTakingAndConfirming(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	proxy := proxytest.New(t, h.addr)
	g, other := h.joinAt(proxy.Addr), h.join()
	proxy.Stall(proxytest.ToGuest, true)
	g.add("once")
	other.sees("once")
	proxy.Down(true)
	g.until("offline", offline)
	if g.add(" twice"); g.Status().Unsent != 2 {
		t.Errorf("%d edits are waiting", g.Status().Unsent)
	}
	other.change(2, 2, "-").sync()
	proxy.Stall(proxytest.ToGuest, false)
	proxy.Down(false)
	g.has("on-ce twice")
	_, _, _ = g.Undo()
	_, _, _ = g.Undo()
	g.has("-")
}

func TestSilentLinkIsNoticed(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	proxy := proxytest.New(t, h.addr)
	g, idle := h.joinAt(proxy.Addr), h.join()
	proxy.Stall(proxytest.ToGuest, true)
	proxy.Stall(proxytest.ToHost, true)
	g.add("x").until("offline", offline)
	idle.hears("lost the link")
	proxy.Stall(proxytest.ToGuest, false)
	proxy.Stall(proxytest.ToHost, false)
	g.has("x")
	if idle.has("x"); strings.Count(idle.notices, "lost the link") != 1 {
		t.Errorf("a healthy link was dropped:\n%s", idle.notices)
	}
}

func TestStalledGuestCostsBoundedMemory(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	proxy := proxytest.New(t, h.addr)
	stalled, g := h.joinAt(proxy.Addr), h.join()
	proxy.Stall(proxytest.ToGuest, true)
	g.overflowLog()
	if h.project.onLink.doc.Extent().Oldest == 0 {
		t.Error("the log was not trimmed")
	}
	g.change(0, g.Text().Len(), "end").sync()
	proxy.Stall(proxytest.ToGuest, false)
	stalled.has("end")
}

func TestDriftIsCaught(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abc")
	g, other := h.join(), h.join()
	testkit.Check(g.Text().Apply(ttf.Update(9, 0, "X")))
	other.add("d").sync()
	g.hears("drifted")
	g.hears("your text is in")
	if g.has("abcd"); rescued(g.opts.StateDir) != "Xbcd" {
		t.Errorf("rescued %q", rescued(g.opts.StateDir))
	}
}

func TestGuestsOutlastTheHost(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	g := h.join().add("a")
	testkit.Check(g.save())
	testkit.Check(h.Close())
	g.until("the news", func(s client.Status) bool { return s.Offline == "the host has quit" })
	g.add("b")
	h.start()
	g.has("ab")
	_, _, _ = g.Undo()
	_, _, _ = g.Undo()
	g.has("")
}

func TestUnsentEditsAreOfferedAgain(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	proxy := proxytest.New(t, h.addr)
	g, other := h.joinAt(proxy.Addr), h.join()
	proxy.Stall(proxytest.ToGuest, true)
	g.add("taken")
	other.sees("taken")
	proxy.Down(true)
	g.add(" kept").until("offline", offline)
	testkit.WantError(t, g.Close(), "they are kept")

	g = testkit.Must(tryJoin(t, h.addr+"/"+h.Invites().Edit, g.opts))
	if n := g.Leftovers(); n != 1 {
		t.Fatalf("%d leftovers", n)
	}
	testkit.Check(g.SendLeftovers(context.Background()))
	if g.has("taken kept"); g.Leftovers() != 0 {
		t.Error("they would be sent again")
	}
}

func TestEditOverTheLimitLeavesTheRest(t *testing.T) {
	t.Parallel()
	g := newFileHost(t, "").join().add("a")
	testkit.WantError(t, g.Do(ttf.Insert(g.Site(), 0, strings.Repeat("x", client.MaxEdit+1)), buffer.Selection{}, false), "64 MiB")
	g.add("b").has("ab")
}

func TestCaretsTravel(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "abcdef")
	g, other := h.join(), h.join()
	g.Point(buffer.Selection{Anchor: 1, Caret: 4})
	other.change(0, 0, "12")
	other.until("the selection", func(s client.Status) bool {
		g.Poll()
		return s.People[0].Selection == buffer.Selection{Anchor: 3, Caret: 6}
	})
}
