package ttf

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func checkTP1(t *testing.T, m model, a, b Op) {
	t.Helper()
	a2, b2 := Transform(a, b)
	if x, y := m.apply(t, a, b2), m.apply(t, b, a2); !slices.Equal(x, y) {
		t.Fatalf("TP1: %v and %v give %v and %v", a, b, x, y)
	}
}

func checkTP2(t *testing.T, a, b, c Op) {
	t.Helper()
	a2, b2 := Transform(a, b)
	if x, y := after(after(c, a), b2), after(after(c, b), a2); !x.Equal(y) {
		t.Fatalf("TP2: %v over %v and %v gives %v and %v", c, a, b, x, y)
	}
}

// everyOp lists each single run that fits m.
func everyOp(m model, site Site) (ops []Op) {
	letter := string(rune('0' + site))
	for at := range len(m) + 1 {
		ops = append(ops, Insert(site, Pos(at), letter), Insert(site, Pos(at), "ss"))
		for n := 1; at+n <= len(m); n++ {
			text := strings.Repeat(letter, n)
			ops = append(ops, Delete(site, Pos(at), n), Update(site, Pos(at), text))
			if op := legal(Restore(site, Pos(at), text), m, 2); !op.Empty() {
				ops = append(ops, op)
			}
		}
	}
	return ops
}

func TestTP1AndTP2Exhaustively(t *testing.T) {
	for size := range 4 {
		for hidden := range 1 << size {
			m := modelOf("abc"[:size])
			for i := range m {
				if hidden>>i&1 == 1 {
					m[i] = cell{0, 3}
				}
			}
			twos, threes := everyOp(m, 2), everyOp(m, 3)
			for _, a := range everyOp(m, 1) {
				for _, b := range twos {
					checkTP1(t, m, a, b)
					for _, c := range threes {
						checkTP2(t, a, b, c)
						checkTP2(t, a, c, b)
						checkTP2(t, b, c, a)
					}
				}
			}
		}
	}
}

func TestTP1AndTP2OnLongRuns(t *testing.T) {
	seeds(t, 1000, func(t *testing.T, rng *rand.Rand) {
		m := deepModel(rng, rng.IntN(80))
		var ops []Op
		for _, site := range rng.Perm(3) {
			ops = append(ops, legal(randomOp(rng, Site(site), len(m), 5), m, 1))
		}
		checkTP1(t, m, ops[0], ops[1])
		checkTP2(t, ops[0], ops[1], ops[2])
	})
}

func TestComposeEqualsApplyingInTurn(t *testing.T) {
	seeds(t, 500, func(t *testing.T, rng *rand.Rand) {
		start := deepModel(rng, rng.IntN(40))
		other := randomOp(rng, Site(2*rng.IntN(2)), len(start), 5)
		m, stepwise := start, other
		var chain Chain
		for range 1 + rng.IntN(8) {
			op := legal(randomOp(rng, 1, len(m), 2+rng.IntN(30)), m, 0)
			m, chain, stepwise = m.apply(t, op), chain.Append(op), after(stepwise, op)
		}
		if got := start.apply(t, chain.Op()); !slices.Equal(got, m) {
			t.Fatalf("composed %v, in turn %v", got, m)
		}
		if got := after(other, chain.Op()); !got.Equal(stepwise) {
			t.Fatalf("over the composition %v, over each in turn %v", got, stepwise)
		}
	})
}

func TestInsertThenDeleteLeavesTombstones(t *testing.T) {
	op := Compose(Insert(1, 1, "xy"), Delete(1, 1, 2))
	if m := modelOf("ab").apply(t, op); len(m) != 4 || m.view() != "ab" {
		t.Fatalf("%v gives %v", op, m)
	}
}

func TestExcludeUndoesTransform(t *testing.T) {
	seeds(t, 1000, func(t *testing.T, rng *rand.Rand) {
		n := rng.IntN(60)
		a, b := randomOp(rng, 1, n, 5), randomOp(rng, Site(2*rng.IntN(2)), n, 5)
		want := a
		if b.site < a.site { // what a loses by rule 2 stays lost
			var sets Builder
			for r := range b.Runs() {
				if !r.New {
					sets.Add(r)
				}
			}
			want = after(a, sets.Op(b.site))
		}
		if got, err := Exclude(after(a, b), b); err != nil || !got.Equal(want) {
			t.Fatalf("excluding %v: got %v, %v; want %v", b, got, err, want)
		}
	})
}

