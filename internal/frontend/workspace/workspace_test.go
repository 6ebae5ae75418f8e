package workspace

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/adrg/xdg"
	"go.uber.org/goleak"

	"tted/buffer"
	"tted/internal/session"
	"tted/internal/testkit"
	"tted/net/client"
	"tted/net/host"
	"tted/ttf"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// owner stands in for the editor, on the file a.txt.
type owner struct {
	*Owned

	open []session.Session
}

func newOwner(t *testing.T) *owner {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	xdg.Reload()
	t.Chdir(t.TempDir())
	h := testkit.Must(host.Open("a.txt", host.Options{}))
	w, open, err := Own(t.Context(), h, Command{Paths: []string{"a.txt"}, Run: "make", Leftovers: func(*client.Link) error { return nil }})
	testkit.Check(err)
	t.Cleanup(func() { testkit.Check(errors.Join(w.Leave(session.Drop{}), h.Close())) })
	return &owner{w, open}
}

func (o *owner) await(done func(session.Events) bool) {
	for finished := false; !finished; {
		<-o.Ready()
		events := o.Poll()
		for _, s := range o.open {
			s.Poll()
		}
		finished = done(events)
	}
}

func (o *owner) visit(paths ...string) (all []session.Session) {
	for _, path := range paths {
		o.Open(path)
	}
	o.await(func(e session.Events) bool {
		for _, opened := range e.Opened {
			testkit.Check(opened.Err)
			all = append(all, opened.Session)
		}
		return len(all) == len(paths)
	})
	o.open = append(o.open, all...)
	return all
}

func insert(s session.Session, text string) {
	testkit.Check(s.Do(ttf.Insert(s.Site(), 0, text), buffer.Selection{}, false))
}

func TestRunCommandIsKnownBeforeTheFirstPoll(t *testing.T) {
	if got := newOwner(t).Console().Command; got != "make" {
		t.Errorf("got %q", got)
	}
}

func TestSpellingsGiveOneSession(t *testing.T) {
	o := newOwner(t)
	all := o.visit("b.txt", "./b.txt", testkit.Must(filepath.Abs("b.txt")))
	if len(slices.Compact(all)) != 1 || all[0].Status().Path != "b.txt" || o.visit("a.txt")[0] != o.open[0] {
		t.Errorf("got %v", all)
	}
}

func TestFileOpensAgainRightAfterItCloses(t *testing.T) {
	o := newOwner(t)
	for want, drop := range map[string]session.Drop{"x": {}, "": {Edits: true, File: true}} {
		s := o.visit(want + ".txt")[0]
		insert(s, "x")
		o.open = o.open[:1]
		o.Close(s, drop)
		if got := o.visit(want + ".txt")[0].Text().String(); got != want {
			t.Errorf("after %+v got %q", drop, got)
		}
	}
}

func TestSaveAllGoesOnPastAFailure(t *testing.T) {
	o := newOwner(t)
	for _, s := range append(o.visit("dir/b.txt", "c.txt"), o.open[0]) {
		insert(s, "x")
	}
	testkit.Check(os.WriteFile("dir", nil, 0o600))
	o.SaveAll()
	o.await(func(e session.Events) bool {
		if len(e.SavedAll) > 0 && (e.SavedAll[0] == nil || len(e.SavedAll) > 1) {
			t.Errorf("got %v", e.SavedAll)
		}
		return len(e.SavedAll) > 0
	})
	if a, c := testkit.Must(os.ReadFile("a.txt")), testkit.Must(os.ReadFile("c.txt")); string(a)+string(c) != "xx" {
		t.Errorf("saved %q and %q", a, c)
	}
}

func TestNothingIsListedUntilAsked(t *testing.T) {
	o := newOwner(t)
	o.visit("b.txt")
	if p := o.Project(); p.Listing != 0 || p.Single {
		t.Errorf("got %+v", p)
	}
	testkit.Check(os.WriteFile("c.txt", nil, 0o600))
	o.List()
	o.await(func(session.Events) bool { return o.Project().Listing > 0 })
	if got := o.Project().Paths; !slices.Equal(got, []string{"a.txt", "c.txt"}) {
		t.Errorf("got %q", got)
	}
}
