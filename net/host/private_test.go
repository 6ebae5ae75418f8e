package host

import (
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"tted/internal/disk/home"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/client"
)

func TestStoredMarkersAreRead(t *testing.T) {
	t.Parallel()
	got := markersOf(home.Dirs{StateDir: "testdata"}, []string{"/p/b.txt", "/p/a.txt"}).list()
	if !slices.Equal(got, []string{"/q/é.txt"}) {
		t.Errorf("got %q", got)
	}
}

// privateLink opens the private project of a command that names a.txt, in a working folder.
func (e *folderHost) privateLink(dir string, offer func(Unsaved) bool) (*Host, *client.Link) {
	private := e.OpenPrivate(PrivateOptions{Dir: e.abs(dir), RunDir: e.abs(dir), Command: []string{e.path}, Offer: offer})
	link := testkit.Must(client.ConnectDoor(private.OwnerDoor(), newUser(e.tb)))
	e.tb.Cleanup(func() {
		link.Discard()
		testkit.Check(private.Close())
	})
	return private, link
}

func TestPrivateProjectTakesAnyPathAndSearchesWhatIsOpen(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a.txt", "", "work/b.txt", "word\n", "work/.env", "word\n")
	e.path = e.abs("a.txt")
	e.start()
	e.owner().add("word").sync()
	private, link := e.privateLink("work", nil)
	odd := []string{filepath.ToSlash(e.abs("outside.txt")), ".git/config"}
	if runtime.GOOS == "linux" {
		odd = append(odd, "caf\xe9")
	}
	for _, path := range odd {
		g := &guest{Session: testkit.Must(link.Open(t.Context(), path)), tb: t}
		if got := g.add("word").sync().Status().Path; got != path {
			t.Errorf("%q opened as %q", path, got)
		}
	}

	var got []string
	link.Search(session.Query{Text: "word"})
	eventually(t, "the end of the search", func() bool {
		events := link.Poll()
		testkit.Check(events.SearchErr)
		for _, hit := range events.Hits {
			got = append(got, hit.Path)
		}
		return events.SearchEnded
	})
	want := append([]string{filepath.ToSlash(e.path), "b.txt"}, odd...)
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("found %q, want %q", got, want)
	}

	l := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer l.Close()
	testkit.WantError(t, private.Share(l), "cannot be shared")
}

func TestOnlyUnsavedPrivateFilesKeepTheirMarkers(t *testing.T) {
	t.Parallel()
	e := unopened(t, "a.txt", "", "saved", "", "unsaved", "")
	e.path = e.abs("a.txt")
	e.start()
	private, link := e.privateLink(".", nil)
	open := func(path string) *guest { return &guest{Session: testkit.Must(link.Open(t.Context(), path)), tb: t} }
	testkit.Check(open("saved").add("1").save())
	open("unsaved").add("2").sync()
	testkit.Check(link.Close())
	testkit.Check(private.Close())
	kept := markersOf(e.dirs, []string{e.path})
	if got := kept.list(); !slices.Equal(got, []string{e.abs("unsaved")}) {
		t.Errorf("the markers are %q", got)
	}

	var offered []string
	private, link = e.privateLink(".", func(work Unsaved) bool {
		offered = append(offered, work.Path)
		return true
	})
	if want := []string{"unsaved"}; !slices.Equal(offered, want) || !slices.Equal(link.Project().Unsaved, want) {
		t.Errorf("offered %q, and %q are unsaved", offered, link.Project().Unsaved)
	}
	testkit.Check(private.Discard())
	if _, err := os.Stat(string(kept)); err == nil {
		t.Errorf("after a discard the markers are %q", kept.list())
	}
}
