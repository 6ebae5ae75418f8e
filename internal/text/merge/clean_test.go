package merge

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
)

// Each has several shortest readings. The results are those of git merge-file.
func TestRepeatedLinesMergeAsInGit(t *testing.T) {
	for _, c := range []struct{ base, live, other, want string }{
		{"b|b|b|c|a|a|", "b|b|a|a|", "b|b|a|a|b|a|b|c|", "b|b|a|a|b|a|b|c|"},
		{"b|c|c|c|a|", "c|c|a|b|c|", "b|c|c|b|b|c|c|a|", "c|b|b|c|c|a|b|c|"},
		{"x|\t}||\treturn|\t}|x||", "|\treturn|x|\t}|\t}|x||", "x|\t}|||\treturn|\t}|x|", "||\treturn|x|\t}|\t}|x|"},
	} {
		got, _, clashes := merged(t, broken(c.base), broken(c.live), broken(c.other))
		if got != broken(c.want) || clashes != nil {
			t.Errorf("%q: got %q with %d clashes", c.base, got, len(clashes))
		}
	}
}

func TestManyChangesAmongRepeatedLines(t *testing.T) {
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 9))
		half := func() (old, now string) {
			var before, after []string
			for range 12_000 {
				line := fmt.Sprintln(rng.IntN(3))
				if rng.IntN(20) > 0 {
					before = append(before, line)
				}
				if rng.IntN(20) > 0 {
					after = append(after, line)
				}
			}
			if n := size(gaps(before, after)); n > 1300 {
				t.Errorf("seed %d: some 1,140 changes were read as %d", seed, n)
			}
			return strings.Join(before, ""), strings.Join(after, "")
		}
		top, newTop := half()
		end, newEnd := half()
		const middle = "one\ntwo\n"
		got, _, clashes := merged(t, top+middle+end, newTop+middle+end, top+middle+newEnd)
		if got != newTop+middle+newEnd || clashes != nil {
			t.Errorf("seed %d: the halves did not merge; %d clashes", seed, len(clashes))
		}
	}
}

func TestGapsTurnOneListIntoTheOther(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 10))
		list := func() (tokens []string) {
			for range rng.IntN([]int{4, 30, 1500}[rng.IntN(3)]) {
				tokens = append(tokens, fmt.Sprint(rng.IntN(2+int(seed%3*seed))))
			}
			return tokens
		}
		a, b := list(), list()
		got := slices.Clone(a)
		for _, g := range slices.Backward(gaps(a, b)) {
			got = slices.Replace(got, g.Start, g.End, b[g.ReplStart:g.ReplEnd]...)
		}
		if !slices.Equal(got, b) {
			t.Fatalf("seed %d: the gaps give another list", seed)
		}
	}
}

func TestALongLineIsNotCopiedForEachShortOne(t *testing.T) {
	long, many := buffer.New(strings.Repeat("Word", 50_000)+"\n"), buffer.New(strings.Repeat("x\n", 2000))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	Changes(long, many)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 50<<20 {
		t.Errorf("comparing 200 kB took %d MiB", used>>20)
	}
}
