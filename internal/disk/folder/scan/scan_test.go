package scan

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"tted/internal/session"
	"tted/internal/testkit"
	"tted/ttf"
)

func hitsIn(text string, q Query, live bool) (hits []session.Hit) {
	s := Scanner{Pattern: testkit.Must(Compile(q)), Found: func(h session.Hit) { hits = append(hits, h) }, Going: func() bool { return true }}
	if live {
		testkit.Check(s.Live(strings.NewReader(text)))
	} else {
		testkit.Check(s.File(strings.NewReader(text)))
	}
	return hits
}

func TestEncodingsAndLineEnds(t *testing.T) {
	const line = "le café est très bon"
	wide := func(before, after string) (text string) {
		for _, r := range "x\r\n" + line {
			text += before + string([]byte{byte(r)}) + after
		}
		return text
	}
	for name, text := range map[string]string{
		"LF": "x\n" + line + "\n", "CRLF": "x\r\n" + line + "\r\n", "CR": "x\r" + line + "\r", "mixed": "x\r\n" + line + "\n",
		"UTF-8 mark": "\uFEFFx\n" + line, "Latin-1": "x\r\nle caf\xe9 est tr\xe8s bon\n",
		"UTF-16LE": "\xFF\xFE" + wide("", "\x00"), "UTF-16BE": "\xFE\xFF" + wide("\x00", ""), "UTF-32LE": "\xFF\xFE\x00\x00" + wide("", "\x00\x00\x00"),
		"live": "x" + ttf.BreakCRLF + line + ttf.BreakCR,
	} {
		for _, q := range []Query{{Text: "très"}, {Text: "tr.s", Regex: true}, {Text: `[tu][qr].[rs]`, Regex: true}, {Text: " bon"}, {Text: ".bon$", Regex: true}} {
			want := session.Hit{Line: 2, Column: 13, Len: 4, Text: line}
			if strings.Contains(q.Text, "bon") {
				want.Column = 17
			}
			if got := hitsIn(text, q, name == "live"); !slices.Equal(got, []session.Hit{want}) {
				t.Errorf("%s, %s: %v", name, q.Text, got)
			}
		}
	}
	want := []session.Hit{{Line: 1, Column: 2, Len: 1, Text: "\uFFFDx"}}
	if got := hitsIn(ttf.RawByte(0xFF)+"x", Query{Text: "x"}, true); !slices.Equal(got, want) {
		t.Errorf("after a raw byte: %v", got)
	}
}

func TestSmartCase(t *testing.T) {
	for query, want := range map[string]int{"élan": 3, "Élan": 1, "жук": 2, "lan": 3, "LAN": 1, `\Slan`: 3, `(?i)LAN`: 3, "lan|жук": 5} {
		if got := hitsIn("élan\nÉlan\nÉLAN\nЖук\nжук\n", Query{Text: query, Regex: strings.ContainsAny(query, `\(|`)}, false); len(got) != want {
			t.Errorf("%s: %v", query, got)
		}
	}
}

func TestBadQueries(t *testing.T) {
	for _, q := range []Query{{Text: "(", Regex: true}, {Text: "a\nb"}, {Text: "\xff"}} {
		if _, err := Compile(q); err == nil {
			t.Errorf("%v compiled", q)
		}
	}
}

// agree compares with the regexp package, line by line.
func agree(t *testing.T, lines []string, end string, q Query) {
	t.Helper()
	expr := q.Text
	if !q.Regex {
		expr = regexp.QuoteMeta(expr)
	}
	if strings.ToLower(expr) == expr {
		expr = "(?i)" + expr
	}
	re, hits := regexp.MustCompile(expr), hitsIn(strings.Join(lines, end)+end, q, false)
	for i, line := range lines {
		at := re.FindStringIndex(line)
		if at == nil {
			continue
		}
		column, n := utf8.RuneCountInString(line[:at[0]]), utf8.RuneCountInString(line[at[0]:at[1]])
		if len(hits) == 0 || hits[0].Line != i+1 || hits[0].Column != column+1 || hits[0].Len != n {
			t.Fatalf("%v: want %d:%d+%d, got %v", q, i+1, column+1, n, hits[:min(1, len(hits))])
		}
		h, shown := hits[0], utf8.RuneCountInString(hits[0].Text)
		if h.Skipped > column || h.Skipped+shown < column+n || shown > maxText || string([]rune(line)[h.Skipped:][:shown]) != h.Text {
			t.Fatalf("%v: wrong excerpt in %v", q, h)
		}
		hits = hits[1:]
	}
	if len(hits) > 0 {
		t.Fatalf("%v: also got %v", q, hits[0])
	}
}

func TestAgreesWithRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	words := func(n int, from string) string {
		letters, text := []rune(from), make([]rune, n)
		for i := range text {
			text[i] = letters[r.IntN(len(letters))]
		}
		return string(text)
	}
	for round := range 54 {
		letters := []string{"abAB@` é", "ab" + strings.Repeat("e ", 60) + "ABéÉ"}[round%2]
		lines := make([]string, 100)
		if round%25 == 0 { // more than a block
			lines = make([]string, 3000)
		}
		for i := range lines {
			lines[i] = words(r.IntN(300), letters)
		}
		end := []string{"\n", "\r\n", "\r"}[round%3]
		agree(t, lines, end, Query{Text: words(1+r.IntN(5), "aabbB@ é")})
		exprs := []string{"^ab", "a b$", "^$", "ab|ba |éa", "(ab){2}", "a?b?@", `\bab?\b`, "É[ab]", "(aa|b?)é"}
		agree(t, lines, end, Query{Text: exprs[round%len(exprs)], Regex: true})
	}
}

func TestAtTheEdgesOfBlocks(t *testing.T) {
	for _, edge := range []int{blockSize - overlap, blockSize - overlap + lead, blockSize, 2*blockSize - overlap} {
		for size := edge - 6; size <= edge+1; size++ {
			fill := strings.Repeat("é", 100) + strings.Repeat(".", size-200)
			lines := []string{fill + "word" + strings.Repeat(".", 2*overlap) + "word", "word"}
			agree(t, lines, "\n", Query{Text: "word"})
			agree(t, []string{fill, "word"}, "\r\n", Query{Text: "word"})
			if size%4 == 0 {
				agree(t, lines, "\n", Query{Text: `^\.|wo.d`, Regex: true})
			}
		}
	}
}
