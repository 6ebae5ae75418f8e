package merge

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/ttf"
)

func merged(t *testing.T, base, live, other string) (string, ttf.Op, []Clash) {
	t.Helper()
	doc := buffer.New(live)
	result, clashes := ThreeWay(buffer.New(base), doc, buffer.New(other))
	op := doc.Plan(1, Changes(doc, result)...)
	err := doc.Apply(op)
	if err != nil || !doc.SameText(result) {
		t.Fatalf("the edit of %q gives %q, not %q: %v", live, doc, result, err)
	}
	return doc.String(), op, clashes
}

// In the tables, | is a line break.
func broken(text string) string { return strings.ReplaceAll(text, "|", "\n") }

func TestThreeWay(t *testing.T) {
	for _, c := range []struct{ name, base, live, other, want, clashes string }{
		{"different lines", "a|b|c|", "A|b|c|", "a|B|c|", "A|B|c|", ""},
		{"one number", "limit = 10|", "limit = 15|", "limit = 20|", "limit = 15|", "1:limit = 20|"},
		{"a longer number", "n = 10|", "n = 15|", "n = 150|", "n = 15|", "1:n = 150|"},
		{"two words of a line", "a b c", "A b c", "a b C", "A b c", "1:a b C|"},
		{"nothing alike", "cat", "dog", "hen", "dog", "1:hen|"},
		{"between merged lines", "a1|b1|c1|", "a1|b2|c1|", "a3|b3|new|c3|", "a3|b2|new|c3|", "2:b3|"},
		{"neighbours are one clash", "a1|b1|", "a2|b2|", "a3|b3|", "a2|b2|", "1:a3|b3|"},
		{"changed and deleted", "a|f(x)|end|c", "a|f(x, y)|end|c", "a|c", "a|f(x, y)|c", "2:"},
		{"deleted and changed", "a|b1|c|", "a|c|", "a|b2|c|", "a|c|", "2:b2|"},
		{"changed and moved", "os|fmt|io|", "os/exec|fmt|io|", "fmt|io|os|", "os/exec|fmt|io|", "1:os|"},
		{"moved and changed", "os|fmt|io|", "fmt|io|os|", "os/exec|fmt|io|", "fmt|io|os|", "3:os/exec|"},
		{"both moved", "a|b|c|d|e|", "c|a|b|d|e|", "a|b|d|e|c|", "c|a|b|d|e|", ""},
		{"both moved among repeats", "c|c|a|c|b|c|", "c|c|c|a|c z|b|c|", "a|c|c|c|b|c|", "c|c|c|a|c z|b|c|", ""},
		{"restyled below a new line", "* apples|* pears|* plums|", "* apples|* pears|* plums!|", "- figs.|- apples.|- pears.|- plums.|",
			"- figs.|- apples.|- pears.|* plums!|", "4:- plums.|"},
		{"restyled paragraphs", "* pears||* plums|", "* pears||* plums!|", "- figs.||- pears.||- plums.|", "- figs.||- pears.||* plums!|", "5:- plums.|"},
		{"restyled and sorted", "* plums|* figs|* pears|", "* plums!|* figs|* pears|", "- figs.|- pears.|- plums.|", "* plums!|- figs.|- pears.|", "1:- plums.|"},
		{"moved to where a longer one went", "red tea|x|red tea cup|y|", "red tea!|x|red tea cup|y|", "x|f(red tea)|y|", "red tea!|x|red tea cup|y|", "1:x|f(red tea)|"},
		{"renumbered", "1. tea|2. rum|", "1. tea|2. rum!|", "1. gin|2. tea|3. rum|", "1. gin|2. tea|2. rum!|", "3:3. rum|"},
		{"no match is sure", "a|one|two|z|", "a|one|two!|z|", "A|null|eins|zwei|z|", "A|one|two!|z|", "2:null|eins|zwei|"},
		{"one change in two places", "f|old(x)|g|old(x)|", "f|old(x)|g|old(x, y)|", "f|new(x)|g|new(x)|", "f|new(x)|g|old(x, y)|", "4:new(x)|"},
		{"changed and split", "f(a, b)|", "f(a, c)|", "f(|a, b|)|", "f(a, c)|", "1:f(|a, b|)|"},
		{"changed and joined", "f(|a|)|", "f(|b|)|", "f(a)|", "f(|b|)|", "1:f(a)|"},
		{"added in what was deleted", "a|b|c|d|", "a|b|mine|c|d|", "a|d|", "a|mine|d|", ""},
		{"added under an ending that went", "a|}||f {|}|", "a|}||f {|}|mine|", "a|}|", "a|}|mine|", ""},
		{"added under an ending that went live", "a||b|", "a|", "a||b|theirs|", "a|theirs|", ""},
		{"added under an ending whose blank line stayed", "a||b|", "a||b|mine|", "a||", "a||mine|", ""},
		{"the same addition", "a|b|", "a|same|b|", "a|same|b|more|", "a|same|b|more|", ""},
		{"the same deletion", "a|a|b|c|d", "a|b|c|d", "a|b|c|D", "a|b|c|D", ""},
		{"different additions", "a|", "a|mine|", "a|theirs|", "a|mine|theirs|", ""},
		{"with no final break", "a|", "a|mine", "a|theirs", "a|mine|theirs", ""},
		{"typed below a log", "a|", "a|mine", "a|theirs|", "a|theirs|mine", ""},
		{"two functions", "a|", "a|f {|ret|}|", "a|g {|ret|}|", "a|f {|ret|}|g {|ret|}|", ""},
		{"two indented functions", "a|", "a|def f():|  pass|", "a|def g():|  pass|", "a|def f():|  pass|def g():|  pass|", ""},
		{"two items", "a|", "a||- x|  on: 1|", "a||- y|  on: 1|", "a||- x|  on: 1||- y|  on: 1|", ""},
		{"one line among others", "a|", "a|mine|same|", "a|theirs|same|", "a|mine|theirs|same|", ""},
		{"added and went on", "a|", "a|one|tw", "a|zero|one|two|three|", "a|zero|one|two|three|", ""},
		{"both went on", "a|", "a|one|mine|", "a|one|theirs|", "a|one|mine|theirs|", ""},
		{"live went on", "f(x)|", "f(x, y, z)|", "f(x, y)|", "f(x, y, z)|", ""},
		{"the other went on", "a b c|", "A b c|", "A b C|", "A b C|", ""},
		{"replaced and went on", "x|", "foo|bar|", "zed|foo|bar|", "zed|foo|bar|", ""},
		{"added beside a replacement", "x|", "new|x|", "new|other|", "new|other|", ""},
		{"replaced by what the other added", "x|", "new|", "x|new|", "new|", ""},
		{"the same line in place of different ones", "x|y|", "x|new|", "new|y|", "new|", ""},
		{"the same line above a clash", "n = 1|", "new|n = 2|", "new|", "new|n = 2|", "2:"},
		{"formatted", "x:=1|y|", "x:=1 // one|y|", "x := 1|y|", "x := 1 // one|y|", ""},
		{"formatted beside a word", "x=1|", "xy=21|", "x = 1|", "xy = 21|", ""},
		{"indented", "x|", "// x|", "\tx|", "\t// x|", ""},
		{"indented live", "x = 1|", "\tx = 1|", "x = 2|", "\tx = 2|", ""},
		{"trimmed while typing", "foo |", "foo bar|", "foo|", "foo bar|", ""},
		{"formatted and deleted", "a|x=1|b|", "a|b|", "a|x = 1|b|", "a|b|", ""},
		{"typed on a blank line that went", "a||b|", "a|mine|b|", "a|b|", "a|mine|b|", ""},
		{"a final break came", "a|b", "a|b!", "a|b|", "a|b!|", ""},
		{"the last line went", "a|b|c", "A|b|c", "a|b", "A|b", ""},
		{"another line end", "a|b", "a!|b", "a" + ttf.BreakCRLF + "b", "a!" + ttf.BreakCRLF + "b", ""},
	} {
		got, _, clashes := merged(t, broken(c.base), broken(c.live), broken(c.other))
		var said string
		for _, clash := range clashes {
			said += fmt.Sprint(clash.Line+1, ":", clash.Other)
		}
		if got != broken(c.want) || said != broken(c.clashes) {
			t.Errorf("%s: got %q with clashes %q", c.name, got, said)
		}
	}
}

