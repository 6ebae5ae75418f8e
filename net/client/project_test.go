package client

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/net/host"
	"tted/ttf"
)

func TestSaveAllHasEverySessionsEdits(t *testing.T) {
	h := newTestHost(t, "a", "a", "b", "\xff\xfeb\x00\r\x00\n\x00", "held", "h")
	for i, g := range []*guest{h.join(), h.owner()} {
		a, b, fresh, held := g.open("a"), g.open("b"), g.open("new/c"), g.open("held")
		held.Hold(true)
		add(held, "!")
		for range 3 { // the first is in flight, and the others wait
			add(a, "1")
			add(fresh, "2")
		}
		add(b, "é")
		testkit.Check(g.saveAll())
		h.holds("a", "a"+strings.Repeat("111", i+1))
		h.holds("b", "\xff\xfeb\x00\r\x00\n\x00"+strings.Repeat("\xe9\x00", i+1))
		h.holds("new/c", strings.Repeat("222", i+1))
		h.holds("held", "h")
		var printed bytes.Buffer
		testkit.Check(b.Copy().Print(&printed))
		h.holds("b", printed.String())
	}
}

func TestSpellingsOfAFileShareASession(t *testing.T) {
	h := newTestHost(t, "d/a", "a")
	paths := []string{"d/a", "./d//a", "d/a"}
	if os.Symlink("d", filepath.Join(h.dir, "link")) == nil {
		paths = append(paths, "link/a")
	}
	g := h.join()
	opened := append(slices.Clone(g.started(paths...)), g.started(paths...)...)
	for _, o := range opened {
		if o.Err != nil || o.Session != opened[0].Session || o.Session.Status().Path != "d/a" {
			t.Fatalf("got %+v", opened)
		}
	}
	g.sees(add(opened[0].Session, "b"), "ab")
}

func TestPeopleAreInFiles(t *testing.T) {
	h := newTestHost(t, "a", "aaa", "b", "bbb")
	g, other := h.join(), h.join()
	a, b := g.open("a"), g.open("b")
	a.PointAll([]buffer.Selection{{Anchor: 1, Caret: 1}, {Anchor: 2, Caret: 2}})
	there := other.open("a")
	other.Enter(there)
	shownIn := func(file string, elsewhere bool) {
		t.Helper()
		other.until("the move to "+file, func() bool {
			return slices.ContainsFunc(there.Status().People, func(p Person) bool {
				return p.Site == g.Site() && p.Role == Editor && p.File == file && p.Elsewhere == elsewhere
			})
		})
	}
	for range 20 {
		g.Enter(a)
		g.Enter(b)
	}
	shownIn("b", true)
	g.Enter(a)
	shownIn("a", false)
	for len(there.CaretsOf(g.Site())) != 2 { // g sends them again once it hears of the other
		select {
		case <-g.Ready():
			g.poll()
		case <-other.Ready():
			other.poll()
		case <-g.ctx.Done():
			t.Fatal("waited in vain for the carets")
		}
	}
	g.unplug()
	g.Enter(b)
	g.plug()
	g.sees(b, "bbb")
	shownIn("b", true)
	g.Release(b, Drop{})
	shownIn("", true)
}

func TestOneFilesTroubleEndsThatSessionOnly(t *testing.T) {
	h := newTestHost(t, "a", "a", "b", "b", ".gitignore", "")
	g := h.join()
	a, b, rules := g.open("a"), g.open("b"), g.open(".gitignore")
	testkit.WantError(t, rules.Do(ttf.Insert(rules.Site(), 0, "x"), buffer.Selection{}, false), "only the host")
	if rules.Status().Role != Viewer || a.Status().Role != Editor {
		t.Errorf("roles %d and %d", rules.Status().Role, a.Status().Role)
	}
	testkit.WantError(t, g.started("../a")[0].Err, "cannot open ../a")
	testkit.WantError(t, g.started(strings.Repeat("a", 5000))[0].Err, "over the limit")

	b.Hold(true)
	add(b, " unsent")
	h.write(".gitignore", "b\n")
	g.hears("your text is in")
	if status := b.Status(); !status.Ended || !strings.Contains(status.Offline, "no longer shared") || g.rescued() != "b unsent" {
		t.Errorf("%+v, with %q rescued", status, g.rescued())
	}
	g.sees(add(a, "!"), "a!")
	if err := g.Close(); err != nil || len(g.kept("spool")) > 0 {
		t.Errorf("%v, and kept %q", err, g.kept("spool"))
	}
}

