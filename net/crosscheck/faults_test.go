package crosscheck

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"tted/ttf"
)

// These take any transform. SOCT3 would need its inverse too, and net/soct4
// calls ttf itself.
var pluggable = []algorithm{soct4Paper, jupiter, nice, google, cot, tibot, tibot2}

// classic is the transform from before tombstones, for single characters: a
// delete pulls what follows it to the left.
var classic = algebra{forgets: true, transform: func(a, b ttf.Op) (ttf.Op, ttf.Op) {
	return classicInclude(a, b), classicInclude(b, a)
}}

func classicInclude(a, b ttf.Op) ttf.Op {
	if a.Empty() || b.Empty() {
		return a
	}
	mine, other := a.Run(0), b.Run(0)
	switch tie := mine.At == other.At; {
	case other.New && (mine.At > other.At || tie && (!mine.New || a.Site() > b.Site())):
		mine.At++
	case !other.New && mine.At > other.At:
		mine.At--
	case !other.New && !mine.New && tie:
		return ttf.Op{}
	}
	var out ttf.Builder
	out.Add(mine)
	return out.Op(a.Site())
}

// abc runs figure 3 of Oster, Molli, Urso and Imine, "Tombstone Transformation
// Functions for Ensuring Consistency in Collaborative Editing Systems" (2006),
// in all six orders. An x goes before the b and a y after it, while the b is
// deleted. The y has the lower site, so a false tie puts it first.
func abc(a algorithm, g algebra) (endings []string, err error) {
	ops := []ttf.Op{1: ttf.Insert(1, 2, "y"), 2: ttf.Delete(2, 1, 1), 3: ttf.Insert(3, 1, "x")}
	seen := map[string]bool{}
	for _, order := range [][]ttf.Site{{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {2, 3, 1}, {3, 1, 2}, {3, 2, 1}} {
		w := setup{algorithm: a, algebra: g, sites: 3, text: "abc", steady: true}.start()
		w.apart(order, func(r *replica) { r.edit(ops[r.id]) })
		err = errors.Join(err, w.settle())
		seen[w.at(1).buf.String()] = true
	}
	return slices.Sorted(maps.Keys(seen)), err
}

func TestABCEndsOneWayWithTombstones(t *testing.T) {
	forEach(t, all, func(t *testing.T, a algorithm) {
		if got, err := abc(a, ours); err != nil || !slices.Equal(got, []string{"axyc"}) {
			t.Errorf("the endings are %q, error %v", got, err)
		}
	})
}

// A total order keeps the sites of one run together, but on a text that depends on the order.
func TestABCEndsByOrderOfArrivalWithoutTombstones(t *testing.T) {
	forEach(t, pluggable, func(t *testing.T, a algorithm) {
		if got, err := abc(a, classic); err != nil || !slices.Equal(got, []string{"axyc", "ayxc"}) {
			t.Errorf("the endings are %q, error %v", got, err)
		}
	})
}

func TestABCDivergesWithNeitherTombstonesNorOrder(t *testing.T) {
	if got, err := abc(unordered, classic); err == nil {
		t.Errorf("the sites agreed in every order, on %q", got)
	}
}

// ranked is ttf.Transform with ties going to a if aWins, whatever the sites.
func ranked(a, b ttf.Op, aWins bool) (ttf.Op, ttf.Op) {
	rank := ttf.Site(3)
	if aWins {
		rank = 1
	}
	x, y := ttf.Transform(signed(a, rank), signed(b, 2))
	return signed(x, a.Site()), signed(y, b.Site())
}

func signed(op ttf.Op, site ttf.Site) ttf.Op {
	var out ttf.Builder
	for run := range op.Runs() {
		out.Add(run)
	}
	return out.Op(site)
}

func TestBrokenTieBreaksAreCaught(t *testing.T) {
	bothWin := func(a, b ttf.Op) (ttf.Op, ttf.Op) {
		x, _ := ranked(a, b, true)
		_, y := ranked(a, b, false)
		return x, y
	}
	firstWins := func(a, b ttf.Op) (ttf.Op, ttf.Op) { return ranked(a, b, true) }
	higherWins := func(a, b ttf.Op) (ttf.Op, ttf.Op) { return ranked(a, b, a.Site() > b.Site()) }
	lowerWins := func(a, b ttf.Op) (ttf.Op, ttf.Op) { return ranked(a, b, a.Site() < b.Site()) }

	forEach(t, pluggable, func(t *testing.T, a algorithm) {
		for _, c := range []struct {
			name      string
			transform func(a, b ttf.Op) (ttf.Op, ttf.Op)
			check     func(setup, []kind) error
			caught    bool
		}{
			// TIBOT runs every operation in one order everywhere, so its sites
			// agree even without TP1.
			{"both win, sites compared", bothWin, randomSchedule, a.name != tibot.name},
			{"both win", bothWin, allConcurrent, true},
			{"the first argument wins", firstWins, allConcurrent, true},
			{"the higher site wins", higherWins, allConcurrent, true},
			{"the lower site wins, as it should", lowerWins, allConcurrent, false},
		} {
			// Ties between inserts and ties between updates, each alone.
			for _, k := range []kind{inserts, updates} {
				var err error
				for seed := uint64(1); seed <= 20 && err == nil; seed++ {
					s := short(a, seed)
					s.text, s.transform = "abc", c.transform
					err = c.check(s, []kind{k})
				}
				if (err != nil) != c.caught {
					t.Errorf("%s, edits of kind %d: want caught to be %t, got error %v", c.name, k, c.caught, err)
				}
			}
		}
	})
}

// Site 2's update loses to both of site 1's and takes over the second's text.
// SOCT3 must still be able to take it back past the first.
func TestAnUpdateThatLosesTwice(t *testing.T) {
	for _, a := range nine {
		w := setup{algorithm: a, sites: 2, text: "a", steady: true}.start()
		w.apart([]ttf.Site{2, 1}, func(r *replica) {
			for _, char := range []string{1: "XY", 2: "Z"}[r.id] {
				r.edit(ttf.Update(r.id, 0, string(char)))
			}
		})
		if err := w.settle(); err != nil {
			t.Errorf("%s: the error is %v", a.name, err)
		}
	}
}
