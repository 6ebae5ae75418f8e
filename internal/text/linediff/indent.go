package linediff

import "cmp"

// The limits and weights of git's indent heuristic, which were fitted to hunks placed by hand.
const (
	maxSlide  = 100
	maxBlanks = 20
	maxIndent = 200

	indentWeight     = 60
	atStartPenalty   = 1
	atEndPenalty     = 21
	blankAboveWeight = -30
	blankBelowWeight = -24
)

// blank is the indentation of a line that has only white space, or of no line.
const blank = -1

// bestEnd chooses where a run of changed lines ends, of the places from earliest to latest.
// It prefers edges that are next to blank lines and little indented.
func bestEnd(lines []string, earliest, latest, size int) int {
	best, bestIndent, bestPenalty := -1, 0, 0
	for end := max(earliest, latest-size-1, latest-maxSlide); end <= latest; end++ {
		topIndent, topPenalty := judgeEdge(lines, end-size)
		endIndent, endPenalty := judgeEdge(lines, end)
		indent, penalty := topIndent+endIndent, topPenalty+endPenalty
		if best < 0 || indentWeight*cmp.Compare(indent, bestIndent)+penalty <= bestPenalty {
			best, bestIndent, bestPenalty = end, indent, penalty
		}
	}
	return best
}

// judgeEdge returns the indentation of the text below an edge that lies above lines[at],
// and how bad a place for an edge that is.
func judgeEdge(lines []string, at int) (indent, penalty int) {
	above, blanksAbove := nextIndent(lines, at-1, -1)
	after, blanksAfter := nextIndent(lines, at+1, 1)
	indent = blank
	if at < len(lines) {
		indent = indentOf(lines[at])
	} else {
		penalty += atEndPenalty
	}
	if at == 0 {
		penalty += atStartPenalty
	}
	blanksBelow := 0
	if indent == blank {
		indent, blanksBelow = after, 1+blanksAfter
	}
	penalty += blankAboveWeight*blanksAbove + blankBelowWeight*blanksBelow
	var tight, spaced int // These are the penalties without blank lines at the edge, and with some.
	switch {
	case indent == blank || above == blank || indent == above:
	case indent > above:
		tight, spaced = -4, 10
	case after > indent: // A block starts here, as with "else".
		tight, spaced = 24, 17
	default: // A block ends here.
		tight, spaced = 23, 17
	}
	if blanksAbove+blanksBelow > 0 {
		return indent, penalty + spaced
	}
	return indent, penalty + tight
}

// nextIndent returns the indentation of the first line with text from lines[at] on, going
// up or down, and the number of blank lines before it.
func nextIndent(lines []string, at, step int) (indent, blanks int) {
	for ; 0 <= at && at < len(lines); at += step {
		if indent := indentOf(lines[at]); indent != blank {
			return indent, blanks
		}
		blanks++
		if blanks == maxBlanks {
			return 0, blanks
		}
	}
	return blank, blanks
}

func indentOf(line string) int {
	columns := 0
	for i := 0; i < len(line) && line[i] != '\n'; i++ {
		switch line[i] {
		case ' ':
			columns++
		case '\t':
			columns += 8 - columns%8
		case '\r':
		default:
			return columns
		}
		if columns >= maxIndent || i >= maxIndent {
			return maxIndent
		}
	}
	return blank
}
