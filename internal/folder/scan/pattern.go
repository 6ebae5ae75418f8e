// Package scan owns finding the lines of a text that match a query, in bounded memory.
package scan

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tted/internal/session"
)

// Pattern is a compiled query, which any number of Scanners may share.
type Pattern struct {
	// Every match holds one of the clues, if there are any. Without an
	// expression, the one clue is the match.
	clues []literal
	ascii bool // there are clues, and they are the same bytes in any narrow encoding
	re    *regexp.Regexp
	later *regexp.Regexp // for the pieces of a long line but the first: one character, and re as a group
}

// Compile reads a query. Case matters only if it has a capital that no backslash comes before.
func Compile(q session.Query) (*Pattern, error) {
	if !utf8.ValidString(q.Text) || strings.ContainsAny(q.Text, "\r\n") {
		return nil, errors.New("a search is for text within one line; take out the line breaks and raw bytes")
	}
	fold, escaped := true, false
	for _, r := range q.Text {
		fold = fold && (escaped || !unicode.IsUpper(r))
		escaped = q.Regex && r == '\\' && !escaped
	}
	if !q.Regex && q.Text != "" && (!fold || isASCII(q.Text)) {
		return &Pattern{clues: []literal{newLiteral(q.Text, fold)}, ascii: isASCII(q.Text)}, nil
	}
	flags := syntax.Perl
	if fold {
		flags |= syntax.FoldCase
	}
	if !q.Regex {
		flags |= syntax.Literal
	}
	tree, err := syntax.Parse(q.Text, flags)
	p := &Pattern{}
	if err == nil {
		p.re, err = regexp.Compile(tree.String())
	}
	if err == nil {
		p.later, err = regexp.Compile(".(" + tree.String() + ")")
	}
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		err = errors.New(e.Code.String())
	}
	if err != nil {
		return nil, fmt.Errorf("bad expression: %w; mend it, or search for plain text", err)
	}
	p.clues = cluesOf(tree)
	p.ascii = p.clues != nil && !slices.ContainsFunc(p.clues, func(l literal) bool { return !isASCII(string(l.text)) })
	return p, nil
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

const maxClues = 16

// cluesOf returns texts of which every match holds one, or nil.
func cluesOf(re *syntax.Regexp) (clues []literal) {
	switch re.Op {
	case syntax.OpLiteral:
		return literalClues(string(re.Rune), re.Flags&syntax.FoldCase != 0)
	case syntax.OpCapture, syntax.OpPlus:
		return cluesOf(re.Sub[0])
	case syntax.OpRepeat:
		if re.Min > 0 {
			return cluesOf(re.Sub[0])
		}
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			if next := cluesOf(sub); shortest(next) > shortest(clues) {
				clues = next
			}
		}
	case syntax.OpAlternate:
		for _, sub := range re.Sub {
			next := cluesOf(sub)
			if clues = append(clues, next...); next == nil || len(clues) > maxClues {
				return nil
			}
		}
	}
	return clues
}

// literalClues takes the longest stretch of ASCII or, failing that, each case of
// the first character. As in the editor's own search for text, the Kelvin sign
// and the long s are not cases of ASCII letters.
func literalClues(text string, fold bool) (clues []literal) {
	if !fold && !strings.ContainsRune(text, utf8.RuneError) {
		return []literal{newLiteral(text, false)}
	}
	for _, stretch := range strings.FieldsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		if len(strings.TrimSpace(stretch)) > 0 && len(stretch) > shortest(clues) {
			clues = []literal{newLiteral(stretch, fold)}
		}
	}
	first, _ := utf8.DecodeRuneInString(text)
	if clues != nil || first == utf8.RuneError {
		return clues
	}
	for r := first; clues == nil || r != first; r = unicode.SimpleFold(r) {
		clues = append(clues, newLiteral(string(r), false))
	}
	return clues
}

func shortest(clues []literal) int {
	if clues == nil {
		return 0
	}
	return len(slices.MinFunc(clues, func(a, b literal) int { return len(a.text) - len(b.text) }).text)
}

// find returns the first match in a line, or in a later piece of one, whose first
// character is there only to come before the rest.
func (p *Pattern) find(line []byte, later bool) (from, to int, ok bool) {
	var at []int
	switch {
	case p.re == nil:
		from = p.clues[0].index(line)
		return from, from + len(p.clues[0].text), from < len(line)
	case later:
		if at = p.later.FindSubmatchIndex(line); at != nil {
			at = at[2:]
		}
	default:
		at = p.re.FindIndex(line)
	}
	if at == nil {
		return 0, 0, false
	}
	return at[0], at[1], true
}
