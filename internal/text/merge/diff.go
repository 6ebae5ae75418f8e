package merge

import (
	"slices"
	"sort"
	"strings"
	"unicode"

	"tted/ttf"
)

// gap is where two lists of tokens differ: a[Start:End] became b[ReplStart:ReplEnd].
type gap struct{ Start, End, ReplStart, ReplEnd int }

// gaps compares two lists of tokens. No two gaps touch, and one that could lie
// in several places lies as late as it can, as in git. Two sides that made the
// same change thus agree on where it is.
func gaps(a, b []string) []gap {
	g := narrowed(a, b, gap{End: len(a), ReplEnd: len(b)})
	return gapsBeyond(a, b, unmatched(a, b, g.Start, g.End), unmatched(b, a, g.ReplStart, g.ReplEnd))
}

// gapsBeyond is gaps, given some tokens that are known to have changed. It marks the rest.
func gapsBeyond(a, b []string, changedA, changedB []bool) []gap {
	shorterA, whereA := unmarked(a, changedA)
	shorterB, whereB := unmarked(b, changedB)
	d := differ{a: shorterA, b: shorterB}
	d.compare(gap{End: len(shorterA), ReplEnd: len(shorterB)}, maxRounds)
	for _, g := range d.found {
		for _, i := range whereA[g.Start:g.End] {
			changedA[i] = true
		}
		for _, j := range whereB[g.ReplStart:g.ReplEnd] {
			changedB[j] = true
		}
	}
	slide(a, changedA, changedB)
	slide(b, changedB, changedA)
	var found []gap
	for i, j := 0, 0; i < len(a) || j < len(b); i, j = i+1, j+1 {
		g := gap{Start: i, End: runEnd(changedA, i), ReplStart: j, ReplEnd: runEnd(changedB, j)}
		if g.End > i || g.ReplEnd > j {
			found = append(found, g)
		}
		i, j = g.End, g.ReplEnd
	}
	return found
}

// narrowed returns g without the equal tokens at its ends.
func narrowed(a, b []string, g gap) gap {
	for g.Start < g.End && g.ReplStart < g.ReplEnd && a[g.Start] == b[g.ReplStart] {
		g.Start, g.ReplStart = g.Start+1, g.ReplStart+1
	}
	for g.Start < g.End && g.ReplStart < g.ReplEnd && a[g.End-1] == b[g.ReplEnd-1] {
		g.End, g.ReplEnd = g.End-1, g.ReplEnd-1
	}
	return g
}

// unmatched marks the tokens of a[from:to] that b lacks. They would only slow the search.
func unmatched(a, b []string, from, to int) []bool {
	inB, marks := counted(b), make([]bool, len(a))
	for i := from; i < to; i++ {
		marks[i] = inB[a[i]] == 0
	}
	return marks
}

// unmarked returns the tokens that have no mark, and their places.
func unmarked(all []string, marks []bool) (tokens []string, places []int) {
	for i, token := range all {
		if !marks[i] {
			tokens, places = append(tokens, token), append(places, i)
		}
	}
	return tokens, places
}

func runEnd(marks []bool, i int) int {
	for i < len(marks) && marks[i] {
		i++
	}
	return i
}

func runStart(marks []bool, i int) int {
	for i > 0 && marks[i-1] {
		i--
	}
	return i
}

// slide moves each run of changed tokens over equal neighbours, joining the runs
// that it meets. It ends opposite a change on the other side if it can, and else
// as late as it can.
func slide(tokens []string, marks, others []bool) {
	var faces []bool // Element n reports whether the other side has a change after n unchanged tokens.
	for j := 0; j <= len(others); j = runEnd(others, j) + 1 {
		faces = append(faces, runEnd(others, j) > j)
	}
	for from, kept := 0, 0; from < len(tokens); from, kept = from+1, kept+1 {
		to := runEnd(marks, from)
		if to == from {
			continue
		}
		up := func() {
			marks[from-1], marks[to-1] = true, false
			from, to, kept = runStart(marks, from-1), to-1, kept-1
		}
		facing := -1
		for size := 0; size != to-from; {
			size, facing = to-from, -1
			for from > 0 && tokens[from-1] == tokens[to-1] {
				up()
			}
			for {
				if faces[kept] {
					facing = to
				}
				if to == len(tokens) || tokens[from] != tokens[to] {
					break
				}
				marks[from], marks[to] = false, true
				from, to, kept = from+1, runEnd(marks, to), kept+1
			}
		}
		for facing >= 0 && to > facing {
			up()
		}
		from = to
	}
}

// differ collects gaps, in any order.
type differ struct {
	a, b   []string
	search searcher
	found  []gap
}

// maxRounds bounds how often a token is looked at as an anchor.
const maxRounds = 4

// compare finds the gaps within g. Where the search gives up, the tokens are cut
// at anchors or, if there are none, at the point that it reached.
func (d *differ) compare(g gap, rounds int) {
	for {
		g = narrowed(d.a, d.b, g)
		a, b := d.a[g.Start:g.End], d.b[g.ReplStart:g.ReplEnd]
		if len(a) == 0 || len(b) == 0 {
			d.found = append(d.found, g)
			return
		}
		at, exact := d.search.middle(a, b)
		if !exact && rounds > 0 {
			if parts := betweenAnchors(a, b); parts != nil {
				for _, part := range parts {
					d.compare(part.within(g), rounds-1)
				}
				return
			}
			rounds = 0
		}
		smaller, larger := gap{0, at.i, 0, at.j}, gap{at.i, len(a), at.j, len(b)}
		if 2*(at.i+at.j) > len(a)+len(b) {
			smaller, larger = larger, smaller
		}
		d.compare(smaller.within(g), rounds)
		g = larger.within(g)
	}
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

// betweenAnchors returns the gaps between the longest ordered series of tokens
// that are unique to both sides, or nil if there are no such tokens.
func betweenAnchors(a, b []string) []gap {
	type seen struct{ inA, inB, atB int }
	counts := make(map[string]seen, len(a))
	for _, token := range a {
		s := counts[token]
		s.inA++
		counts[token] = s
	}
	for j, token := range b {
		if s, ok := counts[token]; ok {
			counts[token] = seen{s.inA, s.inB + 1, j}
		}
	}
	type anchor struct {
		i, j int
		prev *anchor
	}
	var ends []*anchor // Element k ends the best series of length k+1.
	for i, token := range a {
		if s := counts[token]; s.inA == 1 && s.inB == 1 && token != " " {
			k := sort.Search(len(ends), func(k int) bool { return ends[k].j > s.atB })
			next := &anchor{i: i, j: s.atB}
			if k > 0 {
				next.prev = ends[k-1]
			}
			if k == len(ends) {
				ends = append(ends, nil)
			}
			ends[k] = next
		}
	}
	if len(ends) == 0 {
		return nil
	}
	found := []gap{}
	i, j := len(a), len(b)
	for at := ends[len(ends)-1]; at != nil; at = at.prev {
		if at.i+1 < i || at.j+1 < j {
			found = append(found, gap{Start: at.i + 1, End: i, ReplStart: at.j + 1, ReplEnd: j})
		}
		i, j = at.i, at.j
	}
	found = append(found, gap{End: i, ReplEnd: j})
	slices.Reverse(found)
	return found
}

func lines(text string) (tokens []string) {
	for text != "" {
		n := len(text)
		if i := strings.IndexByte(text, '\n'); i >= 0 {
			n = i + ttf.Skip(text[i:], 1)
		}
		tokens, text = append(tokens, text[:n]), text[n:]
	}
	return tokens
}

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
