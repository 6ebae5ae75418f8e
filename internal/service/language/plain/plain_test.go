package plain

import (
	"testing"
	"unicode/utf8"
)

var markdowns = map[string]string{
	"```go\nfunc F(a *T, b *T)\n```\n\n---\n\nF is \\*it\\*.":   "func F(a *T, b *T)\n\nF is *it*.",
	"### function `a_b`  \r\n**Bold** and *slanted*":            "function a_b\nBold and slanted",
	"See [`x.F` here](file:///home/a/x.go#1,2), a[i] or [b](c)": "See x.F here, a[i] or b",
	"__init__(*args, **kwargs) and 2*3*4":                       "__init__(*args, **kwargs) and 2*3*4",
	"a &lt; b&nbsp;&& c; 😀":                                     "a < b && c; 😀",
	"#include <a>\n\n\tx \\* `y`":                               "#include <a>\n\n\tx \\* `y`",
	"```\nnever **closed**":                                     "never **closed**",
}

var snippets = map[string]string{
	"F(${1:a int}, ${2:b ${3:T}})$0": "F(a int, b T)",
	`${1|a\,b,c|} ${2} $TM_FILE.`:    "a,b  .",
	`\$1 {\}} \n $ $1st`:             `$1 {}} \n $ st`,
	"${A/(.*)/${1:/upcase}/}😀${1:x":  "😀x",
}

func TestMarkdown(t *testing.T) { check(t, Markdown, markdowns) }
func TestSnippet(t *testing.T)  { check(t, Snippet, snippets) }

func check(t *testing.T, convert func(string) string, cases map[string]string) {
	for text, want := range cases {
		if got := convert(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func FuzzPlain(f *testing.F) {
	for _, cases := range []map[string]string{markdowns, snippets} {
		for text := range cases {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, got := range []string{Markdown(text), Snippet(text)} {
			if len(got) > 2*len(text) || utf8.ValidString(text) && !utf8.ValidString(got) {
				t.Errorf("%q gives %q", text, got)
			}
		}
	})
}
