package list

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/internal/service/servicetest"
	"tted/internal/testkit"
)

func valid(path string) bool { return fs.ValidPath(path) && path != "." }

func TestListFollowsItsChanges(t *testing.T) {
	random, model := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	b := builder{valid: valid}
	var last, lastCopy []string
	for step := range 300 {
		var added, removed []byte
		for range random.IntN(8) {
			path := fmt.Sprint(random.IntN(30))
			removed = append(append(removed, path...), 0)
			delete(model, path)
		}
		for range random.IntN(8) {
			path := fmt.Sprint(random.IntN(30))
			added, model[path] = append(append(added, path...), 0), true
		}
		early := testkit.Must(b.add(Change{Added: added}))
		got := testkit.Must(b.add(Change{Removed: removed, End: true})).Paths
		if early != nil || !slices.Equal(got, slices.Sorted(maps.Keys(model))) || !slices.Equal(last, lastCopy) {
			t.Fatalf("step %d: got %q, want %v", step, got, model)
		}
		last, lastCopy = got, slices.Clone(got)
	}
}

type someFiles []string

func (f someFiles) List(context.Context) ([]string, error) { return f, errors.New("one folder failed") }
func (someFiles) Rescan()                                  {}

func TestALongListComesWholeWithWhyItIsNotAll(t *testing.T) {
	var paths []string
	for i := range 20_000 {
		paths = append(paths, fmt.Sprintf("file%05d", i))
	}
	var got Paths
	Once(servicetest.Caller{Service: Services(someFiles(paths), nil)[1]}, valid, func(now Paths) { got = now })
	testkit.WantError(t, got.Err, "one folder failed")
	if !slices.Equal(got.Paths, paths) {
		t.Errorf("got %d paths", len(got.Paths))
	}
}

func TestTheCacheSaysWhatCameAndWent(t *testing.T) {
	var c Cache
	first := c.Latest()
	if came, _ := c.Set([]string{"a", "b"}, nil); came != nil {
		t.Error("the first list counts as news")
	}
	<-first.Outdated
	if came, went := c.Set([]string{"b", "c", "d"}, nil); !slices.Equal(came, []string{"c", "d"}) || !slices.Equal(went, []string{"a"}) {
		t.Errorf("%q came and %q went", came, went)
	}
}

// FuzzChange gives a guest any change to its list.
func FuzzChange(f *testing.F) {
	f.Add([]byte("b\x00a/b\x00../c\x00b\x00cut"), []byte("z\x00"), "\x1b")
	f.Fuzz(func(t *testing.T, added, removed []byte, why string) {
		b := builder{valid: valid, paths: []string{"a", "m", "z"}}
		whole := testkit.Must(b.add(Change{added, removed, true, why}))
		if !slices.Equal(whole.Paths, slices.Compact(slices.Sorted(slices.Values(whole.Paths)))) || strings.Contains(fmt.Sprint(whole.Err), "\x1b") {
			t.Errorf("listed %q", *whole)
		}
		for _, path := range whole.Paths {
			if filepath.Join("root", path) != filepath.FromSlash("root/"+path) {
				t.Errorf("passed the path %q", path)
			}
		}
	})
}
