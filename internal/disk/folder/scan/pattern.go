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
	clues []literal.Literal // Every match holds one of the clues, if there are any.
	ascii bool              // There are clues, and they are the same bytes in every narrow encoding.
	// wideCases are the clues, among the others, that are non-ASCII cases of ASCII letters.
	wideCases []literal.Literal
	// text is set if the query is a fixed text. It is the whole match, in a line that has no wideCases.
	text *literal.Literal

	first   *regexp.Regexp // This has the expression as a group, and checks the ends of words if asked to.
	later   *regexp.Regexp // This is first for a start inside a line. It matches one character before the group.
	program *syntax.Prog   // This is the program of first.
}

// maxClues is where one pass for each clue starts to cost more than one pass of the automaton.
const maxClues = 8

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
		err = p.compileGrouped("("+tree.String()+")", q.Words)
	}
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		err = errors.New(e.Code.String())
	}
	if err != nil {
		return nil, fmt.Errorf("bad expression: %w; mend it, or search for plain text", err)
	}
	if !q.Regex && !q.Words && q.Text != "" && (!fold || isASCII(q.Text)) {
		p.text = new(literal.New(q.Text, fold))
		p.setClues([]literal.Literal{*p.text})
	} else if clues := literal.Clues(tree); len(clues) <= maxClues {
		p.setClues(clues)
	}
	return p, nil
}

func (p *Pattern) setClues(clues []literal.Literal) {
	p.ascii = clues != nil && !slices.ContainsFunc(clues, func(l literal.Literal) bool { return !l.ASCII() })
	p.wideCases = literal.WideCases(clues)
	p.clues = slices.Concat(clues, p.wideCases)
}

func (p *Pattern) compileGrouped(group string, words bool) (err error) {
	const notInWord = `[^\pL\pN\pM_]`
	first, later := group, "."+group
	if words {
		group += "(?:" + notInWord + "|$)"
		first, later = "(?:^|"+notInWord+")"+group, notInWord+group
	}
	if p.first, err = regexp.Compile(first); err != nil {
		return err
	}
	if p.later, err = regexp.Compile(later); err != nil {
		return err
	}
	tree, err := syntax.Parse(first, syntax.Perl)
	if err != nil {
		return err
	}
	p.program, err = syntax.Compile(tree.Simplify())
	return err
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// textDecides reports whether the matches in a line are just the places of p.text.
func (p *Pattern) textDecides(line []byte) bool {
	return p.text != nil && !holdsAny(line, p.wideCases)
}

func holdsAny(text []byte, literals []literal.Literal) bool {
	for i := range literals {
		if literals[i].Index(text) < len(text) {
			return true
		}
	}
	return false
}
