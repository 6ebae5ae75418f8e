package replica

import (
	"testing"

	"tted/internal/session"
)

// rename waits for the reply too, as the host frees the old path only after it shows the new one.
func (g *guest) rename(from, to string) {
	s := g.open(from)
	g.Rename(s, to)
	g.until("the rename", func() bool { return s.Status().Path == to && len(s.requests.waiting) == 0 })
}

// In these tests nobody polls the first guest's sessions, as a script does not.

func TestOpenDoesNotTakeARenamedFileForItsOldPath(t *testing.T) {
	h := newTestHost(t, "a", "old")
	g, other := h.join(), h.join()
	old := g.open("a")
	other.rename("a", "b")
	h.write("a", "new")
	if got := g.open("a"); got == old || got.Text().String() != "new" {
		t.Errorf("a holds %q", got.Text())
	}
	if g.open("b") != old {
		t.Error("b is not the file that was renamed")
	}
}

func TestOpenFindsARenamedFileByItsNewPath(t *testing.T) {
	h := newTestHost(t, "a", "A", "b", "B")
	g, other := h.join(), h.join()
	a, b := g.open("a"), g.open("b")
	other.rename("b", "c")
	other.rename("a", "b")
	if g.open("b") != a || g.open("c") != b {
		t.Error("the files are mixed up")
	}
}

func TestOpenLeavesARenamedFileClosedAndItsEditsHeld(t *testing.T) {
	h := newTestHost(t, "a", "old")
	g, other := h.join(), h.join()
	old := g.open("a")
	old.Hold(true)
	g.Release(add(old, "!"), session.Drop{})
	other.rename("a", "b")
	if g.open("a") == old || len(g.Set.open) != 1 {
		t.Errorf("%d files are open", len(g.Set.open))
	}
	other.save("b")
	h.holds("b", "old")
}
