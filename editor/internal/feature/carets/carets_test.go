package carets_test

import (
	"testing"

	"tted/editor/internal/feature/carets"
	"tted/editor/internal/feature/featuretest"
	"tted/keymap"
)

func TestOnlyAWordFromUnderTheCaretMatchesWholeWords(t *testing.T) {
	for text, want := range map[string]int{"i|f iffy if": 2, "‹if| iffy if": 3} {
		e := featuretest.New(t, text, carets.Register).Run(keymap.CaretsAtAll)
		if got := len(e.Pane().Selections()); got != want {
			t.Errorf("%q gives %d carets, want %d", text, got, want)
		}
	}
}
