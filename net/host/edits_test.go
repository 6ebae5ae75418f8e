package host

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/service"
	"tted/internal/service/edits"
	"tted/internal/session"
	"tted/internal/testkit"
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

func BenchmarkEditOfManyFiles(b *testing.B) {
	for _, n := range []int{250, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			text := strings.Repeat("some old line\n", 200)
			for b.Loop() {
				b.StopTimer()
				e := newFolderHost(b)
				files := make([]edits.File, n)
				for i := range files {
					files[i] = renaming(fmt.Sprint("f", i), text)
					testkit.Check(os.WriteFile(e.abs(files[i].Path), []byte(text), 0o600))
				}
				b.StartTimer()
				testkit.Must(e.edits.Apply(b.Context(), writer(2), files))
				b.StopTimer()
				testkit.Check(e.Discard())
				b.StartTimer()
			}
		})
	}
}
