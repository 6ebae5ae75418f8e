package replica

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/internal/testkit/porttest"
	"tted/net/host"
)

const (
	before     = "one\ntwo\nthree\n"
	notWritten = "the host has not written some of your edits to its disk; they are kept"
)

// failingHost is a host of a.txt, alone or in its folder, that cannot write a journal.
type failingHost struct {
	*testHost
	folder bool
}

func eachKindOfHost(t *testing.T, test func(*testing.T, failingHost)) {
	t.Parallel()
	for name, folder := range map[string]bool{"file": false, "folder": true} {
		t.Run(name, func(t *testing.T) {
			h := failingHost{newTestHost(t, "a.txt", before), folder}
			h.restart(true)
			test(t, h)
		})
	}
}

// restart starts a host that knows nothing of what the last one had unsaved.
func (h failingHost) restart(failing bool) {
	_ = h.Close() // it has no journal, and says so
	journals := filepath.Join(h.opts.StateDir, "journal")
	testkit.Check(os.RemoveAll(journals))
	if failing {
		testkit.Check(os.WriteFile(journals, nil, 0o600))
	}
	if h.folder {
		h.start()
		return
	}
	opened := testkit.Must(host.Open(filepath.Join(h.dir, "a.txt"), h.opts))
	h.t.Cleanup(func() { _ = opened.Close() })
	h.Host = opened
	testkit.Check(h.Share(porttest.Listen(h.t, h.addr)))
}

// edit has a guest put some text at the start of a line of a.txt, and waits for the host to take it.
func (g *guest) edit(line int, text string) *Document {
	s := g.open("a.txt")
	testkit.Must(s.Sync(g.ctx))
	at := s.Text().LineStart(line)
	testkit.Check(s.Do(s.Text().Plan(s.Site(), buffer.Change{From: at, To: at, Text: text}), buffer.Selection{}, false))
	testkit.Must(s.Sync(g.ctx))
	return s
}

// await polls a session until a condition holds, at either kind of host.
func (g *guest) await(s *Document, what string, done func() bool) {
	g.t.Helper()
	g.until(what, func() bool {
		s.Poll()
		return done()
	})
}

func (g *guest) awaitWarning(s *Document) { g.await(s, "the warning", s.hostFailing) }

// comeBack joins as an earlier guest, and sends what that one left.
func (h failingHost) comeBack(g *guest) *guest {
	h.t.Helper()
	g = h.joinAs(g.opts, h.Invites().Edit)
	if got := g.leftoverNames(); !slices.Equal(got, []string{"a.txt"}) {
		h.t.Fatalf("the leftovers are %q", got)
	}
	testkit.Check(g.Leftovers().Send(g.ctx))
	return g
}

// saves has a guest save, and checks the file and that the guest has nothing left over.
func (h failingHost) saves(g *guest, want string) {
	h.t.Helper()
	testkit.Must(g.open("a.txt").Save(g.ctx))
	h.holds("a.txt", want)
	if err := g.Close(); err != nil || len(g.kept("spool")) > 0 {
		h.t.Errorf("leaving gave %v, and left %q", err, g.kept("spool"))
	}
}

// Two guests have typed in one line. Whichever comes back first, each brings only its own.
func TestGuestsBringUnstoredEditsToTheNextHost(t *testing.T) {
	for name, order := range map[string][]int{"in order": {0, 1}, "in reverse": {1, 0}} {
		t.Run(name, func(t *testing.T) {
			eachKindOfHost(t, func(_ *testing.T, h failingHost) {
				guests := []*guest{h.join(), h.join()}
				files := []*Document{guests[0].open("a.txt"), guests[1].open("a.txt")}
				guests[0].edit(0, "A ")
				guests[1].edit(0, "B ")
				guests[0].edit(2, "C ")
				for i, g := range guests {
					testkit.Must(files[i].Sync(g.ctx))
					g.awaitWarning(files[i])
					g.unplug()
				}
				h.restart(false)
				for _, i := range order {
					guests[i].plug()
					testkit.Must(files[i].Sync(guests[i].ctx))
				}
				h.saves(guests[0], "B A one\ntwo\nC three\n")
			})
		})
	}
}

func TestGuestThatLeavesKeepsUnstoredEdits(t *testing.T) {
	ways := map[string]func(*testing.T, *guest, *Document){
		"quits at once": func(t *testing.T, g *guest, _ *Document) { testkit.WantError(t, g.Close(), notWritten) },
		"closes the file": func(t *testing.T, g *guest, s *Document) {
			g.Release(s, session.Drop{})
			testkit.WantError(t, g.Close(), notWritten)
		},
		"discards held edits": func(t *testing.T, g *guest, s *Document) {
			g.awaitWarning(s)
			s.Hold(true)
			add(s, "held")
			g.Discard()
			testkit.WantError(t, g.Close(), notWritten)
		},
		"is killed": func(_ *testing.T, g *guest, s *Document) {
			g.awaitWarning(s)
			g.kill()
			<-s.spool.end()
		},
	}
	for name, leave := range ways {
		t.Run(name, func(t *testing.T) {
			eachKindOfHost(t, func(t *testing.T, h failingHost) {
				g := h.join()
				leave(t, g, g.edit(0, "A "))
				h.restart(false)
				h.saves(h.comeBack(g), "A "+before)
				if text := g.rescued(); text != "" {
					t.Errorf("%q was rescued", text)
				}
			})
		})
	}
}

func TestUnstoredEditsThatTheHostSavedLaterLandOnce(t *testing.T) {
	eachKindOfHost(t, func(_ *testing.T, h failingHost) {
		g, other := h.join(), h.join()
		s := g.edit(0, "A ")
		g.awaitWarning(s)
		g.kill()
		<-s.spool.end()
		other.edit(0, "B ")
		h.saves(other, "B A "+before)
		h.restart(false)
		h.saves(h.comeBack(g), "B A "+before)
	})
}

func TestLeftoversStayWhileTheHostCannotStoreThem(t *testing.T) {
	eachKindOfHost(t, func(t *testing.T, h failingHost) {
		g := h.join()
		s := g.edit(0, "A ")
		g.awaitWarning(s)
		g.kill()
		<-s.spool.end()
		h.restart(true)
		g = h.comeBack(g)
		g.link.Take()
		if said := g.link.Notices.Drain(); !slices.ContainsFunc(said, func(n session.Notice) bool { return strings.Contains(n.Text, notWritten) }) {
			t.Errorf("the guest heard %v", said)
		}
		h.restart(false)
		h.saves(h.comeBack(g), "A "+before)
	})
}

func TestHostWithNoJournalSendsNoSum(t *testing.T) {
	eachKindOfHost(t, func(t *testing.T, h failingHost) {
		g := h.join()
		s := g.edit(0, "A ")
		// Each edit gets its answer in a later round, so the second's comes after any Sum for the first.
		for range 2 {
			g.await(s, "the host's word", func() bool { return s.storage.reports })
			s.storage.reports = false
			g.edit(0, "B ")
		}
		if s.confirmed.seq != 0 || s.check != nil {
			t.Error("the host had this copy checked")
		}
		h.saves(g, "B B A "+before)
	})
}

// The fixture is what a guest had kept when it was killed, and never changes.
func TestVersion3SpoolOpens(t *testing.T) {
	h := failingHost{newTestHost(t, "a.txt", before), true}
	g := h.join()
	g.plant(testkit.Must(os.ReadFile("testdata/v3.spool")))
	testkit.Check(g.Leftovers().Send(g.ctx))
	h.saves(g, "A one\ntwo\nC three\n")
}
