package host

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/internal/wire"
)

func TestTwoPeopleEditAcrossAFolder(t *testing.T) {
	e := newEstate(t, "a.txt", "a", "sub/b.txt", "b", ".env", "secret")
	boss, guest := e.boss(), e.editor()
	a, b := guest.open("a.txt").add("1"), guest.open("sub/b.txt").add("2")
	if a.welcome.Site != 2 || b.welcome.Site != 2 || guest.welcome.Site != 2 {
		t.Errorf("one person is sites %d, %d and %d", guest.welcome.Site, a.welcome.Site, b.welcome.Site)
	}
	boss.open("sub/b.txt").add("3")
	b.has("b23")
	guest.open("new/deep/c.txt").add("needle")
	guest.until(t, "the unsaved files", func(s wire.State) bool {
		return slices.Equal(s.Folder.Unsaved, []string{"a.txt", "new/deep/c.txt", "sub/b.txt"}) && s.Folder.Files == 2
	})
	if hits := guest.search("needle"); len(hits) != 1 || hits[0].Path != "new/deep/c.txt" {
		t.Errorf("found %+v", hits)
	}
	if _, err := os.Stat(e.abs("new")); err == nil {
		t.Error("a folder was made before the first save")
	}
	if reply := guest.saveAll(); !reply.Done || reply.State.Folder.Unsaved != nil {
		t.Errorf("save all: %+v", reply)
	}
	e.holds("a.txt", "a1")
	e.holds("sub/b.txt", "b23")
	e.holds("new/deep/c.txt", "needle")
	if strings.Contains(guest.welcome.State.Folder.Name, "/") || boss.welcome.State.Folder.Name != e.dir {
		t.Errorf("the folder is %q to a guest and %q to its owner", guest.welcome.State.Folder.Name, boss.welcome.State.Folder.Name)
	}
}

func TestListComesInPartsAndThenAsChanges(t *testing.T) {
	e, want := unopened(t), ""
	for i := range 400 {
		path := fmt.Sprintf("%s/%03d", strings.Repeat("d", 200), i)
		e.write(path, "")
		want += path + "\x00"
	}
	e.open()
	conn := e.viewer().ask(wire.Ask{List: true})
	change := func() (added, removed string) {
		for {
			part := testkit.Must(conn.Recv(wire.Edits)).Paths
			added, removed = added+string(part.Added), removed+string(part.Removed)
			if part.End {
				return added, removed
			}
		}
	}
	if added, removed := change(); added != want || removed != "" {
		t.Fatalf("the first change adds %d bytes, want %d, and removes %q", len(added), len(want), removed)
	}
	if dir, files := e.Shared(); dir != e.dir || files != 400 {
		t.Errorf("%s has %d files", dir, files)
	}
	first, _, _ := strings.Cut(want, "\x00")
	testkit.Check(os.Rename(e.abs(first), e.abs("z")))
	var added, removed string
	for added == "" || removed == "" {
		more, fewer := change()
		added, removed = added+more, removed+fewer
	}
	if added != "z\x00" || removed != first+"\x00" {
		t.Errorf("added %q and removed %q", added, removed)
	}
}
