package tabs

import (
	"strings"
	"testing"

	"tted/editor/internal/ui"
)

func TestLabelsDifferWheneverPathsDo(t *testing.T) {
	for paths, want := range map[string]string{
		"a/x.go b/y.go":                       "x.go|y.go",
		"x.go a/b/x.go":                       "x.go|b/x.go",
		"client/src/lib.rs server/src/lib.rs": "client/…/lib.rs|server/…/lib.rs",
		"src/lib.rs a/src/lib.rs":             "src/lib.rs|a/…/lib.rs",
		"a/b/x b/a/x a/a/x":                   "b/x|b/a/x|a/a/x",
		"m\u00e4rz ma\u0308rz":                "märz|märz (2)",
		"one-very-long-name-of-a-file.go two-very-long-name-of-a-file.go": "one-very-long-name-…|two-very-long-name-…",
	} {
		if got := strings.Join(distinctLabels(ui.Painter{}, strings.Fields(paths), 20), "|"); got != want {
			t.Errorf("%s: got %s, want %s", paths, got, want)
		}
	}
}
