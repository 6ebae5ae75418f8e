package store

import (
	"os"
	"reflect"
	"slices"
	"testing"

	"tted/buffer"
	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/internal/text/authors"
	"tted/ttf"
)

// In the fixture, ann has changed the first line of src/a.txt, and bob has deleted its third.
const fixtureBase, fixtureText = "one\ntwo\nthree\nfour\n", "one!\ntwo\nfour\n"

var fixturePeople = []Person{
	{Identity: Identity{Name: "ann", Key: "own", Owner: true}, ID: 1, Joined: 1e18, Sites: []ttf.Site{1}},
	{
		Identity: Identity{Name: "bob", Key: "SHA256:abc"}, ID: 2, Color: 3, Address: "bob@example.com",
		Joined: 1e18, Looked: 1e18 + 1, Left: 1e18 + 2, Sites: []ttf.Site{2, 5}, Notices: []string{"ann took back your changes"},
	},
}

func TestVersion1Fixture(t *testing.T) {
	dirs := home.Dirs{StateDir: t.TempDir()}
	testkit.Check(os.CopyFS(dirs.State(rootName, "p"), os.DirFS("testdata/v1")))
	found := Find[authors.Record](dirs, func(dir string) bool { return dir == "/project" })
	if len(found) != 1 {
		t.Fatalf("found %d stores", len(found))
	}
	if got := found[0].People(); !reflect.DeepEqual(got, fixturePeople) {
		t.Errorf("the people are %+v", got)
	}
	record, _ := found[0].Get("src/a.txt")
	var got []authors.ID
	for _, change := range authors.New(buffer.New(fixtureBase), buffer.New(fixtureText), record).Changes() {
		for _, line := range slices.Concat(change.OldLines, change.NewLines) {
			got = append(got, line.Authors...)
			if line.When.Unix() != 1e9 {
				t.Errorf("line %d was changed at %v", line.Number, line.When)
			}
		}
	}
	if !slices.Equal(got, []authors.ID{1, 1, 2}) {
		t.Errorf("the lines are by %v", got)
	}
}
