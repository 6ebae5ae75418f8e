package linediff

import (
	"strings"
	"unicode"

	"tted/ttf"
)

// Span is the bytes of a line from From up to To.
type Span struct{ From, To int }

// Words returns the words that differ between two versions of a line. Changed words with
// only white space between them make one span.
func Words(old, now string) (removed, added []Span) {
	a, startsA := words(old)
	b, startsB := words(now)
	for _, h := range Tokens(a, b) {
		removed = addSpan(removed, old, Span{startsA[h.Old], startsA[h.Old+h.Removed]})
		added = addSpan(added, now, Span{startsB[h.New], startsB[h.New+h.Added]})
	}
	return removed, added
}

func addSpan(spans []Span, line string, s Span) []Span {
	if s.From == s.To {
		return spans
	}
	if n := len(spans); n > 0 && strings.TrimSpace(line[spans[n-1].To:s.From]) == "" {
		spans[n-1].To = s.To
		return spans
	}
	return append(spans, s)
}

// words cuts a line into words and single other characters. It also returns where each
// starts, and then where the last one ends.
func words(line string) (tokens []string, starts []int) {
	for at := 0; at < len(line); {
		rest := line[at:]
		n := strings.IndexFunc(rest, func(r rune) bool { return !inWord(r) })
		if n == 0 {
			n = max(ttf.Skip(rest, 1), 1)
		} else if n < 0 {
			n = len(rest)
		}
		tokens, starts = append(tokens, rest[:n]), append(starts, at)
		at += n
	}
	return tokens, append(starts, len(line))
}

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}
