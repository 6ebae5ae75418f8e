package search

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tted/buffer"
	"tted/internal/testkit"
	"tted/ttf"
)

func TestShortcutsFindWhatTheExpressionAloneDoes(t *testing.T) {
	pieces := []string{"a", "a", "A", "b", "B", "@", "`", "!", "\x01", "é", "日", "\n", ttf.BreakCRLF, ttf.RawByte(0xFF)}
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		some := func(n, of int) string {
			var out strings.Builder
			for range n {
				out.WriteString(pieces[r.IntN(of)])
			}
			return out.String()
		}
		doc, text := buffer.New(some(r.IntN(3*blockSize), len(pieces))), some(1+r.IntN(4), 11)
		at, end := buffer.Offset(r.IntN(int(doc.Len()+1)/2+1)), doc.Len()+1-buffer.Offset(r.IntN(2)*r.IntN(int(doc.Len()+1)))
		var found [2][][2]buffer.Offset
		quick, expression := testkit.Must(Compile(text, false)), regexp.QuoteMeta(text)
		if seed%2 == 1 {
			expression = fmt.Sprintf([]string{`^%s`, `(%s|é!)$`, `\b%s(b)?.`, `%s[^a]`, `%s\z`}[seed/2%5], expression)
			quick = testkit.Must(Compile(expression, true))
		}
		plain := testkit.Must(Compile(expression, true))
		plain.clues, plain.oneLine = nil, false
		for i, p := range []*Pattern{quick, plain} {
			for m := range (Scan{p, doc, func(buffer.Offset) {}}).From(t.Context(), at, end) {
				found[i] = append(found[i], [2]buffer.Offset{m.From, m.To})
			}
		}
		if !slices.Equal(found[0], found[1]) {
			t.Fatalf("seed %d: %q is found %d times, want %d", seed, text, len(found[0]), len(found[1]))
		}
	}
}

func BenchmarkFindIn100MB(b *testing.B) {
	doc := buffer.New(strings.ToValidUTF8(testkit.GoSource(100_000_000), ""))
	for _, word := range []string{"zzlast", "errore", "Thermostat"} {
		b.Run(word, func(b *testing.B) {
			for b.Loop() {
				Scan{Exact(word), doc, func(buffer.Offset) {}}.Next(b.Context(), 0)
			}
		})
	}
}
