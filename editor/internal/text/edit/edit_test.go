package edit

import (
	"strings"
	"testing"

	"tted/buffer"
	"tted/editor/internal/text/motion"
	"tted/editor/internal/text/syntax"
)

var languageC = syntax.Detect("a.c", "")

// code is a language that is indented by two spaces, and has no strings.
type code struct{ text *buffer.Buffer }

func (code) Indentation() Indentation    { return Indentation{Size: 2, TabWidth: 4} }
func (code) BlockOpener(line string) int { return languageC.BlockOpener(line) }
func (code) Openers() string             { return "([{" }
func (code) Quoted(buffer.Offset) bool   { return false }

func (c code) Column(at buffer.Offset) int { return int(at - c.text.LineStart(c.text.LineOf(at))) }

// parse reads a text in which each | is a caret, and a ‹ before it starts its selection.
func parse(marked string) Input {
	text := buffer.New(strings.NewReplacer("|", "", "‹", "").Replace(marked))
	in := Input{Text: text, Site: 1, Style: code{text}}
	at, anchor := buffer.Offset(0), buffer.Offset(-1)
	for _, r := range marked {
		switch {
		case r == '‹':
			anchor = at
		case r == '|' && anchor < 0:
			in.Selections = append(in.Selections, Select(text, at, at))
		case r == '|':
			in.Selections = append(in.Selections, Select(text, anchor, at))
			anchor = -1
		default:
			at++
		}
	}
	return in
}

// show is the opposite of parse.
func show(text *buffer.Buffer, sels []buffer.Selection) string {
	var out strings.Builder
	var at buffer.Offset
	for _, sel := range sels {
		from, to := Range(text, sel)
		out.WriteString(text.Slice(at, from))
		if from < to {
			out.WriteString("‹" + text.Slice(from, to))
		}
		out.WriteString("|")
		at = to
	}
	return out.String() + text.Slice(at, text.Len())
}

type editCase struct {
	name     string
	edit     func(Input) Result
	in, want string
}

func (c editCase) run(t *testing.T) {
	in := parse(c.in)
	before := show(in.Text, in.Selections)
	r := c.edit(in)
	if after := show(in.Text, in.Selections); after != before {
		t.Errorf("%s changed its input from %q to %q", c.name, before, after)
	}
	if err := in.Text.Apply(r.Op); err != nil {
		t.Fatalf("%s on %q: %v", c.name, c.in, err)
	}
	if r.Selections == nil {
		r.Selections = in.Selections
	}
	sels, _ := Tidy(in.Text, r.Selections, 0)
	if got := show(in.Text, sels); got != c.want {
		t.Errorf("%s on %q gives %q, want %q", c.name, c.in, got, c.want)
	}
}

func with(edit func(Input, string) Result, text string) func(Input) Result {
	return func(in Input) Result { return edit(in, text) }
}

func TestEdits(t *testing.T) {
	word := func(in Input) Result { return Erase(in, motion.WordLeft) }
	for _, c := range []editCase{
		{"insert", with(Insert, "é"), "a|b", "aé|b"},
		{"insert", with(Insert, "x"), "‹one| two ‹three| four|", "x| two x| fourx|"},
		{"distribute", func(in Input) Result { return Distribute(in, []string{"1", "", "333"}) }, "|a‹b|c|", "1|a|c333|"},
		{"type", with(Type, "}"), "if {\n    |", "if {\n}|"},
		{"overwrite", with(Overwrite, "x"), "|ab\n|\nc|d", "x|b\nx|\ncx|"},
		{"newline", Newline, "  a|\nb{|}\nc|", "  a\n  |\nb{\n  |\n}\nc\n|"},
		{"newline", Newline, "a\n  |", "a\n\n  |"},
		{"newline", Newline, "a|\n|\n  |\n|b|\n", "a\n|\n\n|\n\n  |\n\n|b\n|\n"},
		{"insert", with(Insert, "x\ny"), "a|\n‹b\nc|\n", "ax\ny|\nx\ny|\n"},
		{"backspace", Pairs{}.Backspace, "a\n|\n|\n|b\n|\n", "a|b|\n"},
		{"tab", Tab, "|\na|\nab|", "  |\na |\nab  |"},
		{"backspace", Pairs{}.Backspace, "|a|\n    |b‹cd|", "|\n  |b|"},
		{"erase a word", word, "one t|w|o|", "one |"},
		{"retype", func(in Input) Result { return Retype(in, "ab", "X") }, "ab| b| ab|", "X| b| X|"},
		{"delete lines", DeleteLines, "a|\nb\nc|\nd|\ne", "|b\n|e"},
		{"delete lines", DeleteLines, "a\nb|", "|a"},
		{"duplicate", Duplicate, "a|\nb\n|c|", "a\na|\nb\nc\n|c|"},
		{"insert above", with(InsertAbove, "x\n"), "a|\nb|", "x\na|\nx\nb|"},
		{"lines up", LinesUp, "a\nb|\nc\nd|\ne|", "b|\na\nd|\ne|\nc"},
		{"lines up", LinesUp, "a|\nb\nc|", "a|\nb\nc|"},
		{"lines down", LinesDown, "‹a\n|b\nc|\nd", "b\n‹a\n|d\nc|"},
	} {
		c.run(t)
	}
}

