//go:build unix

package folder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"tted/buffer"
	"tted/internal/disk/folder/scan"
	"tted/internal/session"
	"tted/internal/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestSearchSeesWhatIsSharedAndUnsaved(t *testing.T) {
	dir := tree(t, "out=word", "in/a=word", "in/b=word", "in/c=x\nWord", "in/.env=word", "in/bin=word\x00", "in/link -> a", "in/up -> ../out")
	live := map[string]*buffer.Buffer{"b": buffer.New("gone"), "new/d": buffer.New("a word"), "x.pem": buffer.New("word")}
	var got []string
	testkit.Check(testkit.Must(Open(filepath.Join(dir, "in"))).Search(t.Context(), scan.Query{Text: "word"}, live, func(hits []session.Hit) {
		for _, h := range hits {
			got = append(got, fmt.Sprintf("%s:%d:%d:%s", h.Path, h.Line, h.Column, h.Text))
		}
	}))
	if want := []string{"a:1:1:word", "c:2:1:Word", "new/d:1:3:a word"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSearchFollowsChangesSinceTheKeptList(t *testing.T) {
	dir := tree(t, "a=word", "sub/b=word", ".ttedignore=")
	f := testkit.Must(Open(dir))
	for _, step := range []struct{ change, filter, want string }{
		{"a=a word", "sub", "sub/b"},
		{"a=the word", "", "a sub/b"}, // The filter above has left the kept list whole.
		{"sub/c=word", "", "a sub/b sub/c"},
		{".ttedignore=b", "", "a sub/c"},
	} {
		for deadline := time.Now().Add(10 * time.Second); ; testkit.Must(f.List(t.Context())) {
			if _, kept := f.keptList(t.Context()); kept {
				break
			}
			if time.Now().After(deadline) {
				t.Fatal("no list is kept")
			}
		}
		put(dir, step.change)
		var got []string
		testkit.Check(f.Search(t.Context(), scan.Query{Text: "word", Paths: step.filter}, nil, func(hits []session.Hit) {
			for _, h := range hits {
				got = append(got, h.Path)
			}
		}))
		if strings.Join(got, " ") != step.want {
			t.Errorf("after %s, got %q, want %s", step.change, got, step.want)
		}
	}
}

func TestSearchIsOrderedAndStops(t *testing.T) {
	const files, lines = 300, 40
	dir := tree(t)
	for i := range files {
		put(dir, fmt.Sprintf("%03d=%s", i, strings.Repeat("x\n", lines)))
	}
	f := testkit.Must(Open(dir))
	f.cores = newCores(4)
	for _, limit := range []int{files * lines, files*lines - 1, 1} {
		f.maxHits = limit
		n := 0
		err := f.Search(t.Context(), scan.Query{Text: "x"}, nil, func(hits []session.Hit) {
			for _, h := range hits {
				if h.Path != fmt.Sprintf("%03d", n/lines) || h.Line != n%lines+1 {
					t.Fatalf("hit %d is %v", n, h)
				}
				n++
			}
		})
		if n != limit || (err == nil) != (limit == files*lines) {
			t.Errorf("with a limit of %d: %d hits, %v", limit, n, err)
		}
	}
	f.maxHits = MaxHits
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	err := f.Search(ctx, scan.Query{Text: "x"}, nil, func([]session.Hit) { calls++; cancel() })
	if calls != 1 || !errors.Is(err, context.Canceled) || len(f.cores) != cap(f.cores) {
		t.Errorf("%d calls, %v, %d cores free", calls, err, len(f.cores))
	}
}

func TestWatch(t *testing.T) {
	dir := tree(t, "a", "sub/b", "sub/.gitignore")
	f, lists := testkit.Must(Open(dir)), make(chan []string, 8)
	go f.Watch(t.Context(), func(paths []string, _ error) { lists <- paths })
	next := func(want string) {
		t.Helper()
		select {
		case got := <-lists:
			if strings.Join(got, " ") != want {
				t.Fatalf("got %q, want %s", got, want)
			}
		case <-time.After(time.Minute):
			t.Fatalf("never saw %s", want)
		}
	}
	next("a sub/.gitignore sub/b")
	put(dir, "sub/new/c", "d")
	testkit.Check(os.Remove(filepath.Join(dir, "a")))
	next("d sub/.gitignore sub/b sub/new/c")
	put(dir, "sub/.gitignore=b")
	f.Rescan()
	next("d sub/.gitignore sub/new/c")
	put(os.Getenv("HOME"), ".config/git/ignore=d")
	next("sub/.gitignore sub/new/c")
}