// rewrite changes some lines as a person or a program might. With fresh lines
// only, each that it writes is unlike any other.
func rewrite(rng *rand.Rand, base []string, who string, fresh bool) []string {
	out := slices.Clone(base)
	for n := range 1 + rng.IntN(4) {
		at := rng.IntN(len(out))
		end := min(at+1+rng.IntN(3), len(out))
		line := fmt.Sprintf("%s%d()", who, n)
		switch kind := rng.IntN(6); {
		case kind == 0 && end-at < len(out):
			out = slices.Delete(out, at, end)
		case kind == 1:
			out[at] += " " + line
		case kind == 2:
			out[at] = line
		case kind == 3 && end-at < len(out):
			block := slices.Clone(out[at:end])
			out = slices.Delete(out, at, end)
			out = slices.Insert(out, rng.IntN(len(out)+1), block...)
		case kind == 4 && !fresh:
			out = slices.Insert(out, at, "", "\tif "+line+" {", "\t\treturn", "\t}")
		case kind == 4 && who == "other":
			out[at] = "  " + out[at]
		default:
			out = slices.Insert(out, at, line)
		}
	}
	return out
}

func TestNoLineIsInventedOrLost(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 7))
		var base []string
		for i := range 1 + rng.IntN(12) {
			base = append(base, []string{fmt.Sprint("x", i, " = ", i), fmt.Sprint("call(", i, ")"), "}", ""}[rng.IntN(4)])
		}
		live, other := rewrite(rng, base, "live", true), rewrite(rng, base, "other", true)
		join := func(list []string) string { return strings.Join(list, "\n") }
		got, _, clashes := merged(t, join(base), join(live), join(other))
		fail := func(what, line string) {
			t.Fatalf("seed %d: %s %q\nbase  %q\nlive  %q\nother %q\ngot   %q", seed, what, line, base, live, other, got)
		}
		result, written := allBare(strings.Split(got, "\n")), allBare(slices.Concat(live, other))
		for _, line := range result {
			if !slices.Contains(written, line) && got != "" {
				fail("nobody wrote", line)
			}
		}
		for _, line := range allBare(live) {
			if strings.Contains(line, "live") && counted(result)[line] != 1 {
				fail("not there once:", line)
			}
		}
		var aside string
		var back []Patch
		for _, c := range clashes {
			aside, back = aside+c.Other, append(back, c.Back...)
		}
		for _, line := range allBare(other) {
			if strings.Contains(line, "other") && counted(result)[line]+counted(allBare(lines(aside)))[line] != 1 {
				fail("not there or aside once:", line)
			}
		}
		if origin := Patched(buffer.New(join(other)), back...); len(clashes) > 0 && origin.String() == join(other) {
			fail("nothing takes back", aside)
		}
	}
}

