package merge

import (
	"strings"
	"unicode"

	"tted/internal/text/linediff"
	"tted/ttf"
)

// gap is where two lists of tokens differ: a[Start:End] became b[ReplStart:ReplEnd].
type gap struct{ Start, End, ReplStart, ReplEnd int }

// gaps compares two lists of tokens. No two gaps touch, and one that could lie
// in several places lies as late as it can, as in git. Two sides that made the
// same change thus agree on where it is.
func gaps(a, b []string) (found []gap) {
	for _, h := range linediff.Tokens(a, b) {
		found = append(found, gap{h.Old, h.Old + h.Removed, h.New, h.New + h.Added})
	}
	return found
}

// within places a gap that was found by comparing only the tokens of another.
func (g gap) within(outer gap) gap {
	return gap{outer.Start + g.Start, outer.Start + g.End, outer.ReplStart + g.ReplStart, outer.ReplStart + g.ReplEnd}
}

// size counts the tokens in some gaps, on both sides.
func size(found []gap) (n int) {
	for _, g := range found {
		n += g.End - g.Start + g.ReplEnd - g.ReplStart
	}
	return n
}

func lines(text string) []string { return linediff.Lines(text) }

// words cuts text into words and single other characters.
func words(text string) (tokens []string) {
	for text != "" {
		n := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		if n == 0 {
			n = ttf.Skip(text, 1)
		} else if n < 0 {
			n = len(text)
		}
		tokens, text = append(tokens, text[:n]), text[n:]
	}
	return tokens
}

// bare returns a line without its white space. The tag of a break goes with it.
func bare(line string) string {
	line, _, _ = strings.Cut(line, "\n")
	return strings.Join(strings.Fields(line), "")
}

func allBare(list []string) []string {
	out := make([]string, len(list))
	for i, line := range list {
		out[i] = bare(line)
	}
	return out
}
