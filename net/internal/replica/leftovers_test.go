package replica

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/disk/journal"
	"tted/internal/testkit"
)

func TestLeftoversOfEveryFileLandOnce(t *testing.T) {
	h := newTestHost(t, "a", "a", "b", "b", "c", "c", "hidden", "h\r\n")
	g, other := h.join(), h.join()
	a, b, c, hidden := g.open("a"), g.open("b"), g.open("c"), g.open("hidden")
	g.sees(add(c, "0"), "c0")
	add(a, "1") // the host takes it, and the guest never hears
	other.sees(other.open("a"), "a1")
	add(a, "2")
	b.Hold(true)
	hidden.Hold(true)
	add(b, "3")
	add(hidden, "4\n")
	g.kill()

	moved := other.open("b")
	other.Rename(moved, "moved")
	other.until("the rename", func() bool { return moved.Status().Path == "moved" })
	ruledOut := other.open("hidden")
	h.write(".gitignore", "hidden\n")
	other.until("the rule", func() bool { return ruledOut.Status().Ended })

	g = h.joinAs(g.opts, h.Invites().Edit)
	if got := g.leftoverNames(); !slices.Equal(got, []string{"a", "b", "hidden"}) {
		t.Errorf("offered %q", got)
	}
	testkit.WantError(t, g.Leftovers().Send(g.ctx), ErrRescued.Error())
	g.hears("your text is in")
	g.save("a", "moved")
	h.holds("a", "a12")
	h.holds("moved", "b3")
	if left := g.leftoverNames(); left != nil || g.rescued() != "h\r\n4\r\n" {
		t.Errorf("%q are left, and %q was rescued", left, g.rescued())
	}
}

func TestOwnersHeldEditsOutlastAKill(t *testing.T) {
	h := newTestHost(t, "a", "a")
	g := h.owner()
	a := g.open("a")
	a.Hold(true)
	g.Rename(add(a, "1"), "b")
	g.until("the rename", func() bool { return a.Status().Path == "b" })
	g.kill()
	testkit.Check(h.Close())
	h.start()
	g = h.owner()
	testkit.Check(g.Leftovers().Send(g.ctx))
	g.save("b")
	h.holds("b", "a1")
}

func (g *guest) plant(spool []byte) string {
	path := filepath.Join(g.opts.StateDir, "spool", g.link.ShareID+"-planted"+spoolExt)
	testkit.Check(home.WriteFile(path, spool))
	return path
}

// The fixture is what a guest had kept when it was killed, and never changes. Its
// host is long gone, so the edits are merged.
func TestVersion2SpoolOpens(t *testing.T) {
	h := newTestHost(t, "d/a.txt", "ONE\r\ntwo\r\nsent\r\n")
	g, spool := h.join(), testkit.Must(os.ReadFile("testdata/v2.spool"))
	g.plant(spool)
	testkit.Check(g.Leftovers().RescueAll())
	if got := g.rescued(); got != "one\r\ntwo\r\nsent\r\nunsent é\r\n" {
		t.Errorf("rescued %q", got)
	}
	g.plant(spool)
	testkit.Check(g.Leftovers().Send(g.ctx))
	g.save("d/a.txt")
	h.holds("d/a.txt", "ONE\r\ntwo\r\nsent\r\nunsent é\r\n")
}

func TestNewerSpoolIsLeftAlone(t *testing.T) {
	g := newTestHost(t).join()
	path := g.plant(nil)
	w := testkit.Must(journal.Create(path))
	w.Append(kindOpening, spoolHeader{Version: trackingSpool + 1})
	testkit.Check(w.Commit())
	w.Close()
	testkit.Check(g.Leftovers().Send(g.ctx))
	g.hears("upgrade tted")
	testkit.Must(os.Stat(path))
}
