package host

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/internal/document"
	"tted/net/internal/wire"
	"tted/ttf"
)

// renaming plans to turn the first "old" of a text into "new".
func renaming(path, text string) edits.File {
	at := buffer.Offset(strings.Index(text, "old"))
	return edits.File{Path: path, Base: buffer.New(text), Changes: []buffer.Change{{From: at, To: at + 3, Text: "new"}}}
}

func writer(site ttf.Site) service.Person { return service.Person{Site: site, Role: session.Writer} }

func TestAnEditOfSeveralFilesIsCreditedAndJournalled(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "x\nold\n", "b", "old")
	guest := e.editor()
	a, site := guest.open("a").add("typed"), guest.welcome.Site
	receipt := testkit.Must(e.edits.Apply(t.Context(), writer(site), []edits.File{renaming("a", "x\nold\n"), renaming("b", "old")}))
	if got := fmt.Sprint(receipt.Files, receipt.Changes, receipt.Touched, receipt.Others); got != "2 2 [{a 2}] [b]" {
		t.Errorf("the receipt has %s", got)
	}
	a.add("!").has("x\nnew\ntyped!") // Its author took the entry for someone else's, and can go on.
	if author, _ := a.text.Author(1); author != site {
		t.Errorf("the line is credited to site %d, not %d", author, site)
	}
	e.holds("b", "old")
	e.kill()
	e.open()
	b := e.editor().open("b")
	b.has("new")
	if author, _ := b.text.Author(0); author != site {
		t.Errorf("after a restart, the line is credited to site %d, not %d", author, site)
	}
}

func TestAnEditWithOneRefusedFileChangesNothing(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "old", ".env", "old", ".gitignore", "old")
	for path, want := range map[string]string{
		".env": "not shared", ".gitignore": "only the host", "missing": "no such file", "../a": "nothing was changed", "a": "twice",
	} {
		_, err := e.edits.Apply(t.Context(), writer(2), []edits.File{renaming("a", "old"), renaming(path, "old")})
		testkit.WantError(t, err, want)
		e.awaitDocs(0)
	}
	_, err := e.edits.Apply(t.Context(), service.Person{Site: 2, Role: session.Viewer}, []edits.File{renaming("a", "old")})
	testkit.WantError(t, err, "only view")
	e.editor().open("a").has("old")
}

func TestAHostOfOneFileEditsOnlyThat(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a", "old", "b", "old")
	e.share(testkit.Must(Open(e.abs("a"), e.opts)))
	guest := e.join()
	_, err := e.edits.Apply(t.Context(), writer(guest.Site()), []edits.File{renaming("a", "old"), renaming("b", "old")})
	testkit.WantError(t, err, "not shared")
	guest.Hold(true)
	guest.add(" held").change(0, 0, "held ")
	testkit.Must(e.edits.Apply(t.Context(), writer(guest.Site()), []edits.File{renaming("a", "old")}))
	guest.sync().has("held new held")
	e.owner().sees("held new held")
}

func TestAFormatterSparesAPartnersLineButNotItsAuthors(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t, "a", "a \nb")
	guest := e.editor()
	a := guest.open("a").add(" ")
	testkit.Check(a.Send(wire.Presence, wire.Message{Carets: []wire.Caret{{Seq: a.welcome.Seq, Anchor: 5, Caret: 5}}}))
	eventually(t, "the caret", func() (there bool) {
		testkit.Check(e.openDocs()[0].doc.Edit(func(live document.Live) error {
			there = slices.Contains(live.Carets(0), 5)
			return nil
		}))
		return there
	})
	trim := func(by ttf.Site, changes ...buffer.Change) {
		testkit.Must(e.edits.Apply(t.Context(), writer(by), []edits.File{{Path: "a", Base: a.text.Snapshot(), Changes: changes, SpareCarets: true}}))
	}
	trim(document.OwnerSite, buffer.Change{From: 1, To: 2}, buffer.Change{From: 4, To: 5})
	a.has("a\nb ")
	trim(guest.welcome.Site, buffer.Change{From: 3, To: 4})
	a.has("a\nb")
}

// writeForRenaming writes some files, 50 to a directory, and plans a rename in each.
func writeForRenaming(e *folderHost, n int, text string) []edits.File {
	files := make([]edits.File, n)
	for i := range files {
		files[i] = renaming(fmt.Sprintf("d%d/f%d", i/50, i), text)
		e.write(files[i].Path, text)
	}
	return files
}

func TestFilesThatNobodyOpenedAreOrdinaryUnsavedWork(t *testing.T) {
	t.Parallel()
	e := newFolderHost(t)
	files := writeForRenaming(e, 10, "old")
	testkit.Must(e.edits.Apply(t.Context(), writer(2), files))
	testkit.Check(e.Close())
	e.open()
	e.awaitDocs(len(files))
	if reply := e.ownerLink().saveAll(); reply.Error != "" {
		t.Fatal(reply.Error)
	}
	e.awaitDocs(0)
	for _, f := range files {
		e.holds(f.Path, "new")
	}
}

// heldNow returns the bytes of heap and stacks in use, and the open file descriptors if the system lists them.
func heldNow() (bytes, descriptors float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	open, _ := os.ReadDir("/dev/fd")
	return float64(stats.HeapAlloc + stats.StackInuse), float64(len(open))
}

// The files are edited with the owner present, left unsaved by a quit, recovered, and saved.
func BenchmarkEditOfManyFiles(b *testing.B) {
	for _, n := range []int{250, 1000, edits.MaxFiles} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			text := strings.Repeat("some old line\n", 200)
			totals := map[string]float64{}
			timed := func(unit string, work func()) {
				start := time.Now()
				work()
				totals[unit] += time.Since(start).Seconds() * 1000
			}
			for b.Loop() {
				e := newFolderHost(b)
				files := writeForRenaming(e, n, text)
				e.ownerLink()
				bytes, descriptors := heldNow()
				timed("edit-ms/file", func() { testkit.Must(e.edits.Apply(b.Context(), writer(2), files)) })
				bytesAfter, descriptorsAfter := heldNow()
				totals["KiB/file"] += (bytesAfter - bytes) / 1024
				totals["fds/file"] += descriptorsAfter - descriptors
				for _, r := range e.openDocs() {
					totals["journal-B/file"] += float64(testkit.Must(os.Stat(r.doc.Status().Place.Journal())).Size())
				}
				timed("quit-ms/file", func() { testkit.Check(e.Close()) })
				timed("recover-ms/file", e.open)
				owner := e.ownerLink()
				timed("save-ms/file", func() { owner.saveAll() })
				for _, f := range files {
					e.holds(f.Path, strings.Replace(text, "old", "new", 1))
				}
				testkit.Check(e.Close())
			}
			for unit, total := range totals {
				b.ReportMetric(total/float64(b.N*n), unit)
			}
		})
	}
}
