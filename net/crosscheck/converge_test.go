package crosscheck

import (
	"cmp"
	"flag"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"tted/ttf"
)

var (
	onlySeed = flag.Uint64("seed", 0, "run the random schedules of this seed alone")
	scale    = flag.Uint64("scale", 1, "run this many times more random schedules")
)

// forSeeds runs a check for n seeds, and says how to replay the first to fail.
func forSeeds(t *testing.T, n uint64, check func(seed uint64) error) {
	t.Helper()
	for seed := cmp.Or(*onlySeed, 1); seed <= cmp.Or(*onlySeed, n**scale); seed++ {
		if err := recovering(check, seed); err != nil {
			t.Fatalf("%v\nreplay: go test ./net/crosscheck -run '^%s$' -seed %d",
				err, strings.ReplaceAll(t.Name(), "/", "$/^"), seed)
		}
	}
}

func recovering(check func(seed uint64) error, seed uint64) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return check(seed)
}

// short gives a seed two to four sites, and a document of up to six letters.
func short(a algorithm, seed uint64) setup {
	return setup{algorithm: a, seed: seed, sites: 2 + int(seed%3), text: "abcdef"[:seed%7], mishaps: true}
}

// improvise has random sites make n edits, at most a round trip apart. Now and
// then a site stalls or resumes, and it goes on editing either way.
func (w *world) improvise(n int, kinds []kind) {
	pick := func() *replica { return w.sites[w.net.rng.IntN(len(w.sites))] }
	for len(w.made) < n && w.net.err == nil {
		if id := pick().id; w.net.rng.IntN(6) == 0 {
			if w.net.down[id] {
				w.net.resume(id)
			} else {
				w.net.stall(id)
			}
		}
		before := len(w.made)
		if pick().improvise(kinds); len(w.made) > before {
			w.net.run(w.net.upTo(w.net.roundTrip))
		}
	}
}

func (w *world) explain(err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w\nfrom %q, by the edits %v", w.setup.name, err, w.setup.text, w.made)
	}
	return nil
}

func randomSchedule(s setup, kinds []kind) error {
	w := s.start()
	w.improvise(10, kinds)
	return w.explain(w.settle())
}

// The paper's running example: (O1 before O4) concurrent with (O2 before O3),
// reaching the server in the order O1, O2, O3, O4.
func TestFourOperationExample(t *testing.T) {
	forEach(t, all, func(t *testing.T, a algorithm) {
		w := setup{algorithm: a, sites: 3, text: "abc", steady: true}.start()
		shows := func(id ttf.Site, want string) {
			t.Helper()
			if got := w.at(id).buf.String(); got != want {
				t.Fatalf("site %d shows %q, want %q", id, got, want)
			}
		}
		w.net.stall(2)
		w.at(1).edit(ttf.Insert(1, 1, "11")) // O1
		w.at(2).edit(ttf.Insert(2, 1, "22")) // O2 ties with O1
		w.at(2).edit(ttf.Delete(2, 2, 2))    // O3 takes half of O2, and the b
		w.net.run(5 * w.net.roundTrip)
		shows(2, "a2c")
		shows(3, "a11bc")

		w.net.stall(3)
		w.at(3).edit(ttf.Insert(3, 3, "4")) // O4, between O1 and the b, ties with O2
		w.net.resume(2)
		w.net.run(5 * w.net.roundTrip)
		shows(1, "a112c")
		shows(3, "a114bc")

		if err := w.settle(); err != nil {
			t.Fatal(err)
		}
		shows(1, "a1124c")
	})
}

func TestRandomSchedules(t *testing.T) {
	forEach(t, all, func(t *testing.T, a algorithm) {
		forSeeds(t, 2000, func(seed uint64) error { return randomSchedule(short(a, seed), everyKind) })
	})
}

// Operations of dozens of runs meet long backlogs, on a buffer of several
// leaves. That takes net/soct4 into the tree inside ttf.TransformAll.
func TestLongSchedules(t *testing.T) {
	forEach(t, nine, func(t *testing.T, a algorithm) {
		seeds := uint64(4)
		if a.name == shipped.name {
			seeds = 60
		}
		forSeeds(t, seeds, func(seed uint64) error {
			s := setup{algorithm: a, seed: seed, sites: 5, text: strings.Repeat("abcdéf\n", 12), mishaps: true}
			w := s.start()
			w.improvise(40, everyKind)
			return cmp.Or(w.explain(w.settle()), allConcurrent(s, everyKind))
		})
	})
}

// apart stalls every site, has them edit in the given order, and resumes them
// in that order. So the edits of different sites are all concurrent, and that
// is their total order: the pauses put each in a later TIBOT interval too.
func (w *world) apart(order []ttf.Site, edit func(*replica)) (copies []model) {
	for _, id := range order {
		w.net.stall(id)
	}
	for _, id := range order {
		edit(w.at(id))
		w.net.run(3 * w.net.roundTrip)
	}
	for _, r := range w.sites {
		copies = append(copies, r.snapshot().model)
	}
	for _, id := range order {
		w.net.resume(id)
		w.net.run(2 * w.net.roundTrip)
	}
	return copies
}

// allConcurrent checks a run against merge. The seed alone decides the edits,
// so algorithms that pass on one seed have all ended in the same text.
func allConcurrent(s setup, kinds []kind) error {
	w := s.start()
	var order []ttf.Site
	for _, i := range w.net.rng.Perm(s.sites) {
		order = append(order, ttf.Site(i+1))
	}
	want := merge(w.apart(order, func(r *replica) {
		for range 4 {
			r.improvise(kinds)
		}
	})).String()
	err := w.settle()
	if got := w.at(1).buf.String(); err == nil && got != want {
		err = fmt.Errorf("all sites show %q, want %q", got, want)
	}
	return w.explain(err)
}

func TestConcurrentEditsEndInOneText(t *testing.T) {
	forEach(t, all, func(t *testing.T, a algorithm) {
		forSeeds(t, 150, func(seed uint64) error {
			return allConcurrent(short(a, seed), everyKind)
		})
	})
}

// Here the restores come from the real undo. Without updates, the text must
// come back as it began once everybody has undone everything.
// TIBOT is left out: a History cannot follow its buffer back to a snapshot.
func TestUndo(t *testing.T) {
	forEach(t, []algorithm{shipped, soct4Paper, soct3, jupiter, nice, google, cot, tibot2}, func(t *testing.T, a algorithm) {
		kinds := []kind{inserts, deletes, replaces, undoes, undoes, redoes}
		forSeeds(t, 100, func(seed uint64) error {
			s := short(a, seed)
			s.history = true
			w := s.start()
			w.improvise(10, kinds)
			for _, r := range w.sites {
				for r.travel(r.history.Undo) {
					w.net.run(w.net.hop())
				}
			}
			err := w.settle()
			if got := w.at(1).buf.String(); err == nil && got != s.text {
				err = fmt.Errorf("undoing everything leaves %q", got)
			}
			return cmp.Or(w.explain(err), randomSchedule(s, append(kinds, updates)))
		})
	})
}
