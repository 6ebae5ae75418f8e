package edits

import (
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/ttf"
)

func TestACaretInAReplacedLineStaysOnIt(t *testing.T) {
	t.Parallel()
	for _, caret := range []buffer.Offset{3, 5} {
		text := buffer.New("a\nnew\nc\n")
		at := text.ToModel(caret)
		op := planOp(text, 1, []buffer.Change{{From: 2, To: 6, Text: "older\n"}})
		for r := range op.Runs() {
			if r.New { // It comes before the replaced text, and so before the caret.
				at += ttf.Pos(r.Len)
			}
		}
		testkit.Check(text.Apply(op))
		if line := text.LineOf(text.ToView(at)); line != 1 || text.String() != "a\nolder\nc\n" {
			t.Errorf("the caret from %d is on line %d of %q", caret, line, text.String())
		}
	}
}