func TestOfflineEditsFollowARenameAndARestart(t *testing.T) {
	for name, restart := range map[string]func(*testHost){
		"same run": func(*testHost) {},
		"restart":  func(h *testHost) { testkit.Check(h.Close()); h.start() },
	} {
		t.Run(name, func(t *testing.T) {
			h := newTestHost(t, "a", "a\n", "b", "b\n", "c", "c\n")
			g, other := h.join(), h.join()
			a, b, c := g.open("a"), g.open("b"), g.open("c")
			g.List()
			g.unplug()
			add(a, "1")
			add(b, "2")
			g.Release(add(c, "3"), Drop{})
			testkit.WantError(t, g.started("d")[0].Err, "offline")
			testkit.WantError(t, g.saveAll(), "offline")
			g.Search(Query{Text: "a"})
			g.until("the search", func() bool { return g.heard.SearchEnded })
			testkit.WantError(t, g.heard.SearchErr, "offline")

			moved := other.open("b")
			other.Rename(moved, "d/b")
			other.until("the rename", func() bool { return moved.Status().Path == "d/b" })
			testkit.Check(other.Close())
			restart(h)
			g.plug()
			g.sees(a, "a\n1")
			g.sees(b, "b\n2")
			g.until("the list", func() bool { return slices.Equal(g.Project().Paths, []string{"a", "c", "d/b"}) })
			testkit.Check(g.saveAll())
			h.holds("c", "c\n3")
			h.holds("d/b", "b\n2")
			if undone, _, _ := a.Undo(); undone.Empty() || b.Status().Path != "d/b" || g.rescued() != "" {
				t.Errorf("undid %v; in %q; rescued %q", undone, b.Status().Path, g.rescued())
			}
		})
	}
}

func TestEditsMergeIntoAHostThatHasForgotten(t *testing.T) {
	h := newTestHost(t, "a", "one\ntwo\n", "b", "b\n")
	g := h.join()
	a, b := g.open("a"), g.open("b")
	g.unplug()
	add(a, "three\n")
	add(b, "c\n")
	testkit.Check(h.Close())
	h.opts.StateDir = t.TempDir()
	h.write("a", "ONE\ntwo\n")
	h.start()
	g.plug()
	g.sees(a, "ONE\ntwo\nthree\n")
	g.sees(b, "b\nc\n")
}

func TestReleaseLosesNothing(t *testing.T) {
	h := newTestHost(t, "sent", "", "held", "", "dropped", "", "closed", "")
	g := h.join()
	held, dropped := g.open("held"), g.open("dropped")
	held.Hold(true)
	dropped.Hold(true)
	g.Release(add(held, "h"), Drop{})
	g.Release(add(dropped, "d"), Drop{Edits: true})
	for range 5 {
		g.Release(add(add(g.open("sent"), "1"), "2"), Drop{})
	}
	if back, gone := g.open("held").Text().String(), g.open("dropped").Text().String(); back != "h" || gone != "" {
		t.Errorf("opened again as %q and %q", back, gone)
	}
	add(add(g.open("closed"), "1"), "2")
	testkit.WantError(t, g.Close(), "held: some edits did not reach the host; they are kept")

	g = h.joinAs(g.opts, h.Invites().Edit)
	testkit.Check(g.SendLeftovers(g.ctx))
	testkit.Check(g.saveAll())
	for path, text := range map[string]string{"sent": "1212121212", "held": "h", "dropped": "", "closed": "12"} {
		h.holds(path, text)
	}
}

func TestReleasedEditsCanBeDroppedButNotAfterClose(t *testing.T) {
	g := newTestHost(t, "closed", "", "released", "").join()
	closed, released := g.open("closed"), g.open("released")
	g.unplug()
	testkit.Check(add(closed, "x").Close())
	g.Release(add(released, "x"), Drop{})
	closed.Discard()
	released.Discard()
	testkit.WantError(t, g.Close(), "closed: ")
	if kept := g.kept("spool"); len(kept) != 1 {
		t.Errorf("kept %q", kept)
	}
}

func TestCloseTellsOfARescueOnTheWayOut(t *testing.T) {
	h := newTestHost(t, "a", "a")
	g, other := h.join(), h.join()
	a, theirs := g.open("a"), other.open("a")
	h.write(".gitignore", "a\n")
	other.until("the rule", func() bool { return theirs.Status().Ended })
	add(a, "!")
	testkit.WantError(t, g.Close(), ErrRescued.Error())
	if g.rescued() != "a!" {
		t.Errorf("rescued %q", g.rescued())
	}
}

