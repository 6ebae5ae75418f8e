package bridge

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/frontend/bridge/editortest"
	"tted/internal/testkit"
	"tted/net/client"
)

func TestAnEditorAndTwoSitesEndEqual(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 0))
			h := hosting(t, tree{"a.txt": []string{"", "one\r\n😀\r\n", "no end"}[seed%3]}.in(t.TempDir()), []string{"", "a.txt"}[seed%2])
			h.proxy.Delay(time.Duration(r.IntN(4)) * time.Millisecond)
			sites, g := []site{h.in("a.txt"), enter(h.join("kim"), "a.txt")}, h.guest(nil)
			f, waiting := g.open("a.txt", "mine\n"), 0
			for step := 0; step < 600 || g.Dropped == 0 && step < 20_000; step++ { // whether edits cross is up to the scheduler
				s, text := sites[r.IntN(2)], []string{"", "a", "😀", "\n", "é\nb"}[r.IntN(5)]
				among := func(length int) (from, to int) {
					from = r.IntN(length + 1)
					return from, min(from+r.IntN(4), length)
				}
				switch r.IntN(8) {
				case 0, 1:
					from, to := among(f.Len())
					waiting++
					f.Start(from, to, text, func(err error) { testkit.Check(err); waiting-- })
				case 2, 3:
					from, to := among(int(s.Text().Len()))
					s.replace(from, to, text)
				case 4:
					_, _, err := s.Undo()
					testkit.Check(err)
				case 5:
					s.sync()
				default:
					g.Take(r.IntN(20))
				}
				if step == 300 || step == 350 {
					h.proxy.Down(step == 300)
				}
				if step == 500 {
					g.Until("the link", func() bool { return waiting == 0 && g.Cursor("offline").URI == "" })
				}
			}
			f.Type(0, "END")
			g.Until("all copies to agree", func() bool {
				return sites[0].sync() == sites[1].sync() && sites[0].sync() == f.String() && strings.Contains(f.String(), "END")
			})
			f.Type(0, "!")
			want := f.String()
			if seed%3 == 1 {
				want = strings.ReplaceAll(want, "\n", "\r\n")
			}
			g.awaitFile(h.dir, "a.txt", want)
			g.awaitFile(g.opts.Root, "a.txt", want)
			if g.Dropped == 0 {
				t.Error("no edits crossed")
			}
		})
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "ab\n"})
	g := h.guest(nil)
	f := g.open("a.txt", "ab\n")
	edit := func(uri string, revision int, ranges ...editortest.Range) error {
		var delta []any
		for _, r := range ranges {
			delta = append(delta, map[string]any{"range": r, "replacement": "x"})
		}
		return g.Call("edit", map[string]any{"uri": uri, "revision": revision, "delta": delta})
	}
	testkit.WantError(t, edit(f.URI, 0, span(0, 0, 0, 3)), "past the end")
	testkit.WantError(t, edit(f.URI, 0, span(0, 0, 0, 2), span(0, 1, 1, 0)), "overlap")
	testkit.WantError(t, edit(f.URI, 1, span(0, 0, 0, 0)), "revision 1")
	testkit.WantError(t, edit(g.uri("b.txt"), 0, span(0, 0, 0, 0)), "not shared")
	testkit.WantError(t, edit(f.URI, 0), "malformed")
	testkit.WantError(t, f.Point(span(9, 0, 9, 0)), "past the end")
	testkit.WantError(t, g.Call("save", nil), "no method")
	testkit.WantError(t, g.Garble(framed("{")), "not JSON")
	testkit.WantError(t, g.Garble("Content-Length: 9999999999\r\n\r\n{"), "over the limit")

	h.in("a.txt").replace(0, 0, "1")
	f.Becomes("1ab\n")
	f.Type(3, "c")
	g.awaitFile(h.dir, "a.txt", "1abc\n")
}

