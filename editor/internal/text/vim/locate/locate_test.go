package locate

import (
	"strings"
	"testing"
	"unicode/utf8"

	"tted/buffer"
	"tted/editor/internal/text/layout"
)

// marked returns a request for a text in which ‸ comes before the caret, and ⌖ before the anchor if that differs.
func marked(text string, mode Mode, count int) Request {
	offsetOf := func(mark, other string) buffer.Offset {
		before, _, _ := strings.Cut(strings.Replace(text, other, "", 1), mark)
		return buffer.Offset(utf8.RuneCountInString(before))
	}
	r := Request{Doc: buffer.New(strings.NewReplacer("‸", "", "⌖", "").Replace(text)), Mode: mode, Count: count}
	r.At = offsetOf("‸", "⌖")
	r.Anchor = r.At
	if strings.Contains(text, "⌖") {
		r.Anchor = offsetOf("⌖", "‸")
	}
	return r
}

func withCaret(doc *buffer.Buffer, at buffer.Offset) string {
	return doc.Slice(0, at) + "‸" + doc.Slice(at, doc.Len())
}

func TestMotions(t *testing.T) {
	t.Parallel()
	const fails Kind = -1
	for _, test := range []struct {
		keys       string
		count      int
		mode       Mode
		text, want string
		kind       Kind
	}{
		{"h", 9, Normal, "a\nbc‸d", "a\n‸bcd", Exclusive},
		{"h", 0, Normal, "a\n‸b", "a\n‸b", fails},
		{"h", 0, Operator, "a\n‸b", "a\n‸b", Exclusive},
		{"l", 0, Normal, "‸e\u0301x", "e\u0301‸x", Exclusive},
		{"l", 3, Normal, "‸👩‍👩‍👧🇫🇷🇩🇪👍🏽", "👩‍👩‍👧🇫🇷🇩🇪‸👍🏽", Exclusive},
		{"l", 0, Normal, "a‸b\nc", "a‸b\nc", fails},
		{"l", 0, Visual, "a‸b\nc", "ab‸\nc", Exclusive},
		{"l", 5, Operator, "‸ab\nc", "a‸b\nc", Inclusive},
		{" ", 0, Normal, "a‸b\nc", "ab\n‸c", Exclusive},
		{"\b", 0, Normal, "ab\n‸c", "a‸b\nc", Exclusive},
		{"j", 0, Normal, "日本‸語\nabcdef", "日本語\nabcd‸ef", Linewise},
		{"j", 0, Normal, "‸\tx\n0123456789", "\tx\n0123456‸789", Linewise},
		{"j", 9, Normal, "ab‸c\n\nd\n", "abc\n\n‸d\n", Linewise},
		{"j", 0, Normal, "‸a\n", "‸a\n", fails},
		{"k", 0, Normal, "日本\nabc‸d", "日‸本\nabcd", Linewise},
		{"k", 0, Visual, "a\nbc‸d", "a‸\nbcd", Linewise},
		{"+", 0, Normal, "‸a\n  b", "a\n  ‸b", Linewise},
		{"-", 0, Normal, " a\n‸b", " ‸a\nb", Linewise},
		{"_", 2, Normal, "‸a\n b", "a\n ‸b", Linewise},
		{"0", 0, Normal, " a‸b", "‸ ab", Exclusive},
		{"^", 0, Normal, "‸   \n", "  ‸ \n", Exclusive},
		{"$", 2, Normal, "‸a\nbc\n", "a\nb‸c\n", Inclusive},
		{"g_", 0, Normal, "‸ab  ", "a‸b  ", Inclusive},
		{"|", 9, Normal, "‸\tab", "\t‸ab", Exclusive},
		{"G", 0, Normal, "a‸b\ncde\n", "ab\nc‸de\n", Linewise},
		{"gg", 2, Normal, "a\nb\n‸c", "a\n‸b\nc", Linewise},
		{"w", 3, Normal, "‸é_1.日本かな", "é_1.日本‸かな", Exclusive},
		{"w", 0, Normal, "‸a\n\nb", "a\n‸\nb", Exclusive},
		{"w", 0, Normal, "a‸b\n", "a‸b\n", fails},
		{"w", 0, Operator, "‸ab\n  c", "a‸b\n  c", Inclusive},
		{"w", 0, Change, "a‸b c", "a‸b c", Inclusive},
		{"w", 0, Change, "a‸  c", "a  ‸c", Exclusive},
		{"W", 0, Normal, "‸a.b\u00a0c", "a.b\u00a0‸c", Exclusive},
		{"b", 2, Normal, "ab\n\n ‸c", "‸ab\n\n c", Exclusive},
		{"b", 2, Operator, "\n‸a", "‸\na", fails},
		{"B", 0, Normal, "x a.‸b", "x ‸a.b", Exclusive},
		{"e", 0, Normal, "‸a\n\n bc", "a\n\n b‸c", Inclusive},
		{"E", 2, Normal, "‸a.b ", "a.b‸ ", fails},
		{"ge", 0, Normal, "ab c‸d", "a‸b cd", Inclusive},
		{"gE", 0, Normal, "a b.‸c", "‸a b.c", Inclusive},
		{"}", 0, Normal, "‸a\n \nb\n\nc", "a\n \nb\n‸\nc", Exclusive},
		{"}", 0, Normal, "‸a\nbc\n", "a\nb‸c\n", Inclusive},
		{"}", 2, Normal, "‸a\nb", "‸a\nb", fails},
		{"{", 0, Normal, "a\n.PP\n‸b", "a\n‸.PP\nb", Exclusive},
		{"%", 0, Normal, "‸f(a[(1)]\n)", "f(a[(1)]\n‸)", Inclusive},
		{"%", 0, Normal, `‸(")" ')' \))`, `(")" ')' \)‸)`, Inclusive},
		{"%", 0, Normal, "/* a\n*‸/", "‸/* a\n*/", Inclusive},
		{"%", 0, Normal, "‸#if\n#if\n#endif\n#else", "#if\n#if\n#endif\n‸#else", Linewise},
		{"%", 0, Normal, "/**//*\n// /*\n‸*/", "/**/‸/*\n// /*\n*/", Inclusive},
		{"%", 0, Normal, "// /*\n‸*/", "// /*\n‸*/", fails},
		{"%", 0, Normal, "‸(a", "‸(a", fails},
		{"%", 50, Normal, "‸a\nb\nc\n", "a\n‸b\nc\n", Linewise},
	} {
		r := marked(test.text, test.mode, test.count)
		target := Motions[test.keys](r)
		if target.Failed {
			target.Kind = fails
		}
		if got := withCaret(r.Doc, target.At); got != test.want || target.Kind != test.kind {
			t.Errorf("%+v: got %q of kind %d", test, got, target.Kind)
		}
	}
}

