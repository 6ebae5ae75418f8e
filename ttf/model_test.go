package ttf

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// cell and model are the uncompacted model of the paper.
type cell struct {
	char  rune
	depth int32
}

type model []cell

func (m model) apply(t *testing.T, ops ...Op) model {
	t.Helper()
	for _, op := range ops {
		var out model
		var at Pos
		for r := range op.Runs() {
			if !r.Valid() || int(r.End()) > len(m) {
				t.Fatalf("%v does not fit a model of %d", op, len(m))
			}
			out = append(out, m[at:r.At]...)
			text := []rune(r.Text)
			for i := range r.Len {
				var c cell
				if !r.New {
					c = m[int(r.At)+i]
				}
				c.depth += r.Depth
				if len(text) > 0 {
					c.char = text[i]
				}
				if c.depth > 0 {
					c.char = 0 // as a buffer forgets it
				}
				out = append(out, c)
			}
			at = r.End()
		}
		m = append(out, m[at:]...)
	}
	return m
}

func (m model) view() string {
	var s strings.Builder
	for _, c := range m {
		if c.depth == 0 {
			s.WriteRune(c.char)
		}
	}
	return s.String()
}

func modelOf(text string) (m model) {
	for _, r := range text {
		m = append(m, cell{char: r})
	}
	return m
}

// seeds runs a property once for each seed. Replay one with -run 'TestName/seed=N$'.
func seeds(t *testing.T, n int, property func(*testing.T, *rand.Rand)) {
	for seed := range n {
		if !t.Run("seed="+strconv.Itoa(seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(uint64(seed), 1))) }) {
			return
		}
	}
}

func randomText(rng *rand.Rand, n int) string {
	letters := []rune("abcxyzé世🙂\n")
	text := make([]rune, n)
	for i := range text {
		text[i] = letters[rng.IntN(len(letters))]
	}
	return string(text)
}

// randomOp makes any mix of runs over a model of the given length.
func randomOp(rng *rand.Rand, site Site, length, stride int) Op {
	var b Builder
	for at := rng.IntN(stride); at <= length; at += rng.IntN(stride) {
		r := Run{At: Pos(at), Len: 1 + rng.IntN(6), New: rng.IntN(3) == 0}
		if r.New {
			r.Depth = int32(rng.IntN(4) / 3)
		} else {
			r.Len, r.Depth = min(r.Len, length-at), int32(rng.IntN(3)-1)
			at += r.Len
		}
		if r.Depth <= 0 || rng.IntN(4) == 0 {
			r.Text = randomText(rng, r.Len)
		}
		b.Add(r)
	}
	return b.Op(site)
}

// deepModel has tombstones deep enough for every site of a test to restore.
func deepModel(rng *rand.Rand, n int) model {
	m := modelOf(randomText(rng, n))
	for i := range m {
		if rng.IntN(2) == 0 {
			m[i] = cell{0, int32(1 + rng.IntN(3))}
		}
	}
	return m
}

// legal drops the restores from op that would leave fewer than spare deletions for others.
func legal(op Op, m model, spare int32) Op {
	var b Builder
	for r := range op.Runs() {
		if r.Depth >= 0 || !slices.ContainsFunc(m[r.At:r.End()], func(c cell) bool { return c.depth <= spare }) {
			b.Add(r)
		}
	}
	return b.Op(op.site)
}

func after(a, b Op) Op {
	a, _ = Transform(a, b)
	return a
}
