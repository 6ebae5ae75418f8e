package host

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
)

func TestRecovery(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	owner := h.owner().add("b").sync()
	before := len(h.journalNow())
	owner.add("c").sync()
	journal := h.journalNow()
	for _, c := range []struct {
		size int
		want string
	}{{len(journal), "abc"}, {len(journal) - 1, "ab"}, {before + 3, "ab"}} {
		h.restartWith(journal[:c.size])
		owner = h.owner()
		owner.hears("recovered")
		if owner.has(c.want); !owner.Status().Modified || h.file() != "a" {
			t.Error("recovered work must be unsaved")
		}
	}
}

func TestDamagedJournalIsSetAside(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	owner := h.owner().add("b").sync()
	at := len(h.journalNow())
	owner.add("c").sync().add("d").sync()
	journal := h.journalNow()
	journal[at+15] ^= 1
	h.restartWith(journal)
	owner = h.owner()
	owner.hears("set aside")
	aside := testkit.Must(filepath.Glob(h.place().Journal() + ".damaged*"))
	if owner.has("a"); len(aside) != 1 || rescued(h.opts.StateDir) != "ab" {
		t.Errorf("set aside %v, rescued %q", aside, rescued(h.opts.StateDir))
	}
}

func TestDiscardedWorkStaysGone(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	g := h.join().add("b").sync()
	testkit.Check(h.Discard())
	h.start()
	h.owner().has("a")
	g.has("a")
	if g.hears("your text is in"); rescued(g.opts.StateDir) != "ab" {
		t.Error("the guest's text was not kept")
	}
}

func TestDeclinedWorkIsRescued(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "a")
	h.owner().add("b").sync()
	h.opts.Recover = func() bool { return false }
	h.restartWith(h.journalNow())
	if h.owner().has("a"); rescued(h.opts.StateDir) != "ab" {
		t.Error("no rescue file")
	}
}

func TestRecoveryMergesAChangeMadeMeanwhile(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "one\ntwo\n")
	h.owner().add("three\n").sync()
	testkit.Check(h.Close())
	testkit.Check(os.WriteFile(h.path, []byte("ONE\ntwo\n"), 0o644))
	h.start()
	h.owner().has("ONE\ntwo\nthree\n")
}

// This runs alone, so that it ends before the host has told the guests that their edits are on
// its disk. No power cut could take the journal back past that.
func TestGuestsAheadAfterAPowerCut(t *testing.T) {
	h := newFileHost(t, "one\n\ntwo\n")
	a, b := h.join(), h.join()
	early := h.journalNow()
	a.change(0, 0, "a1 ").sync()
	b.sync().add("b1\n").sync()
	a.sync()
	testkit.Check(h.Close())
	a.until("offline", offline)
	a.change(3, 3, "a2 ")
	h.restartWith(early)
	a.sync()
	b.has("a1 a2 one\n\ntwo\nb1\n")
	a.has("a1 a2 one\n\ntwo\nb1\n")
}

func TestGuestBeyondTheLog(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "one\n\ntwo\n\nthree\n")
	proxy := proxytest.New(t, h.addr)
	g, other := h.joinAt(proxy.Addr), h.join()
	proxy.Down(true)
	g.until("offline", offline)
	g.change(0, 3, "uno").change(5, 8, "dos")
	other.change(5, 8, "zwei").add("four\n").sync()
	other.overflowLog()
	proxy.Down(false)
	testkit.WantError(t, g.save(), "clash")
	g.has("uno\n\nzwei\n\nthree\nfour\n")
	if g.hears("your text is in"); !strings.Contains(rescued(g.opts.StateDir), "dos") {
		t.Error("the clash was not rescued")
	}
}

func TestHistoryIsLetGo(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	g := h.join()
	for range 60 {
		g.change(0, g.Text().Len(), strings.Repeat("x", 100_000)).sync()
	}
	g.change(0, g.Text().Len(), "small").sync().Discard()
	eventually(t, "a small model, log and journal", func() (small bool) {
		held := h.project.onLink.doc.Extent()
		small = held.Model == 5 && held.Oldest == held.Seq
		return small && len(h.journalNow()) < 2<<20
	})
	h.restartWith(h.journalNow())
	h.join().has("small")
}

func TestHeldEditsOfAGuestHereAreNotTheOwnersToSend(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "")
	door, _ := h.InviteDoor(h.Invites().Edit)
	g := &guest{Session: testkit.Must(client.Attach(door, client.Options{StateDir: h.opts.StateDir})), tb: t}
	g.Hold(true)
	testkit.WantError(t, g.add("private").Close(), "kept")
	owner := h.owner()
	if n := owner.Leftovers(); n != 0 || rescued(h.opts.StateDir) != "private" {
		t.Errorf("%d leftovers", n)
	}
	owner.hears("a guest over SSH")
}
