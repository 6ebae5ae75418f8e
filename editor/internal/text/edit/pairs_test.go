package edit

import (
	"slices"
	"testing"

	"tted/editor/internal/text/syntax"
	"tted/ttf"
)

// typeWithPairs types keys, in which \b is Backspace.
func typeWithPairs(t *testing.T, marked, keys string) string {
	return typeIn(t, syntax.Detect("a.js", ""), marked, keys)
}

// styleOf is the style of a language whose colours have yet to come.
type styleOf struct {
	Style
	language syntax.Language
}

func (s styleOf) BlockOpener(line string) int { return s.language.BlockOpener(line) }

func typeIn(t *testing.T, l syntax.Language, marked, keys string) string {
	in := parse(marked)
	in.Style = styleOf{in.Style, l}
	var added []ttf.Pos
	pairs := Pairs{Quotes: l.Quotes(), LongQuotes: l.LongQuotes(), Comments: l.CommentStarts(), Added: func(at ttf.Pos) bool { return slices.Contains(added, at) }}
	for _, key := range keys {
		var r Result
		var more []ttf.Pos
		switch key {
		case '\b':
			r = pairs.Backspace(in)
		case '\n':
			r = pairs.Newline(in)
		default:
			r, more = pairs.Type(in, string(key))
		}
		if err := in.Text.Apply(r.Op); err != nil {
			t.Fatal(err)
		}
		for i, at := range added {
			added[i] = r.Op.Follow(at)
		}
		in.Selections, _ = Tidy(in.Text, r.Selections, 0)
		added = slices.DeleteFunc(append(added, more...), func(at ttf.Pos) bool { return at < start(in.Selections[0]) })
	}
	return show(in.Text, in.Selections)
}

func TestPairs(t *testing.T) {
	for _, c := range []struct{ in, keys, want string }{
		{"|", `f([{"`, `f([{"|"}])`},
		{"|", "((\b", "(|)"},
		{"|", "\"\b", "|"},
		{"|word", "(", "(|word"},
		{"don|", "'", "don'|"},
		{"f(a|)", ")", "f(a)|"},
		{"f(g(a|)", ")", "f(g(a)|)"},
		{"f(|, func() {", "g(a)", "f(g(a)|, func() {"},
		{`"a|"`, `"`, `"a"|`},
		{`"a\"|"`, "\b", `"a\|"`},
		{`"a"|"b"`, "\b", `"a|"b"`},
		{"a ‹b c| d", `("`, `a ("‹b c|") d`},
		{"‹a|‹b| |", "[", "[‹a|][‹b|] [|]"},
		{"‹a|", ")", ")|"},
		{"a|\nb|\nc|", "(x)(", "a(x)(|)\nb(x)(|)\nc(x)(|)"},
		{"|", "if {\na\n}", "if {\n  a\n}|"},
		{"|", "a {\nb {\nc\n}\n} d", "a {\n  b {\n    c\n  }\n} d|"},
		{"a {\n  b {\n    |\n}", "}", "a {\n  b {\n  }|\n}"},
	} {
		if got := typeWithPairs(t, c.in, c.keys); got != c.want {
			t.Errorf("%q at %q gives %q, want %q", c.keys, c.in, got, c.want)
		}
	}
}

// Someone who types every closer gets what they typed.
func TestPairsNeverDoubleWhatIsTyped(t *testing.T) {
	for _, line := range []string{
		`fmt.Printf("%d (%s)\n", a[i], f(g()))`, `x := map[string][]int{"a": {1}, "": nil}`, `s = """doc""" + f"{a} b " + ''`,
		`c := '\''; q := "\""; b := "\\"`, "t := `a \"b\" (`", `print("it's", ')', "(")`, `a = b[c["d"]]("e")`,
	} {
		if got := typeWithPairs(t, "|", line); got != line+"|" {
			t.Errorf("%s comes out as %s", line, got)
		}
	}
}