func TestOwnerDropsAFilesUnsavedWork(t *testing.T) {
	g := newTestHost(t, "a", "a").owner()
	for range 10 {
		a := add(g.open("a"), "x")
		g.until("the edit", func() bool { return len(g.Project().Unsaved) == 1 })
		g.Release(add(a, "y"), Drop{File: true})
		g.until("the drop", func() bool { return len(g.Project().Unsaved) == 0 })
		if got := g.open("a").Text().String(); got != "a" {
			t.Fatalf("opened again as %q", got)
		}
	}
}

// As the pipe uses a link: positions move at a session's own Sync, and never else.
func TestHeldSessionsStandStillUntilSync(t *testing.T) {
	h := newTestHost(t, "a", "a", "b", "b")
	g, other := h.join(), h.join()
	a, b, theirs := g.open("a"), g.open("b"), other.open("a")
	a.Hold(true)
	b.Hold(true)
	add(a, "1")
	testkit.Check(theirs.Do(ttf.Insert(theirs.Site(), 0, "0"), buffer.Selection{}, false))
	testkit.Must(theirs.Sync(other.ctx))
	g.link.Conn.Wire.Close()
	testkit.Must(add(b, "2").Sync(g.ctx))
	testkit.Must(g.Files(g.ctx))
	testkit.Must(theirs.Sync(other.ctx))
	if a.Text().String() != "a1" || theirs.Text().String() != "0a" {
		t.Errorf("%q here and %q there", a.Text(), theirs.Text())
	}
	testkit.Must(a.Save(g.ctx))
	h.holds("a", "0a1")
}

func TestLaterSearchReplacesTheEarlier(t *testing.T) {
	g := newTestHost(t, "a", strings.Repeat("many\n", 5000), "b", "x\n").join()
	g.sees(add(g.open("b"), "a rare word"), "x\na rare word")
	g.Search(Query{Text: "many"})
	g.until("some hits", func() bool { return len(g.heard.Hits) > 0 })
	for range 10 {
		g.Search(Query{Text: "man"})
		g.poll()
	}
	g.Search(Query{Text: "r.re", Regex: true})
	g.heard = Events{}
	g.until("the end", func() bool { return g.heard.SearchEnded })
	if want := []Hit{{Path: "b", Line: 2, Column: 3, Len: 4, Text: "a rare word"}}; !slices.Equal(g.heard.Hits, want) || g.heard.SearchErr != nil {
		t.Errorf("%d hits, from %+v; %v", len(g.heard.Hits), g.heard.Hits[:min(len(g.heard.Hits), 2)], g.heard.SearchErr)
	}
}

func TestJoinIsForOneFileAndConnectForBoth(t *testing.T) {
	h := newTestHost(t, "a", "a")
	_, err := Join(t.Context(), h.addr+"/"+h.Invites().Edit, newUser(t))
	testkit.WantError(t, err, "shares a folder")

	folder := h.join()
	testkit.Check(h.Close())
	h.Host = testkit.Must(host.Open(filepath.Join(h.dir, "a"), h.opts))
	defer h.Close()
	testkit.Check(h.Share(porttest.Listen(h.t, h.addr)))
	folder.until("the refusal", func() bool { return strings.Contains(folder.Status().Offline, "another") })

	g := h.join()
	if paths, _ := g.Files(g.ctx); g.open("a") != g.Only() || !g.Project().Single || !slices.Equal(paths, []string{"a"}) {
		t.Errorf("%+v, with %q", g.Project(), paths)
	}
	testkit.WantError(t, g.started("b")[0].Err, "shares only a")
	add(g.Only(), "b")
	testkit.Check(g.saveAll())
	h.holds("a", "ab")
}

func TestRemovalEndsEverySession(t *testing.T) {
	h := newTestHost(t, "a", "a")
	g := h.join()
	a := g.open("a")
	h.owner().Remove(g.Site())
	g.until("the end", func() bool { return g.Status().Ended && a.Status().Ended })
	testkit.WantError(t, a.Do(ttf.Insert(a.Site(), 0, "x"), buffer.Selection{}, false), "removed")
	_, err := g.Open(g.ctx, "b")
	testkit.WantError(t, err, "removed")
	_, err = g.Files(g.ctx)
	testkit.WantError(t, err, "removed")
}

func TestGivingUpDuringTheDialSaysWhy(t *testing.T) {
	h := newTestHost(t, "a.txt", "a")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("out of patience"))
	_, err := Connect(ctx, h.addr, Options{ConfigDir: t.TempDir(), StateDir: t.TempDir()})
	testkit.WantError(t, err, "out of patience")
}
