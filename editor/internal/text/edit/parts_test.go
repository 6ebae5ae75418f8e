package edit

import (
	"math/rand/v2"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
)

func TestAnEditInPartsEndsAsTheWholeDoes(t *testing.T) {
	edits := []func(Input) Result{
		func(in Input) Result { return Insert(in, "") },
		func(in Input) Result { return Insert(in, "né\nw") },
		DeleteLines,
	}
	inParts := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		text := buffer.New(strings.Repeat("abcdé fgh\n", 30))
		anywhere := func() buffer.Offset { return buffer.Offset(r.IntN(int(text.Len()) + 1)) }
		for range r.IntN(40) {
			at := anywhere()
			text.Delete(2, at, at+buffer.Offset(1+r.IntN(3)))
		}
		in := Input{Text: text, Site: 1, Selections: []buffer.Selection{Select(text, anywhere(), anywhere())}}
		change, want := edits[seed%3], text.Snapshot()
		whole := change(in)
		testkit.Check(want.Apply(whole.Op))

		in.MaxRuns = 1 + r.IntN(5)
		part := change(in)
		if !part.Rest.Empty() {
			inParts++
		}
		for op, rest := part.Op, part.Rest; ; op, rest = EraseEnd(text, rest, in.MaxRuns) {
			testkit.Check(text.Apply(op))
			if rest.Empty() {
				break
			}
			if op.NumRuns() > 2*in.MaxRuns+1 {
				t.Fatalf("seed %d: a part has %d runs, for a limit of %d", seed, op.NumRuns(), in.MaxRuns)
			}
		}
		if text.String() != want.String() || text.ToView(part.Selections[0].Caret) != want.ToView(whole.Selections[0].Caret) {
			t.Fatalf("seed %d: got %q with %v, want %q with %v", seed, text, part.Selections, want, whole.Selections)
		}
	}
	if inParts < 200 {
		t.Errorf("only %d edits were in parts", inParts)
	}
}
