package api

import (
	"slices"
	"testing"
)

func TestEverySeverityFromAPeerHasAName(t *testing.T) {
	for severity, want := range map[Severity]string{0: "error", 1: "error", 2: "warning", 3: "info", 4: "hint", 5: "hint", 255: "hint"} {
		if got := severity.String(); got != want {
			t.Errorf("severity %d is %q, want %q", severity, got, want)
		}
	}
}

func TestOnlyNavigationAndHoverWorkInAnExternalFile(t *testing.T) {
	var got []Kind
	for kind := range Restart + 2 {
		if kind.WorksInExternal() {
			got = append(got, kind)
		}
	}
	if want := []Kind{Definition, TypeDefinition, Implementation, References, Outline, Hover}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
