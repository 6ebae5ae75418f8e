package merge

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

func merged(t *testing.T, base, live, other string, rule OnConflict) (string, ttf.Op, int) {
	t.Helper()
	doc := buffer.New(live)
	op, conflicts := ThreeWay(1, buffer.New(base), doc, buffer.New(other), rule)
	if err := doc.Apply(op); err != nil {
		t.Fatal(err)
	}
	return doc.String(), op, conflicts
}

func TestThreeWay(t *testing.T) {
	for _, c := range []struct {
		base, live, other string
		rule              OnConflict
		want              string
		conflicts         int
	}{
		{"x:=1\ny\n", "x:=1 // one\ny\n", "x := 1\ny\n", KeepBoth, "x := 1 // one\ny\n", 0},
		{"a\nb\n", "a\nsame\nb\n", "a\nsame\nb\nmore\n", KeepLive, "a\nsame\nb\nmore\n", 0},
		{"a b c", "a b mine c", "c", KeepLive, "mine c", 0},
		{"the cat", "the dog", "the hen", KeepLive, "the dog", 1},
		{"the cat", "the dog", "the hen", KeepBoth, "the doghen", 1},
		{"a\nb", "a\nb!", "a" + ttf.BreakCRLF + "b", KeepBoth, "a" + ttf.BreakCRLF + "b!", 0},
	} {
		if got, _, n := merged(t, c.base, c.live, c.other, c.rule); got != c.want || n != c.conflicts {
			t.Errorf("%q to %q and %q: got %q with %d conflicts", c.base, c.live, c.other, got, n)
		}
	}
}

func TestAnyChangeComesThrough(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		text := func(n int) (s string) {
			var b strings.Builder
			for range n {
				b.WriteString([]string{"a", "é", "è", "世", " ", "\n", ttf.BreakLF, ttf.RawByte(200), fmt.Sprint(rng.IntN(99))}[rng.IntN(9)])
			}
			return b.String()
		}
		base := text(rng.IntN([]int{10, 500, 500, 60_000}[seed%4]))
		other := buffer.New(base)
		for range rng.IntN(1 + int(seed)) {
			at := buffer.Offset(rng.IntN(int(other.Len()) + 1))
			other.Delete(1, at, at+buffer.Offset(rng.IntN(9)))
			other.Insert(1, at, text(rng.IntN(9)))
		}
		if got, _, _ := merged(t, base, base, other.String(), KeepBoth); got != other.String() {
			t.Fatalf("seed %d: the merge differs", seed)
		}
	}
}

func TestReformattingIsASmallEdit(t *testing.T) {
	var base, other strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&base, "if x%d {\n  y=%d\n}\n", i, i%7)
		fmt.Fprintf(&other, "if x%d {\n\ty = %d\n}\n", i, i%7)
	}
	_, op, _ := merged(t, base.String(), base.String(), other.String(), KeepBoth)
	for r := range op.Runs() {
		if r.Len > 2 || strings.TrimSpace(r.Text) != "" {
			t.Fatalf("more than spaces changed: %+v", r)
		}
	}
}
