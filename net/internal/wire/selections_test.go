package wire

import (
	"slices"
	"testing"

	"tted/buffer"
)

func FuzzSelections(f *testing.F) {
	sels := []buffer.Selection{{}, {Anchor: 9, Caret: 2}, {Anchor: 9, Caret: 1 << 40}}
	if got := NewSelections(0, sels).List(); !slices.Equal(got, sels) {
		f.Fatalf("%v came back as %v", sels, got)
	}
	f.Add(NewSelections(0, sels).Steps)
	f.Add([]byte{4, 0, 3, 0})
	f.Fuzz(func(t *testing.T, steps []byte) {
		var last buffer.Selection
		for _, sel := range (&Selections{Steps: steps}).List() {
			if min(sel.Anchor, sel.Caret) < max(last.Anchor, last.Caret) {
				t.Fatalf("%v follows %v", sel, last)
			}
			last = sel
		}
	})
}
