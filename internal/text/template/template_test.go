package template

import "testing"

func TestExpand(t *testing.T) {
	names, texts := []string{"", "n", "n", "last"}, []string{"ab", "", "a", "b"}
	for text, want := range map[string]string{
		`$3x\2${0}[$1]`:              "bxaab[]",
		`$n ${last}x`:                "a bx",
		`\n\t\\n\$2$$2\q`:            "\n\t\\n$2$2\\q",
		`$4 \4 $lasté ${} $`:         `$4 \4 $lasté ${} $`,
		`over the limit of twenty$0`: "over the limit of twenty",
	} {
		if got := Parse(text, names).Expand(func(n int) string { return texts[n] }, 20); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}
