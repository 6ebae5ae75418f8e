package search

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"tted/internal/testkit"
)

func TestStartingAtThePrefixFindsWhatTheExpressionAloneDoes(t *testing.T) {
	chars := []string{"a", "a", "b", "A", " ", "é", "É"}
	shapes := []string{`%s`, `%s\w*`, `^%s`, `\b%s`, `\B%s\b`, `(%s)+(b)?`, `(%s.)$`, `%s|b`, `%s*b`, `(?:\b%s)+`}
	withPrefix := 0
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		some := func(n int) string {
			var out strings.Builder
			for range n {
				out.WriteString(chars[r.IntN(len(chars))])
			}
			return out.String()
		}
		expression, line := fmt.Sprintf(shapes[r.IntN(len(shapes))], some(1+r.IntN(2))), some(r.IntN(30))
		p := testkit.Must(Compile(expression, true))
		if p.prefix != nil {
			withPrefix++
		}
		if got, want := p.appendLine(nil, line), p.re.FindAllStringSubmatchIndex(line, -1); !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: %s in %q is found at %v, want %v", seed, expression, line, got, want)
		}
	}
	if withPrefix < 1000 {
		t.Errorf("only %d expressions had a prefix", withPrefix)
	}
}

func TestAnExpressionFindsEveryCaseOfALetter(t *testing.T) {
	for _, expression := range []string{`s\w+ing`, `\w*sort`, `k?sort`} {
		s := scanOf(t, "\u017Forting\n", expression, true)
		if m, ok := s.Next(t.Context(), 0); !ok || m.From != 0 {
			t.Errorf("%s is not found at the long s", expression)
		}
	}
}
