package document

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/net/internal/wire"
	"tted/net/soct4"
	"tted/ttf"
)

type listener struct {
	unheard
	hear func(News)
}

func (l listener) Tell(news News) { l.hear(news) }

// A kill at any moment must leave the text in the journal, or in a file that was named.
func TestDroppedTextIsAnnouncedWhileTheJournalHasIt(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.txt")
	testkit.Check(os.WriteFile(path, []byte("old\n"), 0o600))
	var d *Document
	var journalled, rescued string
	d = testkit.Must(Open(path, Options{Dirs: home.Dirs{StateDir: dir}}, listener{hear: func(news News) {
		if _, rescue, ok := strings.Cut(news.Text, "from before is in "); ok {
			journalled = testkit.Must(replay(d.Status().Place.Journal())).text.String()
			rescued = string(testkit.Must(os.ReadFile(rescue)))
		}
	}}))
	defer shut(d)
	sub, _, _ := d.Join(Arrival{Site: OwnerSite, Local: true})
	defer sub.Leave(true)
	testkit.Check(sub.Edit(soct4.Batch{Counter: 1, Op: ttf.Insert(OwnerSite, 0, "typed\n")}))
	ask(sub, wire.Request{Save: true})
	testkit.Check(os.WriteFile(path, []byte("old\nformatted\n"), 0o600))
	ask(sub, wire.Request{Save: true})
	if want := "typed\nold\n"; journalled != want || rescued != want {
		t.Errorf("at the announcement the journal had %q, and the rescue file %q", journalled, rescued)
	}
}
