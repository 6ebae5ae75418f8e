package linediff

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestDiff(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, old, now string
		want           []Hunk
	}{
		{"the same", "a|", "a|", nil},
		{"a new file", "", "a|b|", []Hunk{{0, 0, 0, 2}}},
		{"two changes", "a|b|c|", "x|b|", []Hunk{{0, 1, 0, 1}, {2, 1, 2, 0}}},
		{"a missing final break", "a|b|", "a|b", []Hunk{{1, 1, 1, 1}}},
		{"a break of another kind", "a|b|", "a|\x82b|", []Hunk{{0, 1, 0, 1}}},
		{"a hunk slides to a blank line", "x||/*| * b| */|", "x||/*| * a| */||/*| * b| */|", []Hunk{{2, 0, 2, 4}}},
	} {
		got := Diff(Lines(strings.ReplaceAll(c.old, "|", "\n")), Lines(strings.ReplaceAll(c.now, "|", "\n")))
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func randomLines(r *rand.Rand, n, kinds int) []string {
	lines := make([]string, n)
	for i := range lines {
		lines[i] = fmt.Sprintln(r.IntN(kinds))
	}
	return lines
}

func TestHunksMakeTheNewText(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		most, kinds := 30, 1+r.IntN(20)
		if seed%20 == 0 {
			most = 3000 // This is past the exact search.
		}
		old, now := randomLines(r, r.IntN(most), kinds), randomLines(r, r.IntN(most), kinds)
		for _, h := range slices.Backward(Diff(old, now)) {
			old = slices.Replace(old, h.Old, h.Old+h.Removed, now[h.New:h.New+h.Added]...)
		}
		if !slices.Equal(old, now) {
			t.Fatalf("seed %d: the hunks do not make the new text", seed)
		}
	}
}

func TestWords(t *testing.T) {
	t.Parallel()
	marked := func(line string, spans []Span) string {
		for _, s := range slices.Backward(spans) {
			line = line[:s.From] + "[" + line[s.From:s.To] + "]" + line[s.To:]
		}
		return line
	}
	plain := strings.NewReplacer("[", "", "]", "").Replace
	for _, c := range [][2]string{
		{"same", "same"},
		{"f([old_name], 1)", "f([new_name], 1)"},
		{"a [b c] d", "a [x y] d"},
		{"f(a)", "f(a[, b])"},
		{"[né] → x", "[née] → x"},
		{"", "[all]"},
	} {
		old, now := plain(c[0]), plain(c[1])
		removed, added := Words(old, now)
		if got := [2]string{marked(old, removed), marked(now, added)}; got != c {
			t.Errorf("got %q, want %q", got, c)
		}
	}
}

// Texts of a few lines in random order are the worst case for the search.
func BenchmarkDiffOfUnrelatedTexts(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 0))
			old, now := randomLines(r, n, 50), randomLines(r, n, 50)
			for b.Loop() {
				Diff(old, now)
			}
		})
	}
}
