package marks

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

// The index is only a faster way to the same place.
func TestManyMarksMoveAsOneDoes(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		var edit ttf.Builder
		for at := ttf.Pos(random.IntN(8)); at < 14; at += ttf.Pos(1 + random.IntN(4)) {
			edit.Add(ttf.Run{At: at, Len: 2, Text: "xy", New: true})
		}
		op := edit.Op(1)
		sel := buffer.Selection{Anchor: ttf.Pos(random.IntN(21)), Caret: ttf.Pos(random.IntN(21))}
		sels := slices.Repeat([]buffer.Selection{sel}, fewSelections+1)
		Shift(sels, op)
		if got, want := sels[1], sel.Shift(op); got != want {
			t.Fatalf("seed %d: %v over %v goes to %v, want %v", seed, sel, op, got, want)
		}
		sels[0] = sel
		Type(sels, op)
		if got, want := sels[0].Anchor, op.Follow(max(sel.Anchor, sel.Caret)); got != want {
			t.Fatalf("seed %d: its author's %v over %v goes to %v, want %v", seed, sel, op, got, want)
		}
	}
}
