package store

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"tted/internal/disk/home"
	"tted/internal/testkit"
	"tted/ttf"
)

type place struct {
	dirs    home.Dirs
	project Project
}

func newPlace(t testing.TB) place {
	return place{home.Dirs{StateDir: t.TempDir()}, Project{ID: "p", Dir: t.TempDir(), Whole: true}}
}

func (p place) open() *Store[string] { return Open[string](p.dirs, p.project) }

func (p place) path(name string) string { return p.dirs.State(rootName, p.project.ID, name) }

func add(s *Store[string], name string) ID { return testkit.Must(s.Identify(Identity{Name: name})).ID }

func wantRecords(t *testing.T, s *Store[string], want string) {
	t.Helper()
	var got []string
	for _, path := range s.Paths() {
		record, _ := s.Get(path)
		got = append(got, path+"="+record)
	}
	if strings.Join(got, " ") != want {
		t.Errorf("the records are %q, want %q", got, want)
	}
}

func TestEverythingOutlastsAKill(t *testing.T) {
	p := newPlace(t)
	s := p.open()
	for _, path := range []string{"a", "b", "c", "\xff"} {
		testkit.Check(s.Put(path, "r"))
	}
	testkit.Check(s.Move("a", "d/e"))
	s.Drop("b")
	ann, bob := add(s, "ann"), add(s, "bob")
	testkit.Check(s.Update(ann, func(p *Person) { p.Address, p.Sites = "a@b", []ttf.Site{2, 3} }))
	testkit.Check(s.Update(bob, func(p *Person) { p.Sites, p.Notices = []ttf.Site{3}, []string{"news"} }))

	again := p.open()
	wantRecords(t, again, "c=r d/e=r \xff=r")
	if !reflect.DeepEqual(again.People(), s.People()) {
		t.Errorf("the people are %v, want %v", again.People(), s.People())
	}
	for site, want := range map[ttf.Site]ID{2: ann, 3: bob, 4: 0} {
		if got, _ := again.BySite(site); got.ID != want {
			t.Errorf("site %d is person %d, want %d", site, got.ID, want)
		}
	}
	testkit.Check(filepath.WalkDir(p.dirs.State(rootName), func(path string, e fs.DirEntry, err error) error {
		if mode := testkit.Must(e.Info()).Mode(); runtime.GOOS != "windows" && mode&0o077 != 0 {
			t.Errorf("%s has the mode %v", path, mode)
		}
		return err
	}))
}

func TestAnAddressThatCouldAddALineIsRefused(t *testing.T) {
	s := newPlace(t).open()
	err := s.Update(add(s, "ann"), func(p *Person) { p.Address = "a@b>\nAcked-by: x" })
	if got := s.People()[0].Address; err == nil || got != "" {
		t.Errorf("the address is %q, with the error %v", got, err)
	}
}

func TestDamageCostsOnlyWhatItHits(t *testing.T) {
	p := newPlace(t)
	s := p.open()
	ann, bob := add(s, "ann"), add(s, "bob")
	testkit.Check(s.Put("a", "one"))
	testkit.Check(s.Put("b", "two"))
	testkit.Check(os.WriteFile(p.path(personName(bob)), nil, 0o600))
	testkit.Check(os.WriteFile(p.path(headerName), []byte("{"), 0o600))
	whole := testkit.Must(os.ReadFile(p.path(recordName("a"))))
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{flipped, whole[:i]} {
			testkit.Check(os.WriteFile(p.path(recordName("a")), damaged, 0o600))
			wantRecords(t, p.open(), "b=two")
		}
	}
	s = p.open()
	if add(s, "ann") != ann || add(s, "eve") <= bob {
		t.Errorf("an ID has changed hands: %v", s.People())
	}
}

func TestALostPersonsIDIsNotUsedAgain(t *testing.T) {
	p := newPlace(t)
	ann := add(p.open(), "ann")
	testkit.Check(os.RemoveAll(p.path(peopleName)))
	if eve := add(p.open(), "eve"); eve == ann {
		t.Error("eve would be credited with ann's lines")
	}
}

func TestAWriteThatAKillCutShortIsRemoved(t *testing.T) {
	p := newPlace(t)
	old, fresh := p.path("files/.new-1"), p.path("files/.new-2")
	testkit.Check(home.WriteNew(old, nil))
	testkit.Check(home.WriteNew(fresh, nil))
	testkit.Check(os.Chtimes(old, time.Time{}, time.Now().Add(-2*time.Hour)))
	wantRecords(t, p.open(), "")
	if !isGone(old) || isGone(fresh) {
		t.Error("only the old file should go, as another tted may be writing the other")
	}
}

func TestANewerStoreIsLeftAlone(t *testing.T) {
	p := newPlace(t)
	const newer = `{"version":2,"dir":{}}`
	testkit.Check(home.WriteNew(p.path(headerName), []byte(newer)))
	s := p.open()
	add(s, "ann")
	testkit.Check(s.Put("a", "r"))
	wantRecords(t, s, "a=r")
	testkit.Check(s.Close())
	sweep(p.dirs.State(rootName), time.Now().Add(2*keepUnused))
	left := testkit.Must(os.ReadDir(p.path("")))
	if s.Err() == nil || len(left) != 1 || string(testkit.Must(os.ReadFile(p.path(headerName)))) != newer {
		t.Errorf("the store has %v, and the error is %v", left, s.Err())
	}
}