var (
	tabs  = Indentation{Size: 4, TabWidth: 4, Tabs: true}
	mixed = Indentation{Size: 4, TabWidth: 8, Tabs: true}
)

// mixedCode is indented by four columns, with a tab for each eight.
type mixedCode struct{ Style }

func (mixedCode) Indentation() Indentation { return mixed }

func TestALevelThatIsNotATab(t *testing.T) {
	for _, c := range []editCase{
		{"tab", Tab, "|a\n    |b\n\t|c\nd|", "    |a\n\t|b\n\t    |c\nd   |"},
		{"backspace", Pairs{}.Backspace, "    |a\n\t|b\n\t    |c", "|a\n    |b\n\t|c"},
		{"newline", Newline, "    a { // why|", "    a { // why\n\t|"},
		{"closer", with(Type, "}"), "    a {\n\t|", "    a {\n    }|"},
	} {
		edit := c.edit
		c.edit = func(in Input) Result {
			in.Style = mixedCode{in.Style}
			return edit(in)
		}
		c.run(t)
	}
}

func TestMargins(t *testing.T) {
	for _, c := range []struct {
		margin   Margin
		in, want string
	}{
		{Indent(tabs), "‹a\n\nb\n|c", "\ta\n\n\tb\nc"},
		{Indent(tabs), "|a|\nb\nc|", "\ta\nb\n\tc"},
		{Indent(mixed), "‹a\n    b\n\tc|", "    a\n\tb\n\t    c"},
		{Outdent(mixed), "‹  a\n\tb\n\t    c|", "a\n    b\n\tc"},
		{Outdent(Indentation{Size: 4, TabWidth: 8}), "\ta|", "    a"},
		{Outdent(tabs), "‹      a\n \tb\nc|", "  a\nb\nc"},
		{Comment("//", ""), "‹  a\n\n    // b|", "  // a\n\n  //   // b"},
		{Comment("//", ""), "‹  // a\n//b|", "  a\nb"},
		{Comment("<!--", "-->"), "a|", "<!-- a -->"},
		{Comment("<!--", "-->"), "<!-- a -->|", "a"},
	} {
		in := parse(c.in)
		var changes []buffer.Change
		for change := range c.margin(in.Text, Lines(in.Text, in.Blocks())) {
			changes = append(changes, change)
		}
		if err := in.Text.Apply(in.Text.Plan(1, changes...)); err != nil {
			t.Fatal(err)
		}
		if got := show(in.Text, nil); got != c.want {
			t.Errorf("%q gives %q, want %q", c.in, got, c.want)
		}
	}
}

func TestTidy(t *testing.T) {
	text := buffer.New("abcdef")
	for _, c := range []struct {
		spans    [][2]buffer.Offset // the first is the main one
		want     string
		wantMain int
	}{
		{[][2]buffer.Offset{{4, 4}, {1, 1}}, "a|bcd|ef", 1},
		{[][2]buffer.Offset{{2, 2}, {2, 2}}, "ab|cdef", 0},
		{[][2]buffer.Offset{{2, 5}, {0, 3}}, "‹abcde|f", 0},
		{[][2]buffer.Offset{{2, 4}, {0, 2}}, "‹ab|‹cd|ef", 1},
		{[][2]buffer.Offset{{6, 6}, {2, 2}, {0, 2}}, "‹ab|cdef|", 1},
	} {
		var sels []buffer.Selection
		for _, s := range c.spans {
			sels = append(sels, Select(text, s[0], s[1]))
		}
		sels, main := Tidy(text, sels, 0)
		if got := show(text, sels); got != c.want || main != c.wantMain {
			t.Errorf("%v gives %q and %d, want %q and %d", c.spans, got, main, c.want, c.wantMain)
		}
	}
}