func TestGoalColumnOutlastsAShortLine(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]string{"jj": "abc\n\nde‸fgh", "$jj": "abc\n\ndefg‸h", "jhj": "abc\n\nde‸fgh", "hjj": "abc\n\nd‸efgh"} {
		r := marked("ab‸c\n\ndefgh", Normal, 0)
		for _, key := range keys {
			target := Motions[string(key)](r)
			r.At, r.Goal = target.At, target.Goal
		}
		if got := withCaret(r.Doc, r.At); got != want {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
	}
}

func TestColumns(t *testing.T) {
	t.Parallel()
	doc := buffer.New("x\na\t日e\u0301\x01\n")
	for at, want := range map[buffer.Offset][2]int{2: {0, 0}, 3: {1, 3}, 4: {4, 5}, 5: {6, 6}, 7: {7, 8}, 8: {9, 9}} {
		metrics := layout.Metrics{TabWidth: 4}
		if first, last := Columns(doc, metrics, at); [2]int{first, last} != want {
			t.Errorf("offset %d covers columns %d to %d, want %v", at, first, last, want)
		}
		if got := AtColumn(doc, metrics, 1, want[1]); got != at {
			t.Errorf("column %d is at %d, want %d", want[1], got, at)
		}
	}
}

func TestFind(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		find       Find
		count      int
		text, want string
	}{
		{Find{Char: "x"}, 2, "‸xaxbx", "xaxb‸x"},
		{Find{Char: "x"}, 2, "‸ax\nx", "fails"},
		{Find{Char: "e"}, 0, "‸ae\u0301", "a‸e\u0301"},
		{Find{Char: "x", Till: true}, 0, "‸axbx", "‸axbx"},
		{Find{Char: "x", Till: true, Repeat: true}, 0, "‸axbx", "ax‸bx"},
		{Find{Char: "日", Backward: true}, 0, "日a‸b", "‸日ab"},
		{Find{Char: "e", Backward: true, Till: true}, 0, "e\u0301a‸b", "e\u0301‸ab"},
	} {
		r := marked(test.text, Normal, test.count)
		got := "fails"
		if target := test.find.Move(r); !target.Failed {
			got = withCaret(r.Doc, target.At)
		}
		if got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

// covered returns the text that a range takes.
func covered(doc *buffer.Buffer, found Range) string {
	from, to := min(found.Start, found.End), max(found.Start, found.End)
	switch {
	case found.Failed:
		return "fails"
	case found.Kind == Linewise:
		return doc.Slice(doc.LineStart(doc.LineOf(from)), doc.LineStart(doc.LineOf(to)+1))
	case found.Kind == Inclusive:
		return doc.Slice(from, Next(doc, to))
	}
	return doc.Slice(from, to)
}

func TestObjects(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		keys       string
		count      int
		mode       Mode
		text, want string
	}{
		{"iw", 0, Operator, "a b‸c.d", "bc"},
		{"iw", 3, Operator, "‸a  b c", "a  b"},
		{"aw", 0, Operator, "a ‸b  c", "b  "},
		{"aw", 0, Operator, "a  ‸b\nc", "  b"},
		{"aw", 0, Operator, "  ‸b\nc", "b"},
		{"aw", 3, Operator, "‸a b", "fails"},
		{"aW", 0, Operator, "a‸ b.c d", " b.c"},
		{"aw", 0, Visual, "⌖a‸b cd e", "ab cd"},
		{"iw", 0, Visual, "ab.‸c⌖d", ".cd"},
		{`i"`, 0, Operator, `‸x "a\"b" y`, `a\"b`},
		{`i"`, 0, Operator, `"a" ‸"b"`, "b"},
		{`i"`, 0, Operator, `‸""`, ""},
		{`i"`, 2, Operator, `x "‸a" y`, `"a"`},
		{`i"`, 0, Operator, "\"‸a\n\"", "fails"},
		{"a'", 0, Operator, "x '‸a'  y", "'a'  "},
		{"a`", 0, Operator, "x `‸a`", " `a`"},
		{`i"`, 0, Visual, `x "⌖a‸b" y`, `"ab"`},
		{"ib", 0, Operator, "(a (b) ‸c)", "a (b) c"},
		{"i(", 0, Operator, "‸f(a)", "a"},
		{"i)", 0, Operator, "(‸)", ""},
		{"a[", 2, Operator, "x[a[‸b]]", "[a[b]]"},
		{"a<", 2, Operator, "<‸a>", "fails"},
		{"i{", 0, Operator, "{\n\t‸a\n\t}\n", "\ta\n"},
		{"i(", 0, Visual, "(x(⌖a‸b))", "x(ab)"},
		{"ip", 0, Operator, "a\n \nb\n‸c\n\nd\n", "b\nc\n"},
		{"ap", 0, Operator, "‸a\n\n\nb\n", "a\n\n\n"},
		{"ap", 0, Operator, "a\n\n‸b\n", "\nb\n"},
		{"ap", 0, Operator, "a\n‸\n", "fails"},
		{"ip", 2, Visual, "⌖a\n‸b\n\nc\n\n", "a\nb\n\nc"},
	} {
		r := marked(test.text, test.mode, test.count)
		if got := covered(r.Doc, Objects[test.keys[1:]](r, test.keys[0] == 'a')); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

// A huge count also shows that nothing goes on counting at an end of the text.
func TestEverythingStaysInTheText(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"", "\n", "\n\n", " ", "a", "\u0301\n\u0301", "( \"a\\\n\" )\n\n{\n}\n", "a b\n \n"} {
		doc := buffer.New(text)
		end := doc.LineEnd(LastLine(doc))
		for at := range end + 1 {
			for _, mode := range []Mode{Normal, Visual, Operator, Change} {
				for _, count := range []int{0, 1 << 30} {
					r := Request{Doc: doc, At: Clamp(doc, at, mode), Mode: mode, Count: count}
					check := func(keys string, got buffer.Offset) {
						if got < 0 || got > end {
							t.Errorf("%q in %q with %+v leads to %d", keys, text, r, got)
						}
					}
					for keys, motion := range Motions {
						check(keys, motion(r).At)
					}
					for key, object := range Objects {
						for _, found := range []Range{object(r, false), object(r, true)} {
							check(key, found.Start)
							check(key, found.End)
						}
					}
				}
			}
		}
	}
}

func BenchmarkMiddleOfAMegabyteLine(b *testing.B) {
	line := strings.Repeat("f(é, x) ", 1<<17) + "\n"
	r := Request{Doc: buffer.New(line + line), At: 1 << 19}
	for _, keys := range []string{"l", "w", "b", "$", "%", "j"} {
		b.Run(keys, func(b *testing.B) {
			for b.Loop() {
				Motions[keys](r)
			}
		})
	}
}
