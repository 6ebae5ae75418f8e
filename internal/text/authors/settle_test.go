package authors

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tted/buffer"
)

func TestAKeyThatSkipsTheComparisonLeavesTheSameChanges(t *testing.T) {
	skipped := 0
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 0))
		f := open(t, "a|b|ab||a|ba|b|")
		for range 40 {
			f.settle()
			at := buffer.Offset(r.IntN(int(f.Text().Len()) + 1))
			key := buffer.Change{From: at, To: at, Text: string("aab\n"[r.IntN(4)])}
			if r.IntN(3) == 0 && at > 0 {
				key = buffer.Change{From: at - 1, To: at}
			}
			f.do(alice, key)
			if f.unsettled {
				continue
			}
			skipped++
			compared := &Tracker{base: f.base, text: f.text, rows: slices.Clone(f.rows), unsettled: true}
			for i, row := range compared.rows {
				compared.rows[i].unsettled = row.now == f.text.LineOf(key.From)
			}
			if got, want := lineCounts(f.Tracker), lineCounts(compared); got != want {
				t.Fatalf("seed %d: %q has %v lines removed and added, want %v", seed, f.text, got, want)
			}
		}
	}
	if skipped < 5*seeds {
		t.Errorf("only %d keys skipped it", skipped)
	}
}

func lineCounts(t *Tracker) (counts [2]int) {
	for _, c := range t.Changes() {
		counts[0], counts[1] = counts[0]+c.Removed, counts[1]+c.Added
	}
	return counts
}
