package host

import (
	"os"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/internal/testkit/proxytest"
	"tted/net/client"
)

func TestJournalBehindTheFile(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "one\n")
	owner := h.owner().add("tw").sync()
	behind := h.journalNow()
	testkit.Check(owner.add("o\nthree\n").save())
	h.restartWith(behind)
	h.owner().has("one\ntwo\nthree\n")
}

func TestJournalAheadOfTheFile(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "one\n")
	testkit.Check(h.owner().add("two\n").save())
	ahead := h.journalNow()
	testkit.Check(h.Close())
	h.write("one\n")
	h.restartWith(ahead)
	h.owner().hears("removed what was just typed")
	if got := rescued(h.opts.StateDir); got != "one\ntwo\n" {
		t.Errorf("rescued %q", got)
	}
}

func TestOnlyCopyIsRecovered(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]func(string) error{"deleted": os.Remove, "emptied": func(path string) error { return os.Truncate(path, 0) }} {
		for _, killed := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				h := newFileHost(t, "only\n")
				owner := h.owner()
				testkit.Check(damage(h.path))
				if killed {
					owner.until("the mark", func(s client.Status) bool { return s.Modified })
					h.restartWith(h.journalNow())
				} else {
					testkit.Check(h.Close())
					h.start()
				}
				owner = h.owner()
				owner.hears("recovered")
				owner.has("only\n")
			})
		}
	}
}

func TestConversionWhileTheHostIsDown(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ encoding, before, after string }{
		"dos2unix":    {"", "a\r\nb\r\n", "a\nb\n"},
		"iconv":       {"", "caf\xe9\n", "café\n"},
		"from a name": {"shift_jis", "\x93\xfa\x96\x7b\n", "日本\n"},
	} {
		for _, unsaved := range []string{"", "unsaved"} {
			t.Run(name, func(t *testing.T) {
				h := newFileHost(t, c.before)
				testkit.Check(h.Close())
				h.opts.Encoding = c.encoding
				h.start()
				g := h.join().add(unsaved).sync()
				testkit.Check(h.Close())
				h.write(c.after)
				h.start()
				testkit.Check(g.add("!").save())
				if h.file() != c.after+unsaved+"!" {
					t.Errorf("saved %q", h.file())
				}
			})
		}
	}
}

// forgotten has a guest's link cut after an edit that the host takes but cannot
// confirm, and returns a function that lets it back once the host has forgotten it.
func forgotten(h *fileHost, edit func(*guest)) (g *guest, back func()) {
	proxy := proxytest.New(h.tb, h.addr)
	g, other := h.joinAt(proxy.Addr), h.join()
	proxy.Stall(proxytest.ToGuest, true)
	edit(g)
	other.sees(g.Text().String())
	proxy.Down(true)
	g.until("offline", offline)
	other.hears("lost the link")
	return g, func() {
		h.forget(g.Site())
		proxy.Stall(proxytest.ToGuest, false)
		proxy.Down(false)
	}
}

func TestLostConfirmationADayLater(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "one\n")
	g, back := forgotten(h, func(g *guest) { g.add("f(1)\n") })
	g.replace("1)", "0, 1)").add("more\n")
	back()
	g.has("one\nf(0, 1)\nmore\n")
}

func TestClashAfterALongAbsenceFailsTheSave(t *testing.T) {
	t.Parallel()
	h := newFileHost(t, "n = 1\n")
	g, back := forgotten(h, func(g *guest) { g.add("end\n") })
	g.replace("1", "2")
	h.join().replace("1", "3").sync()
	back()
	testkit.WantError(t, g.save(), "line 1 is in a clash")
	if !strings.Contains(g.notices, "your text is in") || rescued(g.opts.StateDir) != "n = 2\nend\n" {
		t.Errorf("rescued %q; heard %s", rescued(g.opts.StateDir), g.notices)
	}
	g.has("n = 3\nend\n")
}

func TestHeldEditsFollowASaveAs(t *testing.T) {
	t.Parallel()
	for _, holdFirst := range []bool{false, true} {
		h := newFileHost(t, "a\n")
		owner, first, second := h.owner(), h.path, h.path+".new"
		owner.Hold(true)
		if holdFirst {
			owner.add("early\n")
		}
		testkit.Check(owner.saveWith(client.SaveOptions{Path: second}).Err)
		owner.until("the new name", func(s client.Status) bool { return s.File == "a.txt.new" })
		testkit.WantError(t, owner.add("held\n").Close(), "kept")
		for path, want := range map[string]int{first: 0, second: 1} {
			testkit.Check(h.Close())
			h.path = path
			h.start()
			if n := h.owner().Leftovers(); n != want {
				t.Errorf("%s is offered %d leftovers", path, n)
			}
		}
	}
}
