package ui

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestAnItemsKeysStayNearItsLabel(t *testing.T) {
	for label, want := range map[int]int{10: 40, 45: 47} {
		item := Item{Label: strings.Repeat("x", label), Keys: "Alt+C", Do: func() {}}
		row := ansi.Strip(item.firstLine(painter(76), false))
		if got := strings.Index(row, "Alt+C") - strings.Index(row, "x"); got != want {
			t.Errorf("after a label of %d, the keys are in column %d, want %d", label, got, want)
		}
	}
}
