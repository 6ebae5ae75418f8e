package linediff

import (
	"math"
	"math/bits"
	"slices"
)

// setAside marks the tokens of a[from:to] that are taken as changed without a search:
// those that b lacks, and some of those that it has at least often times.
func setAside(a, b []string, from, to, often int) []bool {
	marks := make([]bool, len(a))
	if from == to {
		return marks
	}
	first := make(map[string]int, to-from) // This is where a[from:to] first has each token.
	same := make([]int, to-from)
	for i, token := range a[from:to] {
		at, ok := first[token]
		if !ok {
			at = i
			first[token] = i
		}
		same[i] = at
	}
	inB := make([]int, to-from)
	for _, token := range b {
		if at, ok := first[token]; ok {
			inB[at]++
		}
	}
	for i, at := range same {
		inB[i] = inB[at]
		marks[from+i] = inB[i] == 0
	}
	if often != never {
		markCommon(marks[from:to], inB, often)
	}
	return marks
}

// never is a count that no token reaches.
const never = math.MaxInt

// often returns the count from which git calls a line common: about the square root of the number of
// lines.
func often(lines int) int {
	return min(1<<((bits.Len(uint(lines))+1)/2), 1024)
}

// unmarked returns the tokens that have no mark, and their places.
func unmarked(all []string, marks []bool) (tokens []string, places []int) {
	tokens, places = make([]string, 0, len(all)), make([]int, 0, len(all))
	for i, token := range all {
		if !marks[i] {
			tokens, places = append(tokens, token), append(places, i)
		}
	}
	return tokens, places
}

// markCommon marks as changed each common line, such as "}", that stands among
// mostly changed ones. A match for it would be chance. Opposite says how
// often the other side has each line.
func markCommon(changed []bool, opposite []int, often int) {
	const sight, mostly = 100, 3
	fresh := slices.Clone(changed)
	// look counts the fresh and the common lines from i, up to the first that is neither.
	look := func(i, step int) (news, commons int) {
		for n := 0; n <= sight && 0 <= i && i < len(changed); n, i = n+1, i+step {
			switch {
			case fresh[i]:
				news++
			case changed[i]:
				commons++
			default:
				return news, commons
			}
		}
		return news, commons
	}
	for i := range changed {
		changed[i] = fresh[i] || opposite[i] >= often
	}
	var kept []int
	for i := range changed {
		if changed[i] && !fresh[i] {
			newAbove, commonAbove := look(i, -1)
			newBelow, commonBelow := look(i, 1)
			if newAbove == 0 || newBelow == 0 || newAbove+newBelow <= mostly*(commonAbove+commonBelow) {
				kept = append(kept, i)
			}
		}
	}
	for _, i := range kept {
		changed[i] = false
	}
}
