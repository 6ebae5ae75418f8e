package search

import (
	"regexp/syntax"
	"unicode/utf8"
)

// Steps returns about how many instructions a pattern would compile to, without
// compiling it. A match takes up to that many for each character of the text.
func Steps(text string, regex bool) int {
	if !regex {
		if n := utf8.RuneCountInString(text); n < len(text) {
			return n
		}
		return 1
	}
	tree, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return 1 // Compile reports the error.
	}
	return StepsOf(tree)
}

// StepsOf is Steps for an expression that has been parsed.
func StepsOf(tree *syntax.Regexp) int {
	n := 1
	for _, sub := range tree.Sub {
		n += StepsOf(sub)
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return len(tree.Rune)
	case syntax.OpRepeat:
		return 1 + (n-1)*max(tree.Min, 1) + n*max(tree.Max-tree.Min, 0) // Each optional repeat adds a branch.
	}
	return n
}

// Afford is asked before a scan takes in some characters at once, from a line on,
// with the most bytes that their matches can take. The scan ends if it says no.
// At its end it asks for none.
type Afford func(line, chars, bytes int) bool

// Bound has every scan for p ask first.
func (p *Pattern) Bound(afford Afford) { p.afford = afford }

func (p *Pattern) affords(line, chars int) bool {
	if p.afford == nil {
		return true
	}
	each := 112
	if p.re != nil {
		each += 16 * p.re.NumSubexp()
	}
	return p.afford(line, chars, each*chars)
}
