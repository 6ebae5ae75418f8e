package merge

import (
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/aymanbagabas/go-udiff/lcs"

	"tted/ttf"
)

// gap is where two lists of tokens differ: a[Start:End] became b[ReplStart:ReplEnd].
type gap = lcs.Diff

// gaps compares two lists of tokens. No two gaps touch, and one that could lie
// in several places lies as late as it can, as in git. Two sides that made the
// same change thus agree on where it is.
func gaps(a, b []string) []gap {
	shorterA, whereA := shared(a, b)
	shorterB, whereB := shared(b, a)
	d := differ{a: shorterA, b: shorterB}
	d.compare(gap{End: len(shorterA), ReplEnd: len(shorterB)}, 0)
	changedA, changedB := changed(len(a), whereA), changed(len(b), whereB)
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

// shared returns the tokens of a that b has too, and their places in a. The
// others cannot match, and would only slow the search.
func shared(a, b []string) (tokens []string, places []int) {
	inB := make(map[string]bool, len(b))
	for _, token := range b {
		inB[token] = true
	}
	for i, token := range a {
		if inB[token] {
			tokens, places = append(tokens, token), append(places, i)
		}
	}
	return tokens, places
}

// changed marks each of n tokens but those at the given places.
func changed(n int, except []int) []bool {
	marks := slices.Repeat([]bool{true}, n)
	for _, i := range except {
		marks[i] = false
	}
	return marks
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
	var faces []bool // for each count of unchanged tokens, whether the other side has a run after them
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

// differ collects gaps from left to right.
type differ struct {
	a, b  []string
	found []gap
}

const (
	// maxRounds bounds the depth of compare, and so its time to maxRounds passes.
	maxRounds = 12
	// maxExact is a number of differing tokens that the library's search is sure to find.
	maxExact = 64
)

// compare finds the gaps within g. The library's search gives up after some
// dozens of differences, so past those the tokens are cut at anchors.
func (d *differ) compare(g gap, round int) {
	for g.Start < g.End && g.ReplStart < g.ReplEnd && d.a[g.Start] == d.b[g.ReplStart] {
		g.Start, g.ReplStart = g.Start+1, g.ReplStart+1
	}
	for g.Start < g.End && g.ReplStart < g.ReplEnd && d.a[g.End-1] == d.b[g.ReplEnd-1] {
		g.End, g.ReplEnd = g.End-1, g.ReplEnd-1
	}
	a, b := d.a[g.Start:g.End], d.b[g.ReplStart:g.ReplEnd]
	if len(a) == 0 || len(b) == 0 || round == maxRounds {
		d.found = append(d.found, g)
		return
	}
	inner := lcs.DiffLines(a, b)
	if size(inner) > maxExact {
		if anchored := betweenAnchors(a, b); anchored != nil {
			inner = anchored
		}
	}
	for _, part := range inner {
		part = gap{Start: g.Start + part.Start, End: g.Start + part.End, ReplStart: g.ReplStart + part.ReplStart, ReplEnd: g.ReplStart + part.ReplEnd}
		if part == g {
			d.found = append(d.found, g)
		} else {
			d.compare(part, round+1)
		}
	}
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
	var ends []*anchor // ends[k] closes the best series of length k+1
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
