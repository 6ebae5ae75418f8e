package editor

import (
	"fmt"
	"strings"
	"testing"

	"tted/editor/internal/quota"
	"tted/editor/internal/tty"
	"tted/internal/session"
)

const mib = 1 << 20

// lines returns text of about a size.
func lines(bytes int) string { return strings.Repeat(strings.Repeat("x", 63)+"\n", bytes/64) }

// guestIn returns a guest with 8 MiB, of which only so much is free, in a.txt.
func guestIn(t *testing.T, free int, disk map[string]string) *testWorkspace {
	share := quota.NewPool(quota.Limits{Each: 8 * mib, All: 64 * mib, Undo: mib}, 1000).Join(t.Context())
	share.Note(quota.Window, 8*mib*15/16-free)
	w := newGuestWorkspace(t, share, disk, "a.txt")
	w.resize(200, 70)
	return w
}

const overQuota = "over the limit of 8 MiB for a guest over SSH"

func (w *testWorkspace) holds(path string, bytes int) {
	w.host.tb.Helper()
	if got := w.files[path].text.Size(); got != bytes {
		w.host.tb.Errorf("%s has %d bytes, want %d", path, got, bytes)
	}
}

func TestAGuestsEditsAreBounded(t *testing.T) {
	w := guestIn(t, 2*mib, nil)
	for range 4 {
		w.send(tty.Paste{Text: lines(mib / 5)})
	}
	w.shows("that edit would be " + overQuota)
	full := 2 * len(lines(mib/5))
	w.holds("a.txt", full)
	w.keys("ab").holds("a.txt", full+2)
	w.keys("<ctrl+z><ctrl+z><ctrl+z>").send(tty.Paste{Text: lines(mib / 5)})
	w.holds("a.txt", full/2)
}

func TestAGuestsUndoIsBoundedAcrossFiles(t *testing.T) {
	part := lines(mib / 4)
	w := guestIn(t, 7*mib, map[string]string{"a.txt": part, "b.txt": part})
	churn := func() {
		w.keys("<ctrl+a><delete>").send(tty.Paste{Text: part})
		w.keys("<ctrl+a><delete>")
	}
	churn()
	w.shows("!no longer be undone")
	w.keys("<ctrl+o>b.txt<enter>").answer()
	churn()
	w.shows("your oldest edits can no longer be undone")
	if kept := w.m.Tabs.MemoryUse().Undo; kept > mib {
		t.Errorf("%d bytes of undo are kept", kept)
	}
	w.keys("<ctrl+z>").holds("b.txt", len(part))
	w.keys("<ctrl+o>a.txt<enter><ctrl+z>").holds("a.txt", len(part))
}

func TestAGuestsCutIsRefusedWhole(t *testing.T) {
	w := guestIn(t, mib, map[string]string{"a.txt": lines(2 * mib)})
	w.keys("<ctrl+c><ctrl+a><ctrl+x>").shows("copying that would be " + overQuota)
	w.holds("a.txt", 2*mib)
	w.keys("<ctrl+home><ctrl+v>").holds("a.txt", 2*mib+64)
}

func TestAGuestsCaretsAndSplitsAreBounded(t *testing.T) {
	w := guestIn(t, mib, map[string]string{"a.txt": strings.Repeat("x\n", 8000)})
	w.keys("<ctrl+a><alt+l>").shows("8000 carets")
	w.keys("<alt+v><ctrl+a><alt+l>").shows("those carets would be "+overQuota, "!8000 carets")
	for i := range 40 {
		w.keys([]string{"<alt+h>", "<alt+v>"}[i%2] + "<alt+o><alt+o>")
	}
	w.keys("<alt+v>").shows("16 splits is the limit")
}

func TestAGuestsFilesAreBounded(t *testing.T) {
	w := guestIn(t, 4*mib, map[string]string{"b.txt": lines(2 * mib), "c.txt": lines(2 * mib)})
	w.keys("<ctrl+o>b.txt<enter>").answer().keys("<ctrl+o>c.txt<enter>").answer().shows("c.txt would be " + overQuota)
	if _, closed := w.dropped["c.txt"]; !closed || w.entered != "b.txt" {
		t.Errorf("in %s, having closed %v", w.entered, w.dropped)
	}
	w.keys("<alt+q><ctrl+o>c.txt<enter>").answer().keys("x").holds("c.txt", 2*mib+1)

	w.guest, w.unsaved = &Person{Site: 2, Role: Writer, File: "c.txt"}, []string{"c.txt"}
	w.answer().keys("<alt+q><ctrl+o>b.txt<enter>").answer().shows("b.txt would be " + overQuota)
	w.unsaved = nil
	w.keys("<ctrl+o>b.txt<enter>").answer().keys("x").holds("b.txt", 2*mib+1)

	for i := range quota.MaxOpening + 1 {
		w.keys(fmt.Sprintf("<esc><ctrl+o>new%d<enter>", i))
	}
	w.shows("4 files are still loading")
}

func TestAGuestsWaitingPastesAreBounded(t *testing.T) {
	w := guestIn(t, 4*mib, map[string]string{"b.txt": ""}).keys("<ctrl+o>b.txt<enter>x")
	w.send(tty.Paste{Text: lines(5 * mib)})
	w.keys("y").answer().shows("a paste was left out, as it would be " + overQuota)
	w.in("b.txt", "xy|")
}

func TestAGuestsListsAreBounded(t *testing.T) {
	disk := map[string]string{}
	for i := range 8000 {
		disk[fmt.Sprint("file", i)] = "text"
	}
	w := guestIn(t, mib, disk)
	w.keys("<ctrl+o>").shows("Type a whole path", overQuota)
	w.keys("file7<enter>").answer().in("file7", "|text")
	if w.listed > 0 {
		t.Error("the paths were fetched")
	}

	w.keys("<alt+g>text<pgup>")
	for range 20_000 {
		w.events.Hits = append(w.events.Hits, session.Hit{Path: "file1", Line: 1, Column: 1, Text: "text"})
	}
	w.answer().shows("lines in 1 file; more would be "+overQuota, "!20000 lines")
	if last := w.queries[len(w.queries)-1]; last.Text != "" {
		t.Error("the search goes on")
	}
}

func TestAGuestsPatternsAreBounded(t *testing.T) {
	w := guestIn(t, 4*mib, map[string]string{"a.txt": "one\n", "long.txt": strings.Repeat("x", mib) + "one"})
	w.keys("<ctrl+f><alt+r>(o{30}){30}").shows("over the limit of 500 steps")
	w.keys("<esc><ctrl+f>o.e<enter>").in("a.txt", "‹one|\n")
	w.keys("<esc><ctrl+o>long.txt<enter>").answer()
	w.keys("<ctrl+f>o.e<enter>").shows("the search stopped at line 1", overQuota)
	w.keys("<ctrl+f>x{400}<enter>").shows("too long for this pattern")
	w.keys("<ctrl+f><alt+r>one<enter>").shows("1 of 1")
}
