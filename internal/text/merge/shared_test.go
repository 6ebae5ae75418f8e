package merge

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// Copies of one text that were taken at different moments each lack some of its lines.
func TestLineThatBothAddedCountsOnce(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 9))
		var copies [3]string
		for range 2 + rng.IntN(2+int(seed)/75) {
			line := fmt.Sprintf("<%d-%d>\n", rng.IntN(3), rng.IntN(99))
			if strings.Contains(copies[0]+copies[1]+copies[2], line) {
				continue
			}
			for i := range copies {
				if rng.IntN(3) > 0 {
					copies[i] += line
				}
			}
		}
		base, live, other := copies[0], copies[1], copies[2]
		got, _, _ := merged(t, base, live, other)
		for line, n := range counted(lines(got)) {
			if n > 1 {
				t.Fatalf("seed %d: %q is there twice\nbase  %q\nlive  %q\nother %q\ngot   %q", seed, line, base, live, other, got)
			}
		}
	}
}
