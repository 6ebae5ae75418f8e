// Package pattern owns Vim's patterns, and searching with them as / ? n N * and # do.
// It is pure. Case matters unless a pattern has \c, as in Neovim's defaults.
//
// A pattern is translated to Go's syntax and compiled by regexp/syntax. The program is run
// here, because package regexp has no edges of words beyond ASCII, and cannot start in the
// middle of a text. As there, the time is linear in the text.
package pattern

import (
	"errors"
	"fmt"
	"regexp/syntax"

	"tted/buffer"
	"tted/editor/internal/text/search"
	"tted/internal/text/literal"
)

// maxSteps is the most instructions that a pattern may compile to.
const maxSteps = 5000

var errTooLarge = errors.New("the pattern is too large; shorten it, or lower its counts")

// Pattern is a compiled pattern. Any number of goroutines may use it.
type Pattern struct {
	source    string
	program   *syntax.Prog
	roles     []role            // These say what each of the program's captures stands for.
	clues     []literal.Literal // If there are clues, each match lies in a line that holds one.
	multiline bool
}

// Options is what a pattern's meaning depends on.
type Options struct {
	// IgnoreCase holds unless the pattern has \c or \C.
	IgnoreCase bool
	// Tilde is the last replacement, which ~ matches. It is nil if there has been none.
	Tilde *string
}

// Compile reads a pattern in Vim's syntax. It refuses by name what it cannot match.
func Compile(source string, options Options) (*Pattern, error) {
	t, err := translate(source, options)
	if err != nil {
		return nil, err
	}
	tree, err := syntax.Parse(t.expression, syntax.Perl)
	if err != nil { // A translation is well formed, so it has met one of the parser's limits.
		return nil, errTooLarge
	}
	if search.StepsOf(tree) > maxSteps {
		return nil, errTooLarge
	}
	p := &Pattern{source: source, roles: t.roles, multiline: t.multiline}
	if !p.multiline {
		p.clues = literal.Clues(tree)
	}
	p.program, err = syntax.Compile(tree.Simplify())
	return p, err
}

// Steps returns the most instructions that matching takes for one character.
func (p *Pattern) Steps() int { return len(p.program.Inst) }

// Multiline reports whether the pattern can match a line break.
func (p *Pattern) Multiline() bool { return p.multiline }

// NotFound returns the error that says that the pattern has no match.
func (p *Pattern) NotFound() error { return fmt.Errorf("pattern not found: %s", p.source) }

// Span is a range of text.
type Span struct{ From, To buffer.Offset }

// Match is one place where a pattern matches. If it takes in the end of the last line, it
// ends one past that end, whether or not the text has a line break there.
type Match struct {
	Span
	// Groups holds \1 to \9. A group that took no part is empty.
	Groups [9]Span
}
