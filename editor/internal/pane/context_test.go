package pane_test

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"tted/editor/internal/feature/featuretest"
)

func TestAViewThatShrinksKeepsRowsBelowTheCaret(t *testing.T) {
	e := featuretest.New(t, strings.Repeat("above\n", 15)+"|caret\n"+strings.Repeat("below\n", 9))
	p := e.Pane()
	for _, rows := range []int{20, 11} {
		p.View().Resize(80, rows, ansi.WcWidth)
		p.Settle()
	}
	if rows, _ := p.Draw(e.Paint); strings.Count(strings.Join(rows, "\n"), "below") != 3 {
		t.Errorf("it shows %q", rows)
	}
}