func TestExcludeRefusesDependentOperations(t *testing.T) {
	b := Insert(2, 1, "xy")
	for _, a := range []Op{Delete(1, 1, 1), Delete(1, 0, 4), Insert(1, 2, "z"), Insert(1, 3, "z"), Insert(3, 1, "z")} {
		if got, err := Exclude(a, b); !errors.Is(err, ErrDependent) {
			t.Errorf("excluding %v from %v gave %v", b, a, got)
		}
	}
}

func TestTransformAllEqualsEachInTurn(t *testing.T) {
	seeds(t, 100, func(t *testing.T, rng *rand.Rand) {
		n := rng.IntN(1500)
		a := randomOp(rng, 2, n, 2+rng.IntN(8))
		if rng.IntN(4) == 0 {
			a = Compose(Delete(2, 0, n/2), a)
		}
		var seq, want []Op
		stepwise := a
		for range 60 {
			b := randomOp(rng, Site(1+2*rng.IntN(2)), n, 20+rng.IntN(n+1))
			n = int(b.Follow(Pos(n)))
			seq = append(seq, b)
			stepwise, b = Transform(stepwise, b)
			want = append(want, b)
		}
		if got, rest := TransformAll(a, seq); !got.Equal(stepwise) || !slices.EqualFunc(rest, want, Op.Equal) {
			t.Fatal("TransformAll differs from Transform")
		}
	})
}

func TestSplitAppliesInTurn(t *testing.T) {
	seeds(t, 500, func(t *testing.T, rng *rand.Rand) {
		op, size := randomOp(rng, 1, 50, 5), 36+rng.IntN(300)
		first, rest := op.Split(size)
		if first.Size() > size || first.Empty() || !Compose(first, rest).Equal(op) {
			t.Fatalf("%v split at %d into %v and %v", op, size, first, rest)
		}
	})
}

func permutations(n int) [][]int {
	if n == 0 {
		return [][]int{{}}
	}
	var all [][]int
	for _, p := range permutations(n - 1) {
		for i := range n {
			all = append(all, slices.Insert(slices.Clone(p), i, n-1))
		}
	}
	return all
}

func TestPapersCasesInEveryOrder(t *testing.T) {
	for _, c := range []struct {
		start string
		ops   []Op
		want  [2]string // when the first operation's site is lower than the second's, and higher
	}{
		{"abc", []Op{Insert(0, 1, "x"), Delete(0, 1, 1), Insert(0, 2, "y")}, [2]string{"axyc", "axyc"}},
		{"abc", []Op{Insert(0, 2, "x"), Delete(0, 1, 1)}, [2]string{"axc", "axc"}},
		{"abcd", []Op{Delete(0, 1, 2), Insert(0, 2, "X")}, [2]string{"aXd", "aXd"}},
		{"abc", []Op{Update(0, 1, "P"), Update(0, 1, "Q")}, [2]string{"aPc", "aQc"}},
		{"abc", []Op{Update(0, 1, "P"), Delete(0, 1, 1)}, [2]string{"ac", "ac"}},
		{"abc", []Op{Update(0, 1, "P"), Insert(0, 1, "x")}, [2]string{"axPc", "axPc"}},
		{"ab", []Op{Insert(0, 1, "x"), Insert(0, 1, "x")}, [2]string{"axxb", "axxb"}},
	} {
		for _, sites := range permutations(len(c.ops)) {
			want := c.want[0]
			if sites[0] > sites[1] {
				want = c.want[1]
			}
			for _, order := range permutations(len(c.ops)) {
				var done []Op
				for _, i := range order {
					op, _ := TransformAll(opOf(c.ops[i].list(), Site(sites[i])), done)
					done = append(done, op)
				}
				if got := modelOf(c.start).apply(t, done...).view(); got != want {
					t.Errorf("%v with sites %v in order %v: %q, want %q", c.ops, sites, order, got, want)
				}
			}
		}
	}
}

func TestCaretsShift(t *testing.T) {
	op := Insert(1, 2, "xyz")
	got := []Pos{op.Shift(1), op.Shift(2), op.Shift(3), op.Follow(1), op.Follow(2), op.Unshift(2), op.Unshift(4), op.Unshift(6)}
	if want := []Pos{1, 2, 6, 1, 5, 2, 2, 3}; !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}
