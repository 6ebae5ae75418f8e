package search

import (
	"context"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

func scanOf(t *testing.T, text, pattern string, regex bool) Scan {
	t.Helper()
	p, err := Compile(pattern, regex)
	if err != nil {
		t.Fatal(err)
	}
	return Scan{p, buffer.New(text), func(buffer.Offset) {}}
}

func TestMatches(t *testing.T) {
	raw := ttf.RawByte(0xFF)
	for _, c := range []struct {
		name, pattern string
		regex         bool
		want          string // the text, with each match in « and »
	}{
		{"none", "x", false, "abc"},
		{"small letters match any case", "ab", false, "«ab» «AB» «aB»"},
		{"a capital is exact", "Ab", false, "ab «Ab» AB"},
		{"case beyond ASCII", "é.", false, "«É.» «é.» éa"},
		{"plain text has no operators", "a.", false, "ab «a.»"},
		{"matches do not overlap", "aa", false, "«aa»«aa»a"},
		{"positions count characters", "b", false, "İ日" + raw + "«b»"},
		{"across lines", "a\nb", false, "«a\nb»"},
		{"anchors are a line's", "^a|b$", true, "«a»ab«b»\n«a»"},
		{"an escape is no capital", `a\S`, true, "«Ab» a "},
		{"a capital after a backslash's escape", `\\S`, true, `\s «\S»`},
		{"empty matches", "^", true, "«»a\n«»\n"},
		{"a raw byte is one character", "a.b", true, "«a" + raw + "b»"},
	} {
		s := scanOf(t, strings.NewReplacer("«", "", "»", "").Replace(c.want), c.pattern, c.regex)
		got, at := "", buffer.Offset(0)
		for m := range s.All(t.Context()) {
			got, at = got+s.Doc.Slice(at, m.From)+"«"+s.Doc.Slice(m.From, m.To)+"»", m.To
		}
		got += s.Doc.Slice(at, s.Doc.Len())
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestBadPatterns(t *testing.T) {
	for pattern, want := range map[string]string{"(a": "missing closing )", "[a": "missing closing ]", `a\`: "trailing backslash at end of expression"} {
		if _, err := Compile(pattern, true); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", pattern, err, want)
		}
	}
}

func TestNextAndPrevious(t *testing.T) {
	const none, far = -1, 3 * windowSize
	for _, c := range []struct {
		name, text         string
		at, next, previous buffer.Offset
	}{
		{"no match", "abc", 1, none, none},
		{"between two", "x x x x", 3, 4, 2},
		{"on one", "x x x", 2, 2, 0},
		{"round the end", "x\nx\n-", 4, 0, 2},
		{"round the start", "-\nx\nx", 0, 2, 4},
		{"the only one", "-x-", 1, 1, 1},
		{"windows away", "x" + strings.Repeat("-\n", far) + "x", far, 2*far + 1, 0},
	} {
		s := scanOf(t, c.text, "x", false)
		start := func(m Match, ok bool) buffer.Offset {
			if !ok {
				return none
			}
			return m.From
		}
		next, previous := start(s.Next(t.Context(), c.at)), start(s.Previous(t.Context(), c.at))
		if next != c.next || previous != c.previous {
			t.Errorf("%s: got %d and %d, want %d and %d", c.name, next, previous, c.next, c.previous)
		}
	}
}

func TestWindowsFindWhatOnePassDoes(t *testing.T) {
	line := "a" + strings.Repeat("-", 97) + "b\n"
	text := strings.Repeat(line, 2*windowSize/len(line)+200) + "last"
	for _, pattern := range []string{"^", "$", `b$|t`, `b\na`, `(?s)a.*b`} {
		s := scanOf(t, text, pattern, true)
		got, want := slices.Collect(s.All(t.Context())), s.In(s.Doc, 0, s.Doc.Len())
		if len(want) == 0 || !slices.EqualFunc(got, want, func(a, b Match) bool { return a.From == b.From && a.To == b.To }) {
			t.Errorf("%q: %d matches differ from the %d of one pass", pattern, len(got), len(want))
		}
	}
}

func TestScanEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := scanOf(t, strings.Repeat("-\n", windowSize)+"x", "x", false)
	s.Progress = func(buffer.Offset) { cancel() }
	if m, ok := s.Next(ctx, 0); ok {
		t.Errorf("it went on to %d", m.From)
	}
}

func TestReplacer(t *testing.T) {
	raw := ttf.RawByte(0xFF)
	for _, c := range []struct {
		text, pattern  string
		regex          bool
		template, want string
	}{
		{"ab", "a", false, `$0\n`, `$0\n`},
		{"日 ab", "(a)(b)", true, `$2\1$0`, "baab"},
		{"ab", "(a)", true, "$1x", "ax"},
		{"ab", "(?P<first>a)", true, "${first}!", "a!"},
		{"b", "(a)?b", true, "[$1]", "[]"},
		{"a", "a", true, `\n\t\\n$$1\q`, "\n\t\\n$1\\q"},
		{raw + "a" + raw + "é", "a(.)(.)", true, "$2$1", "é" + raw},
	} {
		s := scanOf(t, c.text, c.pattern, c.regex)
		m, _ := s.Next(t.Context(), 0)
		if got := s.Replacer(c.template)(s.Doc, m); got != c.want {
			t.Errorf("%q for %q in %q: got %q, want %q", c.template, c.pattern, c.text, got, c.want)
		}
	}
}
