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

	"tted/internal/text/literal"
)

// Pattern is a compiled query, which any number of Scanners may share.
type Pattern struct {
	// Every match holds one of the clues, if there are any. Without an
	// expression, the one clue is the match.
	clues []literal.Literal
	ascii bool // There are clues, and they are the same bytes in every narrow encoding.
	re    *regexp.Regexp
	words bool
	first *regexp.Regexp // This has re as a group, and checks the ends of words if asked to.
	later *regexp.Regexp // This is for a long line's later pieces. It matches one character, then re as a group.
}

// Compile reads a query. Unless it says otherwise, case matters only if it has a capital that no backslash comes before.
func Compile(q Query) (*Pattern, error) {
	if !utf8.ValidString(q.Text) || strings.ContainsAny(q.Text, "\r\n") {
		return nil, errors.New("a search is for text within one line; take out the line breaks and raw bytes")
	}
	fold, escaped := !q.MatchCase, false
	for _, r := range q.Text {
		fold = fold && (escaped || !unicode.IsUpper(r))
		escaped = q.Regex && r == '\\' && !escaped
	}
	if !q.Regex && !q.Words && q.Text != "" && (!fold || isASCII(q.Text)) {
		return &Pattern{clues: []literal.Literal{literal.New(q.Text, fold)}, ascii: isASCII(q.Text)}, nil
	}
	flags := syntax.Perl
	if fold {
		flags |= syntax.FoldCase
	}
	if !q.Regex {
		flags |= syntax.Literal
	}
	tree, err := syntax.Parse(q.Text, flags)
	p := &Pattern{words: q.Words}
	if err == nil {
		p.re, err = regexp.Compile(tree.String())
	}
	if err == nil {
		err = p.compileGrouped("(" + tree.String() + ")")
	}
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		err = errors.New(e.Code.String())
	}
	if err != nil {
		return nil, fmt.Errorf("bad expression: %w; mend it, or search for plain text", err)
	}
	p.clues = literal.Clues(tree)
	p.ascii = p.clues != nil && !slices.ContainsFunc(p.clues, func(l literal.Literal) bool { return !l.ASCII() })
	return p, nil
}

func (p *Pattern) compileGrouped(group string) (err error) {
	const notInWord = `[^\pL\pN\pM_]`
	first, later := group, "."+group
	if p.words {
		group += "(?:" + notInWord + "|$)"
		first, later = "(?:^|"+notInWord+")"+group, notInWord+group
	}
	if p.first, err = regexp.Compile(first); err != nil {
		return err
	}
	p.later, err = regexp.Compile(later)
	return err
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// find returns the first match in a line, or in a later piece of one, whose first
// character is there only to come before the rest.
func (p *Pattern) find(line []byte, later bool) (from, to int, ok bool) {
	var at []int
	switch {
	case p.re == nil:
		from = p.clues[0].Index(line)
		return from, from + p.clues[0].Len(), from < len(line)
	case later:
		if at = p.later.FindSubmatchIndex(line); at != nil {
			at = at[2:]
		}
	case p.words:
		at = p.matchFrom(line, 0)
	default:
		at = p.re.FindIndex(line)
	}
	if at == nil {
		return 0, 0, false
	}
	return at[0], at[1], true
}
