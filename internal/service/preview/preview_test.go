package preview

import (
	"strings"
	"testing"

	"tted/buffer"
)

func TestAnExcerptIsBoundedAndHoldsItsLine(t *testing.T) {
	text := buffer.New(strings.Repeat("a\n", 99) + strings.Repeat("é", 1000))
	for line, first := range map[int]int{-5: 1, 1: 1, 50: 30, 100: 80, 1 << 40: 80} {
		if got := Around(text, line); got.First != first || len(got.Lines) != min(MaxLines, 101-first) {
			t.Errorf("line %d gave %d lines from %d", line, len(got.Lines), got.First)
		}
	}
	if got := Around(text, 100).Lines[20]; got != strings.Repeat("é", maxColumns) {
		t.Errorf("a long line has %d bytes", len(got))
	}
	if got := Around(buffer.New("a\x00b"), 1); got.Lines != nil || !strings.Contains(got.Note, "binary") {
		t.Errorf("a binary file gave %+v", got)
	}
}