func TestAViewersEditIsTakenBack(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "one\ntwo\n"})
	opts := h.options(t.TempDir())
	opts.Client.Token = h.Invites().View
	g, owner := newGuest(t, opts), h.in("a.txt")
	f := g.open("a.txt", "one\ntwo\n")
	owner.replace(8, 8, "three")
	f.Start(0, 0, "no", func(error) {})
	testkit.WantError(t, f.Replace(1, 7, "😀"), "only view")
	f.Becomes("one\ntwo\nthree")
	if got := owner.sync(); got != f.String() {
		t.Errorf("the host has %q", got)
	}
}

func TestARoleChangesMidway(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "text"})
	g, owner := h.guest(nil), h.in("a.txt")
	f := g.open("a.txt", "text")
	g.Until("the editor's user", func() bool { return owner.bridged().Site != 0 })
	who := owner.bridged().Site
	h.proxy.Down(true)
	f.Type(0, "late ")
	h.owner.SetRole(who, client.Viewer)
	g.Until("the role", func() bool { p := owner.bridged(); return p.Role == client.Viewer || p.Away == client.Viewer })
	h.proxy.Down(false)
	f.Becomes("text")
	g.Until("a rescue file", func() bool { return len(g.rescued()) > 0 })
	g.hasRescued("late text")
	testkit.WantError(t, f.Replace(0, 0, "no"), "only view")
	f.Becomes("text")

	g.Until("the link", func() bool { return owner.bridged().Role == client.Viewer })
	h.owner.SetRole(who, client.Editor)
	g.Until("an edit to be taken", func() bool { f.Becomes("text"); return f.Replace(4, 4, "!") == nil })
	g.awaitFile(h.dir, "a.txt", "text!")
}

func TestAReadOnlyFilesEditIsTakenBack(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "text"})
	testkit.Check(os.Chmod(filepath.Join(h.dir, "a.txt"), 0o444))
	f := h.guest(nil).open("a.txt", "text")
	testkit.WantError(t, f.Replace(0, 4, "x"), "read-only")
	f.Becomes("text")
}

func TestEditsWaitForTheLink(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a", "b.txt": "b"})
	g := h.guest(nil)
	f := g.open("a.txt", "a")
	h.proxy.Down(true)
	g.Hears("offline")
	f.Type(1, " away")
	g.awaitFile(g.opts.Root, "a.txt", "a away")
	g.cannotOpen("b.txt", "offline")
	f.Close()
	f = g.open("a.txt", "a away")
	h.in("a.txt").replace(0, 0, "meanwhile ")
	h.proxy.Down(false)
	f.Becomes("meanwhile a away")
	g.awaitFile(h.dir, "a.txt", "meanwhile a away")
	g.Sees("offline", "")
	g.open("b.txt", "").Becomes("b")
	g.hasRescued()
}

func TestAHostThatHasForgottenTheGuestSendsADifference(t *testing.T) {
	t.Parallel()
	for _, only := range []string{"", "a.txt"} {
		h := hosting(t, tree{"a.txt": "one\ntwo\nthree\n"}.in(t.TempDir()), only)
		g := h.guest(nil)
		f := g.open("a.txt", "one\ntwo\nthree\n")
		h.proxy.Down(true)
		h.stop()
		f.Type(3, "!")
		testkit.Check(os.RemoveAll(filepath.Join(h.opts.StateDir, "journal")))
		tree{"a.txt": "one\ntwo\n3\n"}.in(h.dir)
		h.start()
		h.proxy.Down(false)
		f.Becomes("one!\ntwo\n3\n")
		f.Type(0, ">")
		g.awaitFile(h.dir, "a.txt", ">one!\ntwo\n3\n")
	}
}

