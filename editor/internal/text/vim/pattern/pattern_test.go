package pattern

import (
	"context"
	"errors"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
)

func TestMatches(t *testing.T) {
	// Each text has its matches in « and ».
	for source, want := range map[string]string{
		`a.c`:             "«abc» ac «aéc»",
		`a+(b)`:           "aab «a+(b)»",
		`\va+(b|c)`:       "«aab» «ac» a+",
		`\Va.c`:           "abc «a.c»",
		`\<é\w*\>`:        "«état» café",
		`\<本\>`:           "日本 «本»",
		`foo`:             "«foo» Foo",
		`foo\c`:           "«foo» «Foo»",
		`\c\u`:            "a«B»",
		`a\{2,3}`:         "a «aa» «aaa»a",
		`a.\{-}b`:         "«axb»xb",
		`foo\zsbar\zebaz`: "foo«bar»baz foobar",
		`^a\|b$`:          "«a»a\nb«b»",
		`a^b$c`:           "«a^b$c»",
		`*a`:              "a «*a»",
		`a\nb`:            "«a\nb» a b",
		`a[^x]b`:          "a\nb «a-b»",
		`[[:digit:]]\+`:   "v«12»",
		`.`:               "«e\u0301»«x»",
	} {
		text := buffer.New(strings.NewReplacer("«", "", "»", "").Replace(want))
		matcher := testkit.Must(Compile(source, Options{})).Matcher(t.Context(), text)
		got, at := "", buffer.Offset(0)
		for _, span := range matcher.In(0, text.Len()) {
			got += text.Slice(at, span.From) + "«" + text.Slice(span.From, span.To) + "»"
			at = span.To
		}
		got += text.Slice(at, text.Len())
		if got != want {
			t.Errorf("%s: got %q, want %q", source, got, want)
		}
	}
}

func TestWhatWeLackIsRefusedByName(t *testing.T) {
	for source, want := range map[string]string{
		`\(a\)\1`: "back-references", `a\@=`: "looking ahead", `\%Va`: "selection", `a\&b`: "two branches",
		`\(a`: "unmatched", `a\)`: "unmatched", `a**`: "repetition", `~`: "no previous replacement",
		`\(a\{999}\)\{999}`: "too large",
	} {
		_, err := Compile(source, Options{})
		testkit.WantError(t, err, want)
	}
}

func TestSearch(t *testing.T) {
	text := buffer.New("one two\none three\none\n")
	for _, c := range []struct {
		typed    string
		from     buffer.Offset
		backward bool
		count    int
		want     Found
	}{
		{"one", 0, false, 1, Found{At: 8}},
		{"one", 0, false, 2, Found{At: 18}},
		{"one", 18, false, 1, Found{At: 0, Wrapped: true}},
		{"one", 0, true, 1, Found{At: 18, Wrapped: true}},
		{"one", 0, false, 3_000_000_001, Found{At: 8, Wrapped: true}},
		{"two/e", 0, false, 1, Found{At: 6, Inclusive: true}},
		{"two/+1", 0, false, 1, Found{At: 8, Linewise: true}},
	} {
		got, err := new(Memory).Search(t.Context(), text, c.from, c.typed, c.backward, c.count)
		if got != c.want || err != nil {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
	_, err := new(Memory).Search(t.Context(), text, 0, "^$", false, 1)
	testkit.WantError(t, err, "not found") // The final break starts no line.
}

func TestASearchEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := new(Memory).Search(ctx, buffer.New("a b"), 0, "b", false, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzCompile(f *testing.F) {
	f.Add(`\v<(a|b){-1,2}\zs[^[:alpha:]\]]\_s$`, "ab 1\n")
	f.Fuzz(func(t *testing.T, source, content string) {
		p, err := Compile(source, Options{})
		if err != nil {
			return
		}
		text := buffer.New(strings.ToValidUTF8(content, ""))
		for _, span := range p.Matcher(t.Context(), text).In(0, text.Len()) {
			if span.From < 0 || span.To < span.From || span.To > text.Len()+1 {
				t.Errorf("%q matches %v in %q", source, span, content)
			}
		}
	})
}