func TestAFailedWriteIsKeptAndTriedAgain(t *testing.T) {
	p := newPlace(t)
	testkit.Check(os.WriteFile(p.dirs.State(rootName), nil, 0o600)) // No folder can be made there.
	s := p.open()
	ann, err := s.Identify(Identity{Name: "ann"})
	if err == nil || ann.ID == 0 || s.Put("a", "r") == nil {
		t.Fatalf("got %v, %v", ann, err)
	}
	wantRecords(t, s, "a=r")
	testkit.Check(os.Remove(p.dirs.State(rootName)))
	testkit.Check(s.Close())
	wantRecords(t, p.open(), "a=r")
	if got, _ := p.open().Person(ann.ID); got.Name != "ann" {
		t.Errorf("got %v", got)
	}
}

func TestTwoHostsNeverGiveOutOneID(t *testing.T) {
	p := newPlace(t)
	var hosts sync.WaitGroup
	for host := range 2 {
		hosts.Go(func() {
			s := p.open()
			for i := range 10 {
				add(s, fmt.Sprint(host, i))
			}
			add(s, "both")
		})
	}
	hosts.Wait()
	if people := p.open().People(); len(people) != 21 {
		t.Errorf("there are %d people, want 21", len(people))
	}
}

func TestAStoreComesBackAfterAnotherHostRemovedIt(t *testing.T) {
	p := newPlace(t)
	first, second := p.open(), p.open()
	owner := testkit.Must(first.Identify(Identity{Name: "me", Owner: true}))
	second.Paths()
	testkit.Check(second.Close())
	if !isGone(p.path("")) {
		t.Error("an empty store is kept")
	}
	testkit.Check(first.Put("a", "r"))
	if _, ok := p.open().Person(owner.ID); !ok {
		t.Error("the owner is lost")
	}
}

func TestTheOldestGoAtTheBound(t *testing.T) {
	p := newPlace(t)
	s := p.open()
	s.limits = limits{records: 3, people: 2, bytes: 1000}
	for i, path := range []string{"a", "b", "c", "a", "d"} {
		testkit.Check(s.Put(path, "r"))
		s.records[recordName(path)] = recordInfo{s.records[recordName(path)].size, time.Unix(int64(i), 0)}
	}
	wantRecords(t, p.open(), "a=r d=r")
	testkit.Check(s.Put("big", strings.Repeat("x", 990)))
	if got := p.open().Paths(); !slices.Equal(got, []string{"big"}) || s.Put("huge", strings.Repeat("x", maxRecord)) == nil {
		t.Errorf("the paths are %q", got)
	}
	testkit.Must(s.Identify(Identity{Name: "me", Owner: true}))
	add(s, "ann")
	add(s, "bob")
	if people := p.open().People(); len(people) != 2 || people[0].Name != "me" || people[1].ID != 3 {
		t.Errorf("the people are %v", people)
	}
}

func TestAStoreFollowsItsFolder(t *testing.T) {
	p := newPlace(t)
	testkit.Check(os.WriteFile(filepath.Join(p.project.Dir, "a"), nil, 0o600))
	testkit.Check(p.open().Put("a", "r"))
	moved := place{p.dirs, Project{ID: "q", Dir: filepath.Join(t.TempDir(), "moved"), Whole: true}}
	testkit.Check(os.Rename(p.project.Dir, moved.project.Dir))
	wantRecords(t, place{p.dirs, Project{ID: "other", Dir: t.TempDir(), Whole: true}}.open(), "")
	wantRecords(t, moved.open(), "a=r")
	if found := Find[string](p.dirs, func(dir string) bool { return dir == moved.project.Dir }); len(found) != 1 {
		t.Errorf("found %d stores", len(found))
	}
}

func TestStoresOfProjectsThatAreLongGoneAreRemoved(t *testing.T) {
	here := newPlace(t)
	gone := place{here.dirs, Project{ID: "gone", Dir: filepath.Join(t.TempDir(), "gone")}}
	testkit.Check(here.open().Put("a", "r"))
	testkit.Check(gone.open().Put("a", "r"))
	for i, after := range []time.Duration{keepGone - time.Hour, keepGone + time.Hour, keepUnused + time.Hour} {
		sweep(here.dirs.State(rootName), time.Now().Add(after))
		if isGone(gone.path("")) != (i > 0) || isGone(here.path("")) != (i > 1) {
			t.Errorf("the wrong stores are left after %v", after)
		}
	}
}

func BenchmarkPut(b *testing.B) {
	s, record := newPlace(b).open(), strings.Repeat("x", 2000)
	for b.Loop() {
		testkit.Check(s.Put("a", record))
	}
}
