package literal

import (
	"bytes"
	"math/rand/v2"
	"regexp/syntax"
	"slices"
	"testing"
	"unicode"

	"tted/internal/testkit"
)

// Sparse text exercises hop, dense text sweep, and the offsets cross the parts that Index searches in.
func TestIndexAgreesWithAPlainSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const alphabet = "qQzZ@`[{"
	letters := func(n int) []byte {
		text := make([]byte, n)
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		return text
	}
	for trial := range 3000 {
		text, fold := letters(1+random.IntN(7)), trial%2 == 0
		data := letters(random.IntN(300))
		if trial%3 == 0 {
			data = slices.Concat(bytes.Repeat([]byte(" "), 4088+random.IntN(12)), text, data)
		}
		want := bytes.Index(data, text)
		if fold {
			want = bytes.Index(bytes.ToLower(data), bytes.ToLower(text))
		}
		if want < 0 {
			want = len(data)
		}
		l := New(string(text), fold)
		if got := l.Index(data); got != want {
			t.Fatalf("trial %d: %q (fold %v) was found at %d, want %d", trial, text, fold, got, want)
		}
	}
}

func TestClues(t *testing.T) {
	for pattern, want := range map[string][]string{
		`hello`:         {"hello"},
		`ab\d+longer`:   {"longer"},
		`(cat|dog)+`:    {"cat", "dog"},
		`(?:word){2,3}`: {"word"},
		`(?i)Größer`:    {"gr"},
		`(?i)Éé`:        {"É", "é"},
		`(?:word){0,3}`: nil,
		`(?:word)*`:     nil,
		`cat|\d`:        nil,
	} {
		var got []string
		for _, clue := range Clues(testkit.Must(syntax.Parse(pattern, syntax.Perl))) {
			got = append(got, string(clue.text))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has the clues %q, want %q", pattern, got, want)
		}
	}
}

func TestWideCasesAreThoseOfUnicode(t *testing.T) {
	for letter := 'a'; letter <= 'z'; letter++ {
		var got, want []string
		for r := unicode.SimpleFold(letter); r != letter; r = unicode.SimpleFold(r) {
			if r > unicode.MaxASCII {
				want = append(want, string(r))
			}
		}
		for _, wide := range WideCases([]Literal{New(string(letter), true), New("ks", false)}) {
			got = append(got, string(wide.text))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%c has the wide cases %q, want %q", letter, got, want)
		}
	}
}
