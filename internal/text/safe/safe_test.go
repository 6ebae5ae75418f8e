package safe

import "testing"

func TestLine(t *testing.T) {
	for _, c := range []struct {
		text  string
		limit int
		want  string
	}{
		{"", 9, ""},
		{"abc", 0, ""},
		{"日本語", 2, "日本"},
		{" a\tb\nc\u2028", 9, "a b c"},
		{"\x1b[2J\x07\u009b\u202ea", 9, "[2Ja"},
		{"\x00\x00ab", 2, "ab"},
		{"a\x9b", 9, "a\uFFFD"},
	} {
		if got := Line(c.text, c.limit); got != c.want {
			t.Errorf("%q in %d: got %q, want %q", c.text, c.limit, got, c.want)
		}
	}
}
