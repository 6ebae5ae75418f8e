package crosscheck

import (
	"math/rand/v2"
	"strings"
	"unicode"
)

// generator makes cases. It knows nothing of what the vim package gets right.
type generator struct{ *rand.Rand }

// generate returns the first cases of a seed.
func generate(seed uint64, count int) []testCase {
	cases := make([]testCase, count)
	for i := range cases {
		g := generator{rand.New(rand.NewPCG(seed, uint64(i)))}
		lines := g.text()
		cases[i] = testCase{Lines: lines, NoFinalBreak: g.oneIn(8), Spaces: g.oneIn(2), Caret: g.caret(lines), Commands: g.commands()}
		if len(lines) == 1 && lines[0] == "" {
			cases[i].NoFinalBreak = !g.oneIn(4) // An empty file differs from one with an empty line.
		}
	}
	return cases
}

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// field picks one of the words of a list.
func (g generator) field(list string) string { return g.pick(strings.Fields(list)...) }

const (
	plainWords = "a an the foo bar baz Foo BAR x one two here foo_bar camelCase it's end. so, well-known 7 42 -3 007 0x1f 99 v2 0b11"
	otherWords = "é café Ärger straße naïve привет Ωμέγα 日本 語a かな 한글 😀 e\u0301 cafe\u0301s a\u0308\u0323b «oui» —"
)

func (g generator) word() string {
	if g.oneIn(5) {
		return g.field(otherWords)
	}
	return g.field(plainWords)
}

func (g generator) text() []string {
	switch g.IntN(25) {
	case 0:
		return []string{""}
	case 1, 2:
		return []string{g.prose()}
	case 3:
		return []string{g.code()}
	}
	line := g.prose
	if g.oneIn(2) {
		line = g.code
	}
	lines := make([]string, 2+g.IntN(8))
	for i := range lines {
		switch g.IntN(16) {
		case 0, 1, 2:
		case 3:
			lines[i] = g.pick(" ", "   ", "\t", " \t")
		default:
			lines[i] = line()
		}
	}
	return lines
}

func (g generator) prose() string {
	line := g.pick("", "", "", "", " ", "  ", "\t") + g.word()
	for range g.IntN(7) {
		line += g.pick(" ", " ", " ", " ", " ", "  ", "\t", ", ", ". ", "") + g.word()
	}
	return line + g.pick("", "", "", "", ".", "!", " ", "  ")
}

// codeLines are templates in which each W stands for a word.
var codeLines = []string{
	"func W(W, W) {", "if W < W {", "} else {", "}", "}", "{", ")", "W(", "return W", "W := W[W] + W", "W.W(W(W), W)",
	`W = "W W"`, `W("W", 'W', "")`, `"W \"W\" W"`, "W = `W` + 'W'", "// W W", "W = { W: [W, W] };", "<W>W</W>", "W()", "W: [", "],", "( W )",
}

func (g generator) code() string {
	parts := strings.Split(g.pick(codeLines...), "W")
	line := g.pick("", "", "\t", "\t\t", "  ", "    ", "\t  ") + parts[0]
	for _, part := range parts[1:] {
		line += g.word() + part
	}
	return line
}

// caret picks a character, and favours the ends of the text and of lines.
func (g generator) caret(lines []string) caret {
	line := g.index(len(lines))
	columns := characterStarts(lines[line])
	return caret{line, columns[g.index(len(columns))]}
}

func (g generator) index(length int) int {
	switch g.IntN(7) {
	case 0:
		return 0
	case 1:
		return length - 1
	}
	return g.IntN(length)
}

// characterStarts returns the columns at which a caret may be.
func characterStarts(line string) []int {
	starts := []int{0}
	for at, char := range line {
		if at > 0 && !unicode.Is(unicode.Mn, char) {
			starts = append(starts, at)
		}
	}
	return starts
}
