package ignore

import (
	"strings"
	"testing"
)

// The folder's tests compare these patterns with git.
func TestGlob(t *testing.T) {
	for _, c := range []struct {
		glob, path string
		want       bool
	}{
		{"a/**/b", "a/b", true}, {"a/**/b", "a/x/y/b", true}, {"a/**/b", "a/xb", false}, {"a/**", "a", false}, {"a/**", "a/x/y", true},
		{"**/a*/b", "ax/c/ay/b", true}, {"a*b", "a/b", false}, {"a**b", "a/b", false}, {"a?b", "a/b", false}, {"[!a]", "b", true},
		{strings.Repeat("*a", 40) + "*b*", strings.Repeat("a", 250), false},
		{strings.Repeat("**/a/", 40) + "**/b/*", strings.Repeat("a/", 250) + "a", false},
	} {
		if (Parse("/"+c.glob, false).Match(c.path, false).Verdict == Excluded) != c.want {
			t.Errorf("%s on %s: want %v", c.glob, c.path, c.want)
		}
	}
}

func TestTheLastMatchingLineDecidesHoweverItEnds(t *testing.T) {
	for text, want := range map[string]int{"*.go\n!a*": 2, "a*\n!*.go": 2, "a.go\n*.g[o]\n*o\nb*": 3, "a.go\n*.c\nb*": 1, "*.c": 0} {
		if got := Parse(text, false).Match("a.go", false).Line; got != want {
			t.Errorf("in %q, line %d decides, want %d", text, got, want)
		}
	}
}
