package scan

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestAFilterChoosesPaths(t *testing.T) {
	all := []string{"a.go", "my doc.md", "src/b.go", "src/b_test.go", "x/src/c.js"}
	for filter, want := range map[string]string{
		"": strings.Join(all, " "), ".": strings.Join(all, " "),
		"*.go":            "a.go src/b.go src/b_test.go",
		"*.go,!*_test.go": "a.go src/b.go",
		"src/":            "src/b.go src/b_test.go x/src/c.js",
		"./src":           "src/b.go src/b_test.go",
		"!src":            "a.go my doc.md",
		"*.{js,md} /a.go": "a.go my doc.md x/src/c.js",
		`my\ doc.md`:      "my doc.md",
	} {
		f := testkit.Must(ParseFilter(filter))
		got := slices.DeleteFunc(slices.Clone(all), func(path string) bool { return !f.Takes(path) })
		if strings.Join(got, " ") != want {
			t.Errorf("%q takes %q", filter, got)
		}
	}
	for _, bad := range []string{"[a", "!", "{a"} {
		_, err := ParseFilter(bad)
		testkit.WantError(t, err, "bad filter")
	}
}

func TestMatchesAgreeWithPackageRegexp(t *testing.T) {
	for _, expr := range []string{`a`, `a*`, `^a`, `\ba`, `$`, `(a)|(é)`, `a|`, `(?i)A+`, `\B`} {
		p := testkit.Must(Compile(Query{Text: expr, Regex: true, MatchCase: true}))
		for _, line := range []string{"", "aaa", "éa baaéA a"} {
			got, want := slices.Collect(p.Matches([]byte(line))), regexp.MustCompile(expr).FindAllStringSubmatchIndex(line, -1)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s in %q: got %v, want %v", expr, line, got, want)
			}
		}
	}
}

func TestWholeWords(t *testing.T) {
	for _, c := range []struct {
		query      Query
		line, want string
	}{
		{Query{Text: "id"}, "id ids _id éid id,ID", "[[0 2] [16 18] [19 21]]"},
		{Query{Text: "id", MatchCase: true}, "ID id id", "[[3 5] [6 8]]"},
		{Query{Text: "a|ab", Regex: true}, "ab abc", "[[0 2]]"},
	} {
		c.query.Words = true
		if got := fmt.Sprint(slices.Collect(testkit.Must(Compile(c.query)).Matches([]byte(c.line)))); got != c.want {
			t.Errorf("%s in %q: got %s", c.query.Text, c.line, got)
		}
	}
	if hits := hitsIn("ids\nvalid id\n", Query{Text: "id", Words: true}, false); len(hits) != 1 || hits[0].Column != 7 || hits[0].Len != 2 {
		t.Errorf("got %v", hits)
	}
}