func TestAFileIsRenamedAndThenHidden(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a"})
	g, owner := h.guest(nil), h.in("a.txt")
	old := g.open("a.txt", "a")
	h.owner.Rename(owner.Session, "b.txt")
	g.Hears("a.txt is now b.txt")
	testkit.WantError(t, old.Point(span(0, 0, 0, 0)), "a.txt is now b.txt")
	renamed := g.open("b.txt", "")
	old.Type(1, "1")
	renamed.Becomes("a1")
	renamed.Type(2, "2")
	old.Becomes("a12")
	g.awaitFile(h.dir, "b.txt", "a12")
	if got := contents(filepath.Join(h.dir, "a.txt")); got != "(none)" {
		t.Errorf("the old name came back, with %q", got)
	}

	tree{".ttedignore": "b.txt\n"}.in(h.dir)
	g.Hears("b.txt: ")
	testkit.WantError(t, renamed.Replace(0, 1, "x"), "taken back")
	renamed.Becomes("a12")
	g.cannotOpen("b.txt", "stays local")
}

func TestOddBytesKeepTheirPlaces(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "\xef\xbb\xbf😀\xff\xfeé\rb\r\nc\nd\n"})
	g := h.guest(nil)
	f := g.open("a.txt", "")
	f.Becomes("😀\uFFFD\uFFFDé\nb\nc\nd\n")
	f.Type(6, "2")
	f.Type(2, "1")
	for _, dir := range []string{h.dir, g.opts.Root} {
		g.awaitFile(dir, "a.txt", "\xef\xbb\xbf😀\xff1\xfeé\rb2\r\nc\nd\n")
	}
}

func TestTypingDoesNotPutOffTheSave(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "\n", ".editorconfig": "root = true\n[*]\ntrim_trailing_whitespace = true\n"})
	g, owner := h.guest(nil), h.in("a.txt")
	f, typed := g.open("a.txt", "\n"), ""
	g.Until("both files to be written, with no pause in the typing", func() bool {
		f.Type(len(typed), "w ")
		typed += "w "
		return strings.HasPrefix(contents(filepath.Join(h.dir, "a.txt")), "w") && strings.HasPrefix(contents(g.path("a.txt")), "w")
	})
	g.awaitFile(h.dir, "a.txt", typed+"\n") // the line that is being typed is not trimmed
	for _, n := range append(h.owner.Poll().Notices, owner.Poll().Notices...) {
		if strings.Contains(n.Text, "saved") {
			t.Error("the others were told:", n.Text)
		}
	}
}

func TestNoSaveGoesOverAClash(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "one\n\ntwo\n"})
	g, owner := h.guest(nil), h.in("a.txt")
	f := g.open("a.txt", "one\n\ntwo\n")
	owner.replace(0, 3, "live")
	owner.sync()
	tree{"a.txt": "disk\n\ntwo\n"}.in(h.dir)
	g.Until("a clash", func() bool { return len(owner.poll().Clashes) > 0 })
	f.Becomes("live\n\ntwo\n")
	f.Type(9, "!")
	g.Hears("cannot save a.txt: a clash")
	g.awaitFile(h.dir, "a.txt", "disk\n\ntwo\n")
	owner.SettleClash(owner.poll().Clashes[0].ID, client.PickLive)
	g.awaitFile(h.dir, "a.txt", "live\n\ntwo!\n")
}

func TestLeavingSavesAndWrites(t *testing.T) {
	t.Parallel()
	for _, only := range []string{"", "a.txt"} {
		h := hosting(t, tree{"a.txt": "a"}.in(t.TempDir()), only)
		g := h.guest(nil)
		g.open("a.txt", "a").Type(1, "b")
		err := g.quit()
		if at, here := contents(filepath.Join(h.dir, "a.txt")), contents(g.path("a.txt")); err != nil || at != "ab" || here != "ab" {
			t.Errorf("%v: the host has %q, and the guest %q", err, at, here)
		}
	}
}

