package search

import (
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"tted/internal/text/literal"
)

// prefixOf returns the fixed text that every match of an expression starts with, or nil.
// Go's regexp uses such a text only if case matters, and here it mostly does not.
func prefixOf(re *syntax.Regexp) *literal.Literal {
	switch re.Op {
	case syntax.OpCapture, syntax.OpPlus:
		return prefixOf(re.Sub[0])
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			if sub.Op != syntax.OpBeginLine && sub.Op != syntax.OpWordBoundary && sub.Op != syntax.OpNoWordBoundary {
				return prefixOf(sub)
			}
		}
	case syntax.OpLiteral:
		text, fold := string(re.Rune), re.Flags&syntax.FoldCase != 0
		if end := strings.IndexFunc(text, func(r rune) bool { return fold && r >= utf8.RuneSelf }); end >= 0 {
			text = text[:end]
		}
		if text != "" {
			return new(literal.New(text, fold))
		}
	}
	return nil
}

// appendLine adds the matches in one line. It starts the expression only where its prefix is.
func (p *Pattern) appendLine(found [][]int, line string) [][]int {
	if p.prefix == nil {
		return append(found, p.findAll(line)...)
	}
	earlier := len(found)
	for from := 0; ; {
		at := from + p.prefix.Index(bytesOf(line[from:]))
		if at == len(line) {
			return found
		}
		// The expression is given the character before, which \b and ^ look at.
		_, before := utf8.DecodeLastRuneInString(line[:at])
		groups := p.re.FindStringSubmatchIndex(line[at-before:])
		if groups == nil {
			return found
		}
		if groups[0] < before { // That character belongs to the last match, and has been taken for the start of another.
			return append(found[:earlier], p.findAll(line)...)
		}
		moveGroups(groups, at-before)
		found, from = append(found, groups), groups[1]
	}
}

// moveGroups adds to the offsets of the groups that took part in a match.
func moveGroups(groups []int, by int) {
	for i, at := range groups {
		if at >= 0 {
			groups[i] += by
		}
	}
}
