package merge

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"tted/buffer"
)

// restyledBlock returns a list, the same with its middle line typed in, and a program's version with one more line on top.
func restyledBlock(n int, style string, shuffled bool) (base, live, other string) {
	old, typed, now := make([]string, n), make([]string, n), []string{"heading\n"}
	for i := range n {
		old[i] = fmt.Sprintf("* box %d on the shelf\n", i)
		now = append(now, fmt.Sprintf(style, i))
	}
	copy(typed, old)
	typed[n/2] = strings.Replace(old[n/2], "\n", " typed\n", 1)
	if shuffled {
		rand.New(rand.NewPCG(1, 12)).Shuffle(len(now), func(i, j int) { now[i], now[j] = now[j], now[i] })
	}
	return strings.Join(old, ""), strings.Join(typed, ""), strings.Join(now, "")
}

func TestALargeBlockIsNotPairedInOrder(t *testing.T) {
	for _, shuffled := range []bool{false, true} {
		base, live, other := restyledBlock(2000, "<li>box %d on the shelf</li>\n", shuffled)
		got, _, clashes := merged(t, base, live, other)
		const displaced = "<li>box 1000 on the shelf</li>\n"
		want := strings.Replace(other, displaced, "* box 1000 on the shelf typed\n", 1)
		if !SameLines(buffer.New(got), buffer.New(want)) || len(clashes) != 1 || clashes[0].Other != displaced {
			t.Errorf("shuffled %t: %d clashes, or other lines than wanted", shuffled, len(clashes))
		}
	}
}

func BenchmarkRestyledBlock(b *testing.B) {
	for _, c := range []struct {
		name, style string
		shuffled    bool
	}{
		{"punctuation", "- box %d on the shelf.\n", false},
		{"words", "<li>box %d on the shelf</li>\n", false},
		{"shuffled", "<li>box %d on the shelf</li>\n", true},
		{"unrecognisable", "Kiste %xh im Regal\n", false},
	} {
		for _, n := range []int{1000, 10_000, 100_000} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				base, live, other := restyledBlock(n, c.style, c.shuffled)
				for b.Loop() {
					text := buffer.New(live)
					result, _ := ThreeWay(buffer.New(base), text, buffer.New(other))
					Changes(text, result)
				}
			})
		}
	}
}
