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
