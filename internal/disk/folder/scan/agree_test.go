package scan

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"tted/internal/testkit"
	"tted/ttf"
)

// generator makes texts and expressions from a few characters, so that they often match.
type generator struct{ *rand.Rand }

func (g generator) pick(from ...string) string { return from[g.IntN(len(from))] }

// text has the Kelvin sign and the long s, which are cases of k and s.
func (g generator) text(maxChars int) (text string) {
	for range g.IntN(maxChars + 1) {
		text += g.pick("a", "a", "b", "A", "k", "K", "\u212A", "s", "S", "\u017F", "é", "É", "世", "\uFFFD", "1", "_", " ", " ", "(")
	}
	return text
}

func (g generator) expression(depth int) string {
	if depth == 0 {
		if g.IntN(2) == 0 {
			return regexp.QuoteMeta(g.text(3))
		}
		return g.pick(".", `\w`, `\W`, `\d`, `\s`, `\pL`, `[^a]`, `[a-k]`, `[ké]`, `(?s:.)`, `\n`, `[^\x00-\x{10FFFF}]`,
			"^", "$", `\A`, `\z`, `(?m:^)`, `(?m:$)`, `\b`, `\B`)
	}
	sub := func() string { return g.expression(g.IntN(depth)) }
	switch g.IntN(5) {
	case 0:
		return "(?:" + sub() + "|" + sub() + ")"
	case 1:
		return "(?:" + sub() + ")" + g.pick("*", "+", "?", "*?", "+?", "{2}", "{0,2}", "{2,}")
	case 2:
		return g.pick("(", "(?i:", "(?-i:") + sub() + ")"
	}
	return sub() + sub()
}

// query returns a query, and a plain expression whose group 1 is the query's match.
func (g generator) query() (Query, *regexp.Regexp) {
	q := Query{Text: g.text(2) + g.pick("a", "k", "s"), Words: g.IntN(5) == 0, MatchCase: g.IntN(3) == 0}
	expr := regexp.QuoteMeta(q.Text)
	if g.IntN(4) > 0 {
		q.Text, q.Regex = g.expression(4), true
		expr = q.Text
	}
	if !q.MatchCase && !capital.MatchString(expr) {
		expr = "(?i)" + expr
	}
	expr = "(" + expr + ")"
	if q.Words {
		expr = `(?:^|[^\pL\pN\pM_])` + expr + `(?:[^\pL\pN\pM_]|$)`
	}
	return q, regexp.MustCompile(expr)
}

var capital = regexp.MustCompile(`(^|[^\\])\p{Lu}`)

// place is where a hit is.
type place struct{ line, column, length int }

func placesByRegexp(re *regexp.Regexp, lines []string) (places []place) {
	for i, line := range lines {
		if at := re.FindStringSubmatchIndex(line); at != nil {
			places = append(places, place{i + 1, utf8.RuneCountInString(line[:at[2]]) + 1, utf8.RuneCountInString(line[at[2]:at[3]])})
		}
	}
	return places
}

func placesByScanner(q Query, text string, live bool) (places []place) {
	for _, hit := range hitsIn(text, q, live) {
		places = append(places, place{hit.Line, hit.Column, hit.Len})
	}
	return places
}

func TestRandomQueriesFindWhatRegexpFinds(t *testing.T) {
	t.Parallel()
	for seed := range uint64(500) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		q, re := g.query()
		lines := make([]string, 1+g.IntN(30))
		for i := range lines {
			lines[i] = g.text(12)
		}
		end := g.pick("\n", "\r\n", "\r")
		text := strings.Join(lines, end)
		if lines[len(lines)-1] == "" || g.IntN(2) == 0 {
			text += end
		}
		// An invalid byte is matched as U+FFFD. The byte-order mark keeps the file from being read in another encoding.
		forms := map[string]string{
			"file":    text,
			"invalid": "\uFEFF" + strings.ReplaceAll(text, "\uFFFD", "\xFF"),
			"live":    strings.NewReplacer(end, "\n", "\uFFFD", ttf.RawByte(0xFF)).Replace(text),
		}
		want := placesByRegexp(re, lines)
		for name, form := range forms {
			if got := placesByScanner(q, form, name == "live"); !slices.Equal(got, want) {
				t.Fatalf("seed %d: %+v in the %s text %q\ngot  %v\nwant %v", seed, q, name, form, got, want)
			}
		}
	}
}

// Replacing uses Matches, so it must take the same cases as the search.
func TestMatchesOfAFixedTextTakeEveryCase(t *testing.T) {
	const line = "ask A\u017F\u212A ASK"
	got := slices.Collect(testkit.Must(Compile(Query{Text: "ask"})).Matches([]byte(line)))
	if want := regexp.MustCompile("(?i)ask").FindAllStringIndex(line, -1); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The expression needs a state for each arrangement of the last 15 letters, which is more than fit.
func TestAnExpressionWithTooManyStatesFindsTheSame(t *testing.T) {
	t.Parallel()
	const expr = `[ac][ab]{14}$`
	g := generator{rand.New(rand.NewPCG(1, 0))}
	lines := make([]string, 1500)
	for i := range lines {
		for range 40 {
			lines[i] += g.pick("a", "b")
		}
	}
	q := Query{Text: expr, Regex: true}
	got, want := placesByScanner(q, strings.Join(lines, "\n"), false), placesByRegexp(regexp.MustCompile("("+expr+")"), lines)
	if !slices.Equal(got, want) {
		t.Errorf("got %d hits, want %d", len(got), len(want))
	}
	d := newDFA(testkit.Must(Compile(q)).program)
	for _, line := range lines {
		d.find([]byte(line))
	}
	if size := 4 * len(d.ascii); size > maxStateBytes || size < maxStateBytes/2 {
		t.Errorf("the table has %d bytes, want it full at under %d", size, maxStateBytes)
	}
}

func TestTheAutomatonRulesTextOut(t *testing.T) {
	for _, c := range []struct{ expr, text, want string }{
		{`\d{3}`, "12 34\n5\n67", "none"},
		{`\d{3}`, "12 é\nab 345", "9"},
		{`^b`, "ab\nb", "3"},
		{`a$`, "ab\nba\n", "4"},
		{`\bid\b`, "ids grid", "none"},
		{`a\sb`, "a\nb", "none"},
	} {
		got := "none"
		if from, ok := newDFA(testkit.Must(Compile(Query{Text: c.expr, Regex: true})).program).find([]byte(c.text)); ok {
			got = fmt.Sprint(from)
		}
		if got != c.want {
			t.Errorf("%s in %q: got %s, want %s", c.expr, c.text, got, c.want)
		}
	}
}