func TestEditsAreGatheredForAnEditorThatDoesNotRead(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": ""})
	g, owner := h.guest(nil), h.in("a.txt")
	f := g.open("a.txt", "")
	g.stall.Lock()
	for i := range 200 {
		owner.replace(0, int(owner.Text().Len()), strings.Repeat(fmt.Sprint(i%10), 20<<10))
		owner.sync()
	}
	owner.replace(0, int(owner.Text().Len()), "last")
	owner.sync()
	g.awaitFile(g.opts.Root, "a.txt", "last") // so the bridge has had them all
	f.Start(0, 0, "x", testkit.Check)
	g.stall.Unlock()
	f.Becomes("xlast")
	if g.Dropped > 10 {
		t.Errorf("%d edits waited for the editor", g.Dropped)
	}
}

func TestCursorsShowBothWays(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "😀b\ncd\n", "dir/b c.txt": "x\nyz"})
	g, link := h.guest(nil), h.join("kim")
	f, kim := g.open("a.txt", "😀b\ncd\n"), enter(link, "a.txt")
	kim.Point(buffer.Selection{Anchor: 4, Caret: 1})
	g.Sees("kim", f.URI, span(1, 1, 0, 1))
	f.Type(0, "\n")
	g.Sees("kim", f.URI, span(2, 1, 1, 1))
	g.Until("the edit", func() bool { return kim.sync() == f.String() })
	kim.PointAll([]buffer.Selection{{Anchor: 1, Caret: 2}, {Anchor: 5, Caret: 5}})
	g.Sees("kim", f.URI, span(1, 0, 1, 1), span(2, 1, 2, 1))

	testkit.Check(f.Point(span(2, 2, 2, 0), span(1, 1, 1, 9)))
	g.Until("the editor's selections", func() bool {
		p := kim.bridged()
		return p.File == "a.txt" && p.Selection == buffer.Selection{Anchor: 6, Caret: 4} && fmt.Sprint(kim.CaretsOf(p.Site)) == "[{2 3} {6 4}]"
	})

	kim = enter(link, "dir/b c.txt") // which the editor has not opened
	kim.Point(buffer.Selection{Anchor: 3, Caret: 3})
	g.Until("kim to move", func() bool { kim.poll(); return g.Cursor("kim").URI != f.URI })
	g.Sees("kim", g.uri("dir/b c.txt"), span(1, 1, 1, 1))
	if g.Cleared > 0 {
		t.Error("a cursor went on its way to another file, which ends following")
	}
	other := g.open("dir/b c.txt", "x\nyz")
	g.Until("the editor to move", func() bool { return kim.bridged().File == "dir/b c.txt" })
	other.Close()
	g.Until("the editor to be in no file", func() bool { return kim.bridged().File == "" })
	g.Until("a cursor in a closed file to get a new id", func() bool { return g.Cleared == 1 })
	link.Enter(nil)
	g.Sees("kim", "")
	link.Enter(kim.Session)
	g.Sees("kim", other.URI, span(1, 1, 1, 1))
	link.Discard()
	g.Sees("kim", "")
	g.Sees("vim", "")
}

// A --pipe guest closes its file before it enters the next, so it is in none for a moment.
func TestACursorOutlastsAMoveThroughNoFile(t *testing.T) {
	t.Parallel()
	h := newTestHost(t, tree{"a.txt": "a"})
	g, link := h.guest(nil), h.join("kim")
	f, first := g.open("a.txt", "a"), enter(link, "a.txt")
	g.Sees("kim", f.URI, span(0, 0, 0, 0))
	next := testkit.Must(link.Open(t.Context(), "new.txt"))
	link.Release(first.Session, client.Drop{})
	g.Until("kim to be in no file", func() bool {
		link.Poll()
		return slices.ContainsFunc(link.Status().People, func(p client.Person) bool { return p.Name == "kim" && p.File == "" })
	})
	h.in("a.txt").replace(0, 0, "edited ") // An edit has the cursors in its file sent again.
	f.Becomes("edited a")
	link.Enter(next)
	g.Sees("kim", g.uri("new.txt"), span(0, 0, 0, 0))
	if g.Cleared > 0 {
		t.Error("the cursor was removed on its way to another file, which ends following")
	}
}
