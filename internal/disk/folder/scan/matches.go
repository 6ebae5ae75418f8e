package scan

import (
	"iter"
	"unicode/utf8"
)

// Groups returns the names of the expression's groups, as Regexp.SubexpNames does.
func (p *Pattern) Groups() []string {
	return p.first.SubexpNames()[1:]
}

// Matches yields each match in a line, as the offsets of its groups. Group 0 is the whole match.
// As in package regexp, an empty match that touches the one before it is left out.
func (p *Pattern) Matches(line []byte) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		matchFrom := p.matchFrom
		if p.textDecides(line) {
			matchFrom = p.textFrom
		}
		lastEnd := -1
		for at := 0; at <= len(line); {
			groups := matchFrom(line, at)
			if groups == nil {
				return
			}
			from, to := groups[0], groups[1]
			if to > lastEnd && !yield(groups) {
				return
			}
			at, lastEnd = to, to
			if from == to {
				_, size := utf8.DecodeRune(line[at:])
				at += max(size, 1)
			}
		}
	}
}

// textFrom is matchFrom for a line in which p.text decides.
func (p *Pattern) textFrom(line []byte, at int) []int {
	from := at + p.text.Index(line[at:])
	if from == len(line) {
		return nil
	}
	return []int{from, from + p.text.Len()}
}

// matchFrom returns the first match that starts at an offset or later, or nil.
func (p *Pattern) matchFrom(line []byte, at int) []int {
	re := p.first
	if at > 0 {
		_, size := utf8.DecodeLastRune(line[:at])
		re, at = p.later, at-size
	}
	groups := re.FindSubmatchIndex(line[at:])
	if groups == nil {
		return nil
	}
	for i, offset := range groups {
		if offset >= 0 {
			groups[i] += at
		}
	}
	return groups[2:]
}
