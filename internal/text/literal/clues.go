package literal

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxClues = 16

// Clues returns literals such that every match of re contains at least one. It returns nil if it finds
// none.
func Clues(re *syntax.Regexp) (clues []Literal) {
	switch re.Op {
	case syntax.OpLiteral:
		return literalClues(string(re.Rune), re.Flags&syntax.FoldCase != 0)
	case syntax.OpCapture, syntax.OpPlus:
		return Clues(re.Sub[0])
	case syntax.OpRepeat:
		if re.Min > 0 {
			return Clues(re.Sub[0])
		}
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			if next := Clues(sub); shortest(next) > shortest(clues) {
				clues = next
			}
		}
	case syntax.OpAlternate:
		for _, sub := range re.Sub {
			next := Clues(sub)
			if clues = append(clues, next...); next == nil || len(clues) > maxClues {
				return nil
			}
		}
	}
	return clues
}

// literalClues returns the clues for a fixed text: the text itself if it can be matched by its bytes,
// else its longest stretch of ASCII, else each case of its first character. The Kelvin sign and the
// long s do not count as cases of ASCII letters.
func literalClues(text string, fold bool) (clues []Literal) {
	if !fold && !strings.ContainsRune(text, utf8.RuneError) {
		return []Literal{New(text, false)}
	}
	for _, stretch := range strings.FieldsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		if len(strings.TrimSpace(stretch)) > 0 && len(stretch) > shortest(clues) {
			clues = []Literal{New(stretch, fold)}
		}
	}
	first, _ := utf8.DecodeRuneInString(text)
	if clues != nil || first == utf8.RuneError {
		return clues
	}
	for r := first; clues == nil || r != first; r = unicode.SimpleFold(r) {
		clues = append(clues, New(string(r), false))
	}
	return clues
}

func shortest(clues []Literal) int {
	if clues == nil {
		return 0
	}
	return len(slices.MinFunc(clues, func(a, b Literal) int { return len(a.text) - len(b.text) }).text)
}
