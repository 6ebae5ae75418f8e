package motion

import (
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/ttf"
)

// caretIn returns a text without its "|", and where that was.
func caretIn(marked string) (*buffer.Buffer, buffer.Offset) {
	before, after, _ := strings.Cut(marked, "|")
	return buffer.New(before + after), buffer.Offset(ttf.Count(before))
}

func TestMotions(t *testing.T) {
	for name, c := range map[string]struct {
		move  func(*buffer.Buffer, buffer.Offset) buffer.Offset
		cases []string // from "|" to "^"
	}{
		"Left":          {Left, []string{"^|", "^|a", "a^b|", "a^\n|b", "a^e\u0301|", "^👩\u200d👧|", "🇫🇷^🇩🇪|"}},
		"Right":         {Right, []string{"|^", "a|^", "|a^b", "a|\n^b", "|e\u0301^a", "|🇫🇷^🇩🇪"}},
		"WordLeft":      {WordLeft, []string{"^|a", "a ^b_2|", "a ^bc  |d", "a^+=|b", "a^\n|b", "a\n^  |b", "a ^e\u0301日|"}},
		"WordRight":     {WordRight, []string{"a|^", "|b_2^ a", "a|  bc^ d", "a|+=^b", "a|\n^b", "a|  ^\nb", "|e\u0301日^."}},
		"Home":          {Home, []string{"^|", "a\n^bc|", " \t^a|b", "^  |a", "|  ^a", "|  ^\n a"}},
		"End":           {End, []string{"|^", "|ab ^\nc", "a|^\nb", "a\n|b^"}},
		"ParagraphUp":   {ParagraphUp, []string{"^a\nb|", "a\n^\nb\nc|", "a\n^\nb\n\n\n|c", "a\n^ \nb|"}},
		"ParagraphDown": {ParagraphDown, []string{"|a\nb^", "|a\nb\n^\nc", "a|\n\n\nb\n^\nc", "|a\n ^\nb"}},
	} {
		for _, marked := range c.cases {
			doc, from := caretIn(strings.Replace(marked, "^", "", 1))
			_, want := caretIn(strings.NewReplacer("|", "", "^", "|").Replace(marked))
			if got := c.move(doc, from); got != want {
				t.Errorf("%s %q: got %d, want %d", name, marked, got, want)
			}
		}
	}
}

func TestOneMotionIsBounded(t *testing.T) {
	if got := WordRight(buffer.New(strings.Repeat("a", maxRun+9)), 0); got != maxRun {
		t.Errorf("went %d, want %d", got, maxRun)
	}
}

func TestWordAt(t *testing.T) {
	for marked, want := range map[string]string{
		"|":            "",
		"a b|c_d e":    "bc_d",
		"a |bc":        "bc",
		"a bc|\nd":     "bc",
		"a bc|":        "bc",
		"a | b":        "  ",
		"a|:=b":        ":=",
		"a\n|\nb":      "",
		"(|e\u0301日本)": "e\u0301日本",
	} {
		doc, at := caretIn(marked)
		if got := doc.Slice(WordAt(doc, at)); got != want {
			t.Errorf("%q: got %q, want %q", marked, got, want)
		}
	}
}

func TestCompletions(t *testing.T) {
	for _, c := range []struct {
		marked, stem string
		endings      []string
	}{
		{"apple |", "", nil},
		{"pear ap|", "ap", nil},
		{"apex apple ap| apt x april", "ap", []string{"ple", "t", "ex", "ril"}},
		{"ap apt apt Apex ap|", "ap", []string{"t"}},
		{"ap|ple apt", "ap", []string{"t"}},
		{"日本語 日|", "日", []string{"本語"}},
	} {
		if stem, endings := Completions(caretIn(c.marked)); stem != c.stem || !slices.Equal(endings, c.endings) {
			t.Errorf("%q: got %q and %q, want %q and %q", c.marked, stem, endings, c.stem, c.endings)
		}
	}
}

func TestBracket(t *testing.T) {
	const reach = 10
	for marked, want := range map[string]string{ // the text from one bracket to the other
		"|(a(b)c)":     "(a(b)c)",
		"(a(b)c)|":     "(a(b)c)",
		"(a)|[b]":      "[b]",
		"{\n|}":        "{\n}",
		`|(")")`:       `(")")`,
		`("|(" ) ")")`: `(" ) ")`,
		"|(12345678)":  "(12345678)",
		"|(123456789)": "",
		"|(a]":         "",
		"(a|b)":        "",
		"|":            "",
	} {
		doc, caret := caretIn(marked)
		quoted := func(at buffer.Offset) bool { return strings.Count(doc.Slice(0, at), `"`)%2 == 1 }
		got := ""
		if at, partner, ok := Bracket(doc, caret, reach, quoted); ok {
			got = doc.Slice(min(at, partner), max(at, partner)+1)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", marked, got, want)
		}
	}
}