func TestCleanMergesAreGits(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	source, dir, clean := strings.Split(testkit.GoSource(100_000), "\n"), t.TempDir(), 0
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 8))
		base := source[rng.IntN(len(source)-60):][:60]
		var texts []string
		git := exec.Command("git", "merge-file", "-p")
		for i, list := range [][]string{rewrite(rng, base, "live", false), base, rewrite(rng, base, "other", false)} {
			texts = append(texts, strings.Join(list, "\n")+"\n")
			git.Args = append(git.Args, filepath.Join(dir, fmt.Sprint(i)))
			testkit.Check(os.WriteFile(git.Args[len(git.Args)-1], []byte(texts[i]), 0o600))
		}
		want, err := git.Output()
		if err != nil {
			continue
		}
		clean++
		if got, _, clashes := merged(t, texts[1], texts[0], texts[2]); got != string(want) || clashes != nil {
			t.Errorf("seed %d: %d clashes, and against git's text: %+v", seed, len(clashes), Changes(buffer.New(string(want)), buffer.New(got)))
		}
	}
	if clean < 100 {
		t.Errorf("only %d merges were clean", clean)
	}
}

func TestUndone(t *testing.T) {
	for _, c := range []struct {
		before, after string
		span          Span
		line          int
	}{
		{"a|typed|b|", "a|b|", Span{2, 8}, 2},
		{"a|typed|b|", "a|typed|B|", Span{2, 8}, 0},
		{"a|typed|b|", "a|new|typed|b|", Span{2, 8}, 0},
		{"a|x=1|b|", "a|x = 1|b|", Span{2, 6}, 0},
		{"os|fmt|io|", "fmt|io|os|", Span{0, 3}, 0},
		{"a|b|", "a|deleted|b|", Span{2, 2}, 2},
		{"n = 15", "n = 10", Span{5, 6}, 1},
	} {
		line, found := Undone(buffer.New(broken(c.before)), buffer.New(broken(c.after)), []Span{c.span})
		if found != (c.line > 0) || found && line+1 != c.line {
			t.Errorf("%q to %q: got line %d, %t", c.before, c.after, line+1, found)
		}
	}
}

func TestAnyChangeComesThrough(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		text := func(n int) (s string) {
			var b strings.Builder
			for range n {
				b.WriteString([]string{"a", "é", "è", "世", " ", "\n", ttf.BreakLF, ttf.RawByte(200), fmt.Sprint(rng.IntN(99))}[rng.IntN(9)])
			}
			return b.String()
		}
		base := text(rng.IntN([]int{10, 500, 500, 60_000}[seed%4]))
		other := buffer.New(base)
		for range rng.IntN(1 + int(seed)) {
			at := buffer.Offset(rng.IntN(int(other.Len()) + 1))
			other.Delete(1, at, at+buffer.Offset(rng.IntN(9)))
			other.Insert(1, at, text(rng.IntN(9)))
		}
		if got, _, _ := merged(t, base, base, other.String()); got != other.String() {
			t.Fatalf("seed %d: the merge differs", seed)
		}
	}
}

func TestReformattingIsASmallEdit(t *testing.T) {
	var base, other strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&base, "if x%d {\n  y=%d\n}\n", i, i%7)
		fmt.Fprintf(&other, "if x%d {\n\ty = %d\n}\n", i, i%7)
	}
	_, op, _ := merged(t, base.String(), base.String(), other.String())
	for r := range op.Runs() {
		if r.Len > 2 || strings.TrimSpace(r.Text) != "" {
			t.Fatalf("more than spaces changed: %+v", r)
		}
	}
}
