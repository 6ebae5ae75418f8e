package layout

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"tted/internal/service"
	"tted/internal/service/servicetest"
	"tted/internal/session"
	"tted/internal/testkit"
)

var sample = Layout{
	Tabs:  []Tab{{"a.go", Position{9, 2, 4, 1, true}}, {Path: "b.go"}},
	Nodes: []Node{{Divider: true, Across: true, Share: 400}, {Position: Position{Line: 3}}, {Tab: 1, Focus: true}},
}

func TestVersionOneIsRead(t *testing.T) {
	if got := (store{"testdata"}).read("v1.json"); !got.Equal(sample) {
		t.Errorf("got %+v", got)
	}
}

func TestADamagedFileIsIgnored(t *testing.T) {
	s := store{t.TempDir()}
	for _, text := range []string{
		"", `{"version":1,"tabs":[{"path":"a"}`, `{"version":2,"tabs":[{"path":"a"}]}`,
		`{"version":1,"nodes":[{"tab":3}]}`, `{"version":1,"nodes":[{"divider":true},{"tab":-1}]}`,
	} {
		testkit.Check(os.WriteFile(filepath.Join(s.dir, ownerFile), []byte(text), 0o600))
		if got := s.read(ownerFile); !got.Equal(Layout{}) {
			t.Errorf("%s gives %+v", text, got)
		}
	}
}

func TestGuestsCannotCrowdOutTheOwner(t *testing.T) {
	s := store{filepath.Join(t.TempDir(), "project")}
	testkit.Check(s.write(ownerFile, sample))
	for i := range maxGuests + 5 {
		testkit.Check(s.write(guestFile(fmt.Sprint(i)), Layout{}))
	}
	if n := len(testkit.Must(os.ReadDir(s.dir))); n != maxGuests+1 || !s.read(ownerFile).Equal(sample) {
		t.Errorf("there are %d files, and the owner has %+v", n, s.read(ownerFile))
	}
}

// hiding is a project that knows guests by name, and hides b.go from them.
type hiding struct{}

func (hiding) Identity(who service.Person) string { return who.Name }
func (hiding) Has(who service.Person, path string) bool {
	return who.Role == session.Owner || path != "b.go"
}

func TestEachPersonGetsOnlyTheirOwn(t *testing.T) {
	services := NewKeeper(filepath.Join(t.TempDir(), "project")).Services(hiding{})
	load := func(who service.Person) (paths string) {
		take := func(l Layout) {
			for _, tab := range l.Tabs {
				paths += tab.Path + ";"
			}
		}
		servicetest.Caller{Service: services[0], Person: who}.Call(Load.Request(struct{}{}, take, testkit.Check))
		return paths
	}
	owner, bob, nameless := service.Person{Name: "ann", Role: session.Owner}, service.Person{Name: "bob"}, service.Person{}
	for _, who := range []service.Person{owner, bob, nameless} {
		servicetest.Caller{Service: services[1], Person: who}.Call(Store.Request(sample, nil, testkit.Check))
	}
	for who, want := range map[service.Person]string{owner: "a.go;b.go;", bob: "a.go;;", nameless: "", {Name: "ann"}: ""} {
		if got := load(who); got != want {
			t.Errorf("%+v gets %q, want %q", who, got, want)
		}
	}
}

func TestTabsFollowAMove(t *testing.T) {
	k := NewKeeper(filepath.Join(t.TempDir(), "project"))
	testkit.Check(k.files.write(ownerFile, Layout{Tabs: []Tab{{Path: "src/a"}, {Path: "src2/a"}, {Path: "b"}}, Sidebar: true}))
	k.Moved("src", "lib/src")
	k.Moved("b", "c")
	want := Layout{Tabs: []Tab{{Path: "lib/src/a"}, {Path: "src2/a"}, {Path: "c"}}, Sidebar: true}
	if got := k.files.read(ownerFile); !got.Equal(want) {
		t.Errorf("got %+v", got)
	}
}
