package linediff

import (
	"slices"
	"sort"
)

// gap is where two lists of tokens differ: a[Start:End] became b[ReplStart:ReplEnd].
type gap struct{ Start, End, ReplStart, ReplEnd int }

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
